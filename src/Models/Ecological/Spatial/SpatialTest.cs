using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>A statistic, its moments where there is no spatial structure, and the chance of one as large.</summary>
internal sealed record SpatialTest(
    string Test, string Variable, double Statistic, double Expectation, double Variance, double P)
{
    public double Z => (Statistic - Expectation) / Math.Sqrt(Variance);

    public static SpatialTest Normal(string test, string variable, double value, double mean, double variance) =>
        new(test, variable, value, mean, variance, SpecialFunctions.Erfc((value - mean) / Math.Sqrt(2 * variance)) / 2);

    /// <summary>The observed value counts as one of the permutations.</summary>
    public static SpatialTest Permuted(string test, string variable, double value, double[] others) => new(
        test, variable, value, Samples.Mean(others), Samples.Variance(others),
        double.IsNaN(value) ? value : (1.0 + others.Count(other => !(other < value))) / (1 + others.Length));

    /// <summary>Twice a gain in log-likelihood from one more parameter.</summary>
    public static SpatialTest LikelihoodRatio(string test, string variable, double gain) =>
        new(test, variable, 2 * gain, double.NaN, double.NaN, SpecialFunctions.Erfc(Math.Sqrt(Math.Max(0, gain))));
}
