namespace Krige.Hpc.Models.Ecological;

/// <summary>The weighted regression of T on X about one unit: equations 9 and 11.</summary>
/// <param name="Sxx">The weighted sum of squares of X about its mean. NaN if X does not vary.</param>
internal readonly record struct LocalLine(double Weight, double MeanX, double MeanT, double Sxx, double Sxt)
{
    /// <summary>A variance of X under this is rounding error.</summary>
    private const double Singular = 1e-16;

    public static LocalLine OfSums(double weight, double x, double t, double xx, double xt) =>
        new(weight, x / weight, t / weight, xx - (x * x / weight), xt - (x * t / weight));

    /// <summary>In two passes, which lose no digits however unequal the weights are.</summary>
    public static LocalLine Of(Units units, double[] weights, List<(int Unit, double Weight)> around)
    {
        double total = 0, x = 0, t = 0, sxx = 0, sxt = 0;
        foreach ((int unit, double near) in around)
        {
            double weight = near * weights[unit];
            (total, x, t) = (total + weight, x + (weight * units.X[unit]), t + (weight * units.T[unit]));
        }

        (x, t) = (x / total, t / total);
        foreach ((int unit, double near) in around)
        {
            sxx += near * weights[unit] * (units.X[unit] - x) * (units.X[unit] - x);
            sxt += near * weights[unit] * (units.X[unit] - x) * (units.T[unit] - t);
        }

        return new(total, x, t, sxx > Singular * total ? sxx : double.NaN, sxt);
    }

    /// <summary>At 1 this is β_b, and at 0 it is β_w.</summary>
    public double At(double x) => MeanT + (Sxt / Sxx * (x - MeanX));

    /// <summary>The weight in <see cref="At"/> of a unit with this X, for each unit of its own weight.</summary>
    public double Influence(double at, double x) => (1 / Weight) + ((at - MeanX) * (x - MeanX) / Sxx);
}
