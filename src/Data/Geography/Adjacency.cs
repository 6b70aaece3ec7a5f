using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Operation.Distance;

namespace Krige.Hpc.Data;

/// <summary>Which areas are neighbours. Areas are numbered as the caller lists their ids.</summary>
internal sealed class Adjacency
{
    /// <summary>
    /// Borders touch if they come within this share of the smaller polygon's extent. A vertex that is meant to lie on
    /// another polygon's edge misses it by the rounding of the file.
    /// </summary>
    private const double Touching = 1e-5;

    /// <summary>No more areas than this can all border each other on a map.</summary>
    private const int MostAllTouching = 4;

    /// <param name="pairs">Of different areas, in either order, and perhaps repeated.</param>
    public Adjacency(int areas, IEnumerable<(int A, int B)> pairs)
    {
        var links = pairs.SelectMany(pair => new[] { pair, (A: pair.B, B: pair.A) }).ToLookup(p => p.A, p => p.B);
        Neighbours = [.. Enumerable.Range(0, areas).Select(area => links[area].Distinct().Order().ToArray())];
    }

    /// <summary>Each area's neighbours, in rising order; none for an island.</summary>
    public IReadOnlyList<int[]> Neighbours { get; }

    /// <summary>Each pair once, the lower area first.</summary>
    public IEnumerable<(int A, int B)> Pairs =>
        Neighbours.SelectMany((others, a) => others.Where(b => b > a).Select(b => (a, b)));

    /// <summary>Reads a table whose first two named columns are the ids of a pair, given once or both ways.</summary>
    /// <param name="source">Where the ids come from, for messages: a file's name.</param>
    public static Adjacency Read(
        string path, IReadOnlyList<string> ids, string source, CancellationToken cancellation = default)
    {
        using var reader = TableReader.Open(path);
        var names = reader.Header.Names;
        if (Enumerable.Range(0, names.Count).Where(c => names[c].Length > 0).ToArray() is not [var one, var other, ..])
        {
            throw new InputException($"{path} needs two named columns, with the ids of two neighbours in each row.");
        }

        var index = Index(ids);
        if (index.Find(names[one]) >= 0 && index.Find(names[other]) >= 0)
        {
            throw new InputException(
                $"{path}, row 1: {Cells.Show(names[one])} and {Cells.Show(names[other])} are ids, not column names. "
                + "Give a row for each pair of neighbours, under a first row such as 'a,b'.");
        }

        var join = new KeyJoin(index, path, "an id", source);
        List<(int, int)> pairs = [];
        foreach (var batch in reader.Batches(cancellation))
        {
            for (var row = 0; row < batch.Count; row++)
            {
                var (a, b) = (Area(batch, row, one), Area(batch, row, other));
                if (a == b) throw batch.Fault(row, $"{Cells.Show(ids[a])} is paired with itself. Remove the row.");
                pairs.Add((a, b));
            }
        }

        join.Tell();

        // A neighbour matrix that was laid out as rows has every pair, and a column that says which are real.
        var adjacency = new Adjacency(ids.Count, pairs);
        return names.Count > other + 1 && ids.Count > MostAllTouching
            && adjacency.Neighbours.All(others => others.Length == ids.Count - 1)
            ? throw new InputException(
                $"{path} pairs every area with every other, and only its first two columns are read. Keep just the "
                + "rows of neighbours.")
            : adjacency;

        int Area(TableBatch batch, int row, int column)
        {
            var id = Codes.Whole(batch, row, column);
            if (join.Find(id) is >= 0 and var area) return area;
            throw batch.Fault(row, column, id.IsEmpty
                ? "the id is missing. Fill it in, or remove the row: an area with no neighbour needs none."
                : $"{Cells.Show(id)} is not in {source}, whose nearest id is "
                    + $"{Cells.Show(Wording.Nearest(id.ToString(), ids))}. Correct it, or remove the row.");
        }
    }

    /// <summary>Districts are neighbours if they share a point. Those not among the ids are passed over.</summary>
    /// <inheritdoc cref="Read"/>
    public static Adjacency Of(Boundaries boundaries, IReadOnlyList<string> ids, string source)
    {
        var areaOf = new KeyJoin(Index(ids), boundaries.Path, "an id", source).FindAll(boundaries.Ids);
        var drawn = areaOf.ToHashSet();
        if (ids.Where((_, area) => !drawn.Contains(area)).ToList() is [var first, ..] lacking)
        {
            throw new InputException(
                $"{boundaries.Path} has no polygon for {Wording.List(lacking)} of {source}. Its nearest id is "
                + $"{Cells.Show(Wording.Nearest(first, boundaries.Ids))}. Add the polygons, or check which property "
                + "holds the ids.");
        }

        var shapes = boundaries.Patches.Select(patch => new Shape(areaOf[patch.District], patch))
            .Where(shape => shape.Area >= 0).ToList();
        var tree = new STRtree<Shape>();
        foreach (var shape in shapes) tree.Insert(shape.Patch.Box, shape);

        HashSet<(int, int)> pairs = [];
        foreach (var a in shapes)
        {
            var reach = a.Patch.Box.Copy();
            reach.ExpandBy(Touching * reach.MaxExtent);
            foreach (var b in tree.Query(reach))
            {
                if (a.Area < b.Area && !pairs.Contains((a.Area, b.Area)) && a.Meets(b)) pairs.Add((a.Area, b.Area));
            }
        }

        return new(ids.Count, pairs);
    }

    /// <summary>The sets of areas that paths of neighbours join, each in rising order. An island is one.</summary>
    public List<int[]> Components()
    {
        List<int[]> components = [];
        var seen = new bool[Neighbours.Count];
        for (var start = 0; start < seen.Length; start++)
        {
            if (seen[start]) continue;
            seen[start] = true;
            List<int> members = [start];
            for (var i = 0; i < members.Count; i++)
            {
                foreach (var next in Neighbours[members[i]].Where(area => !seen[area]))
                {
                    seen[next] = true;
                    members.Add(next);
                }
            }

            components.Add([.. members.Order()]);
        }

        return components;
    }

    private static KeyIndex Index(IReadOnlyList<string> ids)
    {
        var index = KeyJoin.Index(ids);
        return index.Keys.Count == ids.Count ? index : throw new ArgumentException("Ids must differ.", nameof(ids));
    }

    private sealed class Shape(int area, Patch patch)
    {
        private readonly MultiLineString border = new([.. patch.Rings.Select(ring => new LineString(ring))]);
        private IndexedFacetDistance? facets;

        public int Area => area;

        public Patch Patch => patch;

        public bool Meets(Shape other) =>
            Holds(other) || other.Holds(this) || (facets ??= new(border)).IsWithinDistance(
                other.border, Touching * Math.Min(patch.Box.MaxExtent, other.Patch.Box.MaxExtent));

        private bool Holds(Shape other) => patch.Holds(other.Patch.Rings[0][0].X, other.Patch.Rings[0][0].Y, out _);
    }
}
