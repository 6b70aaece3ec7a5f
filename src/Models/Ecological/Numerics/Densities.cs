using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Kernel densities for plots, with R's defaults: a normal kernel and Silverman's bandwidth.</summary>
internal static class Densities
{
    private const int Steps = 200;

    /// <summary>Empty if the values are all the same.</summary>
    public static (double Value, double Density)[] Of(double[] values)
    {
        double[] sorted = Samples.Sorted(values);
        if (sorted is [] || !(sorted[^1] - sorted[0] > 1e-12))
        {
            return [];
        }

        double sd = Math.Sqrt(Samples.Variance(sorted)),
            spread = (Samples.Quantile(sorted, 0.75) - Samples.Quantile(sorted, 0.25)) / 1.34;
        double width = 0.9 * (spread > 1e-12 ? Math.Min(sd, spread) : sd) * Math.Pow(sorted.Length, -0.2);
        double from = sorted[0] - (3 * width), step = (sorted[^1] + (3 * width) - from) / Steps;
        double At(double x)
        {
            double sum = 0;
            foreach (double value in sorted)
            {
                double z = (x - value) / width;
                sum += Math.Abs(z) < 9 ? Math.Exp(-z * z / 2) : 0;
            }

            return sum / (sorted.Length * width * Math.Sqrt(2 * Math.PI));
        }

        return [.. Enumerable.Range(0, Steps + 1).Select(i => from + (i * step)).Select(x => (x, At(x)))];
    }
}
