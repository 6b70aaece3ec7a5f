using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>
/// Rank-normalised split R-hat and effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021),
/// equal to those of R's posterior. All are NaN for a constant, and for chains too short to tell.
/// </summary>
internal readonly record struct Convergence(double Rhat, double BulkEss, double TailEss)
{
    /// <summary>From this lag on, one Fourier transform for all lags is cheaper than a sum for each.</summary>
    private const int DirectLags = 1024;

    public static Convergence Undefined { get; } = new(double.NaN, double.NaN, double.NaN);

    /// <param name="chains">If their lengths differ, all are cut to the shortest.</param>
    public static Convergence Of(IReadOnlyList<double[]> chains)
    {
        int length = chains.Min(chain => chain.Length);
        double[] sorted = Samples.Sorted([.. chains.SelectMany(chain => chain.Take(length))]);
        if (length < 4 || !(sorted[0] < sorted[^1]))
        {
            return Undefined;
        }

        double[][] halves = Halves(chains, length);
        double[][] Transformed(Func<double, double> f) =>
            [.. halves.Select(chain => Array.ConvertAll(chain, x => f(x)))];
        double Tail(double probability)
        {
            double quantile = Quantile(sorted, probability);
            return Ess(Transformed(x => x <= quantile ? 1 : 0));
        }

        double median = Samples.Quantile(sorted, 0.5);
        double[][] bulk = NormalScores(halves), folded = NormalScores(Transformed(x => Math.Abs(x - median)));
        return new(Math.Max(ScaleReduction(bulk), ScaleReduction(folded)), Ess(bulk), Math.Min(Tail(0.05), Tail(0.95)));
    }

    /// <summary>
    /// Split R-hat and the effective size of the draws as they are, and the standard error of their mean.
    /// </summary>
    public static (double Rhat, double Ess, double Error) OfMean(IReadOnlyList<double[]> chains)
    {
        int length = chains.Min(chain => chain.Length);
        double[][] halves = Halves(chains, length);
        double ess = Ess(halves);
        return (ScaleReduction(halves), ess,
            Math.Sqrt(Samples.Variance([.. chains.SelectMany(chain => chain.Take(length))]) / ess));
    }

    /// <summary>
    /// R's default quantile, rounded as R rounds it. Where it falls on a draw, that decides which side the draw is on.
    /// </summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double place = 1 + ((sorted.Length - 1) * probability), share = place - Math.Floor(place);
        double below = sorted[(int)place - 1], above = sorted[(int)Math.Ceiling(place) - 1];
        return below == above ? below : ((1 - share) * below) + (share * above);
    }

    /// <summary>A chain of odd length loses its middle draw.</summary>
    private static double[][] Halves(IReadOnlyList<double[]> chains, int length) =>
        [.. chains.SelectMany(chain => new[] { chain[..(length / 2)], chain[(length - (length / 2))..length] })];

    /// <summary>
    /// Replaces values by the normal quantiles of their ranks over all chains. Ties share their mean rank.
    /// </summary>
    private static double[][] NormalScores(double[][] chains)
    {
        double[] values = [.. chains.SelectMany(chain => chain)], scores = new double[values.Length];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            while (end < values.Length && values[end] == values[first])
            {
                end++;
            }

            double score = Normal.InvCDF(0, 1, (((first + 1 + end) / 2.0) - 0.375) / (values.Length + 0.25));
            for (int i = first; i < end; i++)
            {
                scores[order[i]] = score;
            }
        }

        return [.. scores.Chunk(chains[0].Length)];
    }

    /// <summary>
    /// The mean variance within a chain, and the estimate of the variance that adds that between chains.
    /// </summary>
    private static (double Within, double Total) Variances(double[][] chains)
    {
        double within = chains.Average(chain => Samples.Variance(chain));
        double between = Samples.Variance([.. chains.Select(chain => Samples.Mean(chain))]);
        return (within, (within * (chains[0].Length - 1) / chains[0].Length) + between);
    }

    private static double ScaleReduction(double[][] chains)
    {
        (double within, double total) = Variances(chains);
        return Math.Sqrt(total / within);
    }

    /// <summary>
    /// Geyer's initial monotone sequence: autocorrelations are summed in pairs while those are positive.
    /// </summary>
    private static double Ess(double[][] chains)
    {
        int length = chains[0].Length;
        (double within, double total) = Variances(chains);
        if (length < 3 || !(total > 0))
        {
            return double.NaN;
        }

        double[][] centred = [.. chains.Select(chain => (chain, mean: Samples.Mean(chain)))
            .Select(c => Array.ConvertAll(c.chain, x => x - c.mean))];
        double[][]? products = null;
        double Product(int lag) => lag < DirectLags
            ? centred.Average(c => SmallAlgebra.Dot(c.AsSpan(lag), c))
            : (products ??= Array.ConvertAll(centred, Spectral.LaggedProducts)).Average(all => all[lag]);
        double Rho(int lag) => 1 - ((within - (Product(lag) / length)) / total);

        double even = 1, odd = Rho(1), smallest = double.PositiveInfinity, sum = 0;
        int lag = 0;
        while (lag < length - 5 && even + odd > 0)
        {
            smallest = Math.Min(smallest, even + odd);
            sum += smallest;
            lag += 2;
            (even, odd) = (Rho(lag), Rho(lag + 1));
        }

        // The last even term counts once, which steadies the estimate for antithetic chains.
        double time = -1 + (2 * (lag == 0 ? 1 : sum)) + (even > 0 || even + odd >= 0 ? even : 0),
            draws = chains.Length * length;
        return draws / Math.Max(time, 1 / Math.Log10(draws));
    }
}
