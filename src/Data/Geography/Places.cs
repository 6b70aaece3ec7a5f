namespace Krige.Hpc.Data;

/// <summary>
/// Points in Cartesian space. Planar points have Z = 0. Longitudes and latitudes lie on a sphere, in kilometres, so
/// that the Euclidean distance between two is their chordal distance.
/// </summary>
internal sealed class Places
{
    public Places(double[] x, double[] y, double[] z)
    {
        if (y.Length != x.Length || z.Length != x.Length)
        {
            throw new ArgumentException("The three coordinates must have one length.");
        }

        (X, Y, Z) = (x, y, z);
    }

    public double[] X { get; }

    public double[] Y { get; }

    public double[] Z { get; }

    public int Count => X.Length;

    /// <summary>The longitude and latitude of a point on the sphere.</summary>
    public static (double Lon, double Lat) Degrees(double x, double y, double z) =>
        (180 * double.Atan2Pi(y, x), 180 * double.Atan2Pi(z, double.Hypot(x, y)));

    public static Places Of(IReadOnlyList<(double X, double Y, double Z)> points) =>
        new([.. points.Select(p => p.X)], [.. points.Select(p => p.Y)], [.. points.Select(p => p.Z)]);

    public Places Select(int[] points) => Of(Array.ConvertAll(points, i => (X[i], Y[i], Z[i])));
}
