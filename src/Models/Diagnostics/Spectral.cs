using System.Numerics;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>The serial dependence of a chain.</summary>
internal static class Spectral
{
    /// <summary>A chain with less than this share of its variance left about a line is that line.</summary>
    private const double Straight = 1e-14;

    /// <summary>
    /// The spectral density at zero of the autoregression that Yule and Walker's equations and AIC choose, as in coda's
    /// spectrum0.ar. The variance of the chain's mean is about this over its length.
    /// </summary>
    public static (double Density, int Order) AtZero(ReadOnlySpan<double> chain)
    {
        int n = chain.Length, most = Math.Min(n - 1, (int)(10 * Math.Log10(n)));
        double mean = Samples.Mean(chain), slope = 0;
        double[] centred = new double[n];
        for (int i = 0; i < n; i++)
        {
            slope += (centred[i] = chain[i] - mean) * (i - ((n - 1) / 2.0));
        }

        double[] covariances =
            [.. Enumerable.Range(0, most + 1).Select(lag => SmallAlgebra.Dot(centred.AsSpan(lag), centred) / n)];
        double variance = covariances[0];
        if (n < 3 || !(variance - (12 * slope * slope / n / n / (((double)n * n) - 1)) > Straight * variance))
        {
            return (0, 0);
        }

        // Levinson and Durbin's recursion gives each order from the one before.
        double[] weights = [];
        (double Aic, double Variance, double Sum, int Order) best = (n * Math.Log(variance), variance, 0, 0);
        for (int order = 1; order <= most; order++)
        {
            double[] before = weights;
            double last =
                (covariances[order] - before.Select((w, j) => w * covariances[order - 1 - j]).Sum()) / variance;
            weights = [.. before.Select((w, j) => w - (last * before[^(j + 1)])), last];
            variance *= 1 - (last * last);
            double aic = (n * Math.Log(variance)) + (2 * order);
            best = aic < best.Aic ? (aic, variance, weights.Sum(), order) : best;
        }

        return (best.Variance * n / (n - best.Order - 1) / Math.Pow(1 - best.Sum, 2), best.Order);
    }

    /// <summary>Σ x(i)·x(i + lag) at every lag, by Fourier transform.</summary>
    public static double[] LaggedProducts(double[] centred)
    {
        var terms = new Complex[BitOperations.RoundUpToPowerOf2(2 * (uint)centred.Length)];
        for (int i = 0; i < centred.Length; i++)
        {
            terms[i] = centred[i];
        }

        Fourier.Forward(terms, FourierOptions.Matlab);
        terms = Array.ConvertAll(terms, term => term * Complex.Conjugate(term));
        Fourier.Inverse(terms, FourierOptions.Matlab);
        return [.. terms.Take(centred.Length).Select(term => term.Real)];
    }
}
