using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Ecological;

/// <summary>A block of a sparse elimination. Vertices are numbered in the order of their elimination.</summary>
/// <param name="Members">The block's own vertices, then the later ones that they touch by then, ascending.</param>
/// <param name="Own">How many are its own. They are consecutive.</param>
/// <param name="Children">The earlier blocks whose remaining members are all members of this one.</param>
internal sealed record Front(int[] Members, int Own, int[] Children)
{
    /// <summary>Where a child's remaining members are among these.</summary>
    public int[] PositionsOf(Front child) => [.. child.Members[child.Own..].Select(PositionOf)];

    public int PositionOf(int vertex) => Array.BinarySearch(Members, vertex);
}

/// <summary>
/// Nested dissection (George 1973) of a graph on the map. A region is halved, the vertices that join the halves are
/// put last, and each half is treated likewise. A factorization then takes about n^1.5 steps, in dense blocks.
/// </summary>
internal sealed class Dissection
{
    private readonly Points places;
    private readonly int[][] links;
    private readonly int leaf;
    private readonly List<(int[] Own, int[] Around, int[] Children)> blocks = [];

    /// <param name="neighbours">A link need be listed at one end only.</param>
    /// <param name="leaf">A region of up to this many vertices is one block.</param>
    public Dissection(Points places, IReadOnlyList<int[]> neighbours, int leaf)
    {
        ILookup<int, int> back =
            neighbours.SelectMany((near, from) => near.Select(to => (from, to))).ToLookup(l => l.to, l => l.from);
        (this.places, this.leaf, links) = (places, leaf, [.. neighbours.Select((n, v) => n.Union(back[v]).ToArray())]);
        Split([.. Enumerable.Range(0, places.Count)]);
        Order = [.. blocks.SelectMany(block => block.Own)];
        Rank = new int[Order.Length];
        foreach ((int rank, int vertex) in Order.Index())
        {
            Rank[vertex] = rank;
        }

        Fronts =
        [
            .. blocks.Select(block => new Front(
                [.. block.Own.Concat(block.Around).Select(v => Rank[v]).Order()], block.Own.Length, block.Children)),
        ];
    }

    /// <summary>The given numbers of the vertices, in the order of their elimination.</summary>
    public int[] Order { get; }

    /// <summary>The inverse of <see cref="Order"/>.</summary>
    public int[] Rank { get; }

    /// <summary>Each comes after its children.</summary>
    public Front[] Fronts { get; }

    private int Split(int[] region)
    {
        int[] own = region, children = [];
        if (region.Length > leaf)
        {
            double[] along = places.Along(Box.Around(places.Select(region), 0, region.Length).WidestAxis);
            int[] sorted = [.. region.OrderBy(vertex => along[vertex])];
            int[][] halves = [sorted[..(sorted.Length / 2)], sorted[(sorted.Length / 2)..]];
            own = Separator(halves);
            children =
                [.. halves.Select(half => half.Except(own).ToArray()).Where(half => half is not []).Select(Split)];
        }

        blocks.Add((own, [.. region.SelectMany(vertex => links[vertex]).Except(region)], children));
        return blocks.Count - 1;
    }

    /// <summary>An end of every link between the halves, chosen greedily. There is at least one vertex.</summary>
    private int[] Separator(int[][] halves)
    {
        HashSet<int>[] sides = [[.. halves[0]], [.. halves[1]]];
        int Crossing(int vertex, int side) => links[vertex].Count(sides[1 - side].Contains);
        var open = new PriorityQueue<(int Vertex, int Side), (int, int)>(
            halves.SelectMany((half, side) => half.Select(v => ((v, side), (-Crossing(v, side), v)))));
        List<int> taken = [];
        while (open.TryDequeue(out (int Vertex, int Side) next, out (int Negated, int) was) && was.Negated < 0)
        {
            if (Crossing(next.Vertex, next.Side) is var now && now < -was.Negated)
            {
                open.Enqueue(next, (-now, next.Vertex));
                continue;
            }

            taken.Add(next.Vertex);
            sides[next.Side].Remove(next.Vertex);
        }

        return taken is [] ? [halves[1][0]] : [.. taken];
    }
}
