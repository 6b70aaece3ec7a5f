using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>The borders of districts in Cartesian space, in a tree of boxes that finds the nearest.</summary>
internal sealed class BorderTree
{
    /// <summary>An edge in degrees is cut into chords no longer than this, which stray under 2 m from it.</summary>
    private const double LongestDegrees = 0.05;

    private const int LeafSize = 16;

    private readonly bool lonLat;
    private readonly Segment[] segments;
    private readonly Node root;

    public BorderTree(IEnumerable<Patch> patches, bool lonLat)
    {
        this.lonLat = lonLat;
        segments =
        [
            .. from patch in patches
               from ring in patch.Rings
               from edge in ring.Zip(ring.Skip(1))
               from segment in Cut(edge.First, edge.Second, patch.District)
               select segment,
        ];
        root = Build(0, segments.Length, new double[segments.Length]);
    }

    /// <summary>The district with the nearest border; of several, the first.</summary>
    public (int District, double Distance) Nearest(double x, double y)
    {
        var point = Place(x, y);
        var best = (Squared: double.PositiveInfinity, District: -1);
        Search(root);
        return (best.District, Math.Sqrt(best.Squared));

        void Search(Node node)
        {
            if (node.Gap(point) > best.Squared) return;
            if (node.Halves is var (low, high))
            {
                var lowFirst = low.Gap(point) <= high.Gap(point);
                Search(lowFirst ? low : high);
                Search(lowFirst ? high : low);
                return;
            }

            foreach (var segment in segments.AsSpan(node.Range))
            {
                var candidate = (segment.Gap(point), segment.District);
                if (candidate.CompareTo(best) < 0) best = candidate;
            }
        }
    }

    private IEnumerable<Segment> Cut(Coordinate a, Coordinate b, int district)
    {
        // Two districts pass along their border in opposite directions, and must round alike.
        if (a.CompareTo(b) > 0) (a, b) = (b, a);
        var pieces = lonLat ? 1 + (int)(a.Distance(b) / LongestDegrees) : 1;
        return Enumerable.Range(0, pieces).Select(i => new Segment(At(i), At(i + 1), district));

        Point At(double i) => Place(double.Lerp(a.X, b.X, i / pieces), double.Lerp(a.Y, b.Y, i / pieces));
    }

    private Point Place(double x, double y)
    {
        if (!lonLat) return new(x, y, 0);
        var (lon, lat) = (double.SinCosPi(x / 180), double.SinCosPi(y / 180));
        return new Point(lat.CosPi * lon.CosPi, lat.CosPi * lon.SinPi, lat.SinPi) * PlacesBuilder.EarthRadius;
    }

    private Node Build(int from, int to, double[] keys)
    {
        var (least, most) = (segments[from].A, segments[from].A);
        foreach (var segment in segments.AsSpan(from..to))
        {
            (least, most) = (least.Min(segment.A).Min(segment.B), most.Max(segment.A).Max(segment.B));
        }

        if (to - from <= LeafSize) return new(least, most, from..to, null);

        var size = most - least;
        Point axis = size.X >= Math.Max(size.Y, size.Z) ? new(1, 0, 0) : size.Y >= size.Z ? new(0, 1, 0) : new(0, 0, 1);
        for (var i = from; i < to; i++) keys[i] = segments[i].A.Dot(axis);
        Array.Sort(keys, segments, from, to - from);
        var middle = from + ((to - from) / 2);
        return new(least, most, from..to, (Build(from, middle, keys), Build(middle, to, keys)));
    }

    private readonly record struct Point(double X, double Y, double Z)
    {
        public double Squared => Dot(this);

        public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

        public static Point operator *(Point a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

        public double Dot(Point b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

        public Point Min(Point b) => new(Math.Min(X, b.X), Math.Min(Y, b.Y), Math.Min(Z, b.Z));

        public Point Max(Point b) => new(Math.Max(X, b.X), Math.Max(Y, b.Y), Math.Max(Z, b.Z));
    }

    private readonly record struct Segment(Point A, Point B, int District)
    {
        /// <summary>The squared distance to a point.</summary>
        public double Gap(Point point)
        {
            var (edge, offset) = (B - A, point - A);
            var along = offset.Dot(edge);
            return (along <= 0 ? offset : along >= edge.Squared ? point - B : offset - (edge * (along / edge.Squared)))
                .Squared;
        }
    }

    private sealed record Node(Point Least, Point Most, Range Range, (Node, Node)? Halves)
    {
        /// <summary>The squared distance from the box to a point.</summary>
        public double Gap(Point point) => (point - point.Max(Least).Min(Most)).Squared;
    }
}
