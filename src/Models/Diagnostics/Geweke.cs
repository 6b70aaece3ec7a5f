using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>
/// Geweke's (1992) test that a chain's start and end have one mean, equal to coda's. NaN for a constant.
/// </summary>
internal readonly record struct Geweke(double Z, double P)
{
    /// <param name="early">The share of the chain that is its start.</param>
    /// <param name="late">The share that is its end.</param>
    public static Geweke Of(double[] chain, double early, double late)
    {
        int n = chain.Length;
        ReadOnlySpan<double> start = chain.AsSpan(0, (int)Math.Ceiling(1 + (early * (n - 1))));
        ReadOnlySpan<double> end = chain.AsSpan((int)Math.Floor(n - (late * (n - 1))) - 1);
        double z = (Samples.Mean(start) - Samples.Mean(end))
            / Math.Sqrt((Spectral.AtZero(start).Density / start.Length) + (Spectral.AtZero(end).Density / end.Length));
        return new(z, SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2)));
    }
}
