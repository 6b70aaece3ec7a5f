using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>One polygon of a district. Its edges are filed in bands of y, so that a point meets only a few.</summary>
internal sealed class Patch
{
    private readonly double bandsPerUnit;
    private readonly int[] starts;
    private readonly Edge[] edges;

    /// <param name="rings">The shell, then the holes; each ends where it starts.</param>
    public Patch(int district, Coordinate[][] rings)
    {
        (District, Rings, Box) = (district, rings, new Envelope(rings.SelectMany(ring => ring)));
        Edge[] all = [.. rings.SelectMany(ring => ring.Zip(ring.Skip(1), Edge.Upwards))];

        // As many bands as leave an edge in about three of them.
        var climb = all.Sum(edge => edge.Y1 - edge.Y0);
        bandsPerUnit = climb > 0 ? 2 * all.Length / climb : 0;
        starts = new int[Band(Box.MaxY) + 2];
        foreach (var edge in all)
        {
            for (var band = Band(edge.Y0); band <= Band(edge.Y1); band++) starts[band]++;
        }

        for (var band = 1; band < starts.Length; band++) starts[band] += starts[band - 1];
        edges = new Edge[starts[^1]];
        foreach (var edge in all)
        {
            for (var band = Band(edge.Y0); band <= Band(edge.Y1); band++) edges[--starts[band]] = edge;
        }
    }

    public int District { get; }

    public Coordinate[][] Rings { get; }

    public Envelope Box { get; }

    /// <summary>
    /// Whether a ray eastwards from the point crosses an odd number of edges. A point on an edge counts as just east of
    /// it, or else just north, so polygons that tile the plane hold each point once.
    /// </summary>
    public bool Holds(double x, double y, out bool onBorder)
    {
        var inside = onBorder = false;
        if (!Box.Intersects(x, y)) return false;

        var band = Band(y);
        foreach (ref readonly var edge in edges.AsSpan(starts[band]..starts[band + 1]))
        {
            if (y < edge.Y0 || y > edge.Y1 || (x > edge.X0 && x > edge.X1)) continue;
            var side = x < edge.X0 && x < edge.X1
                ? 1
                : CGAlgorithmsDD.OrientationIndex(edge.X0, edge.Y0, edge.X1, edge.Y1, x, y);
            onBorder |= side == 0;
            inside ^= side > 0 && y < edge.Y1;
        }

        return inside;
    }

    private int Band(double y) => (int)((y - Box.MinY) * bandsPerUnit);

    private readonly record struct Edge(double X0, double Y0, double X1, double Y1)
    {
        public static Edge Upwards(Coordinate a, Coordinate b) =>
            a.Y <= b.Y ? new(a.X, a.Y, b.X, b.Y) : new(b.X, b.Y, a.X, a.Y);
    }
}
