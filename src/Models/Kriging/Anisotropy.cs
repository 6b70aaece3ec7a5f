using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Kriging;

/// <summary>Geometric anisotropy on the plane, as gstat gives it. The fit's range is the longest one.</summary>
/// <param name="Angle">The direction of the longest range, in degrees clockwise from north.</param>
/// <param name="Ratio">The shortest range over the longest.</param>
internal sealed record Anisotropy(double Angle, double Ratio, bool Estimated = false)
{
    /// <summary>
    /// Turns the longest range along X, and stretches Y until the correlation is the same in all directions.
    /// </summary>
    public Points Apply(Points places)
    {
        (double sin, double cos) = double.SinCosPi(Angle / 180);
        var stretched = new Points(new double[places.Count], new double[places.Count], places.Z);
        for (int i = 0; i < places.Count; i++)
        {
            stretched.X[i] = (places.X[i] * sin) + (places.Y[i] * cos);
            stretched.Y[i] = ((places.X[i] * cos) - (places.Y[i] * sin)) / Ratio;
        }

        return stretched;
    }

    /// <summary>The places that <see cref="Apply"/> was given.</summary>
    public Points Undo(Points stretched)
    {
        (double sin, double cos) = double.SinCosPi(Angle / 180);
        return new(
            [.. stretched.X.Zip(stretched.Y, (along, across) => (along * sin) + (across * Ratio * cos))],
            [.. stretched.X.Zip(stretched.Y, (along, across) => (along * cos) - (across * Ratio * sin))],
            stretched.Z);
    }
}
