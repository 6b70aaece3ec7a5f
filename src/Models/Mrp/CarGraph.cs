using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// The order in which areas are eliminated, fewest neighbours first, and the pattern of the factor that results. Areas
/// are numbered here by that order. The last of each connected component is its root.
/// </summary>
internal sealed class CarGraph
{
    public CarGraph(Adjacency adjacency)
    {
        int count = adjacency.Neighbours.Count;
        HashSet<int>[] left = [.. adjacency.Neighbours.Select(others => others.ToHashSet())];
        var queue = new SortedSet<(int Degree, int Area)>(left.Select((others, area) => (others.Count, area)));
        (Areas, int[] place) = (new int[count], new int[count]);
        for (int k = 0; k < count; k++)
        {
            int area = Areas[k] = queue.Min.Area;
            queue.Remove(queue.Min);
            place[area] = k;
            foreach (int other in left[area])
            {
                queue.Remove((left[other].Count, other));
                left[other].UnionWith(left[area]);
                left[other].ExceptWith([area, other]);
                queue.Add((left[other].Count, other));
            }
        }

        (int Column, int Row)[] entries =
            [.. Areas.SelectMany((area, k) => left[area].Select(other => (k, place[other])).Order())];
        Rows = Array.ConvertAll(entries, entry => entry.Row);
        Links = Array.ConvertAll(
            entries, entry => adjacency.Neighbours[Areas[entry.Column]].Contains(Areas[entry.Row]) ? 1.0 : 0);
        ILookup<int, (int, int)> byRow = entries.Index().ToLookup(e => e.Item.Row, e => (e.Item.Column, e.Index));
        Earlier = [.. Enumerable.Range(0, count).Select(k => byRow[k].ToArray())];
        (Starts, Roots) = (new int[count + 1], new int[count]);
        Starts[count] = Rows.Length;
        for (int k = count - 1; k >= 0; k--)
        {
            Starts[k] = Starts[k + 1] - left[Areas[k]].Count;
            Roots[k] = Starts[k] == Starts[k + 1] ? k : Roots[Rows[Starts[k]]];
        }
    }

    /// <summary>The area at each place in the order.</summary>
    public int[] Areas { get; }

    /// <summary>Where each column's entries below the diagonal start.</summary>
    public int[] Starts { get; }

    /// <summary>The row of each entry, rising within a column.</summary>
    public int[] Rows { get; }

    /// <summary>For each entry, 1 if its two areas are neighbours, and 0 if elimination fills it in.</summary>
    public double[] Links { get; }

    /// <summary>Each row's entries left of the diagonal.</summary>
    public (int Column, int Entry)[][] Earlier { get; }

    public int[] Roots { get; }
}
