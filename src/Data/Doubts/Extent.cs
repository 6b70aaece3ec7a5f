namespace Krige.Hpc.Data;

/// <summary>The box that holds some points of a plane.</summary>
internal readonly record struct Extent(double West, double East, double South, double North)
{
    public static Extent Empty { get; } =
        new(double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity, double.NegativeInfinity);

    public double Diagonal => double.Hypot(East - West, North - South);

    /// <summary>Whether the points could be longitudes and latitudes.</summary>
    public bool FitsDegrees => West >= -180 && East <= 360 && South >= -90 && North <= 90;

    public Extent Swapped => new(South, North, West, East);

    /// <summary>Without the outermost twentieth on each side, where any strays are.</summary>
    public static Extent Core(IReadOnlyList<(double X, double Y)> points)
    {
        double[] xs = [.. points.Select(point => point.X).Order()], ys = [.. points.Select(point => point.Y).Order()];
        var strays = (points.Count + 15) / 20;
        return new(xs[strays], xs[^(strays + 1)], ys[strays], ys[^(strays + 1)]);
    }

    public Extent With(double x, double y) =>
        new(x < West ? x : West, x > East ? x : East, y < South ? y : South, y > North ? y : North);

    public Extent With(Extent other) =>
        other == Empty ? this : With(other.West, other.South).With(other.East, other.North);

    /// <summary>Zero for a point inside.</summary>
    public double DistanceTo(double x, double y) =>
        double.Hypot(Math.Max(0, Math.Max(West - x, x - East)), Math.Max(0, Math.Max(South - y, y - North)));
}
