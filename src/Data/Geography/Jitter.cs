namespace Krige.Hpc.Data;

/// <summary>Moves a place to a random point of the disc that has its area: section 2.2 of Gill and Monogan.</summary>
/// <param name="AreaColumn">In square km for degrees, and otherwise in the square of the coordinates' unit.</param>
/// <param name="Uniforms">Two random numbers for a row's number, so that no other row bears on its place.</param>
internal sealed record Jitter(string AreaColumn, Func<int, (double, double)> Uniforms)
{
    public static double Area(TableBatch batch, int row, int column) => batch.Number(row, column) switch
    {
        >= 0 and var area => area,
        var other => throw batch.Fault(
            row, column,
            $"the area {(double.IsNaN(other) ? "is missing" : $"{Cells.Format(other)} is negative")}. "
            + "Fill it in, or write 0 to leave the place where it is."),
    };

    public static (double X, double Y, double Z) Apply(
        (double X, double Y, double Z) place, double radius, bool onSphere, (double Far, double Turn) uniforms)
    {
        var (x, y, z) = place;
        var (sin, cos) = double.SinCosPi(2 * uniforms.Turn);
        var distance = radius * Math.Sqrt(uniforms.Far);
        var (east, north) = (distance * cos, distance * sin);
        if (!onSphere) return (x + east, y + north, z);

        // A step in the tangent plane, and then back onto the sphere.
        const double Earth = PlacesBuilder.EarthRadius;
        var fromAxis = double.Hypot(x, y);
        var (cosLon, sinLon) = fromAxis > 0 ? (x / fromAxis, y / fromAxis) : (1, 0);
        var (inwards, shrink) = (north * z / Earth, Earth / double.Hypot(Earth, distance));
        return (
            shrink * (x - (east * sinLon) - (inwards * cosLon)), shrink * (y + (east * cosLon) - (inwards * sinLon)),
            shrink * (z + (north * fromAxis / Earth)));
    }
}
