using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Exploring;

/// <summary>
/// A family's curve through an empirical semivariogram. With r a bin's semivariance over the curve's, it has the least
/// misfit Σ weight·(r − 1 − log r), which is the fixed point of Cressie's reweighted least squares.
/// </summary>
internal sealed record CurveFit(Curve Curve, double Misfit)
{
    /// <summary>One more than a curve has parameters.</summary>
    public const int FewestBins = 4;

    /// <summary>
    /// A bin's pairs share respondents, so however many they are, they tell no more than as many independent pairs as
    /// there are respondents. A semivariance of zero has no ratio to any curve.
    /// </summary>
    public static double Weight(Bin bin, int respondents) =>
        bin.Semivariance > 0 ? 1 / ((1.0 / bin.Pairs) + (1.0 / respondents)) : 0;

    /// <summary>Null if too few bins have any weight.</summary>
    public static CurveFit? Of(Correlation correlation, IEnumerable<Bin> bins, int respondents)
    {
        var target = new Target(bins, respondents);
        if (target.Bins.Length < FewestBins)
        {
            return null;
        }

        (double Share, double Sill, double Misfit) Best(double logRange)
        {
            double[] rise = [.. target.Bins.Select(bin => 1 - correlation.At(bin.Distance / Math.Exp(logRange)))];
            double share = Least(each => target.At(rise, each).Misfit, 0, 1, 10);
            return (share, target.At(rise, share).Sill, target.At(rise, share).Misfit);
        }

        // Beyond these the bins see only a level line, or only the start of the rise.
        double shortest = Math.Log(target.Bins.Where(bin => bin.Distance > 0).Min(bin => bin.Distance) / 3);
        double longest = Math.Log(10 * target.Bins.Max(bin => bin.Distance));
        double log = Least(each => Best(each).Misfit, shortest, longest, 80);
        (double nuggetShare, double sill, double misfit) = Best(log);
        return new(new(correlation, sill * nuggetShare, sill * (1 - nuggetShare), Math.Exp(log)), misfit);
    }

    /// <summary>Where a function is least: a scan, since it may have several dips, and then golden sections.</summary>
    private static double Least(Func<double, double> function, double from, double to, int steps)
    {
        const double Golden = 0.3819660112501051;
        (double At, double Value) best = Enumerable.Range(0, steps + 1).Select(i => from + ((to - from) * i / steps))
            .Select(at => (at, Value: function(at))).MinBy(point => point.Value);
        double step = (to - from) / steps, low = Math.Max(from, best.At - step), high = Math.Min(to, best.At + step);
        while (high - low > 1e-6 * step)
        {
            double at = best.At + (Golden * (high - best.At > best.At - low ? high - best.At : low - best.At));
            (double At, double Value) worse = (at, function(at));
            if (worse.Value < best.Value)
            {
                (best, worse) = (worse, best);
            }

            (low, high) = worse.At < best.At ? (worse.At, high) : (low, worse.At);
        }

        return best.At;
    }

    /// <summary>The bins that have any weight.</summary>
    private sealed class Target
    {
        private readonly double[] weights;
        private readonly double total;

        public Target(IEnumerable<Bin> bins, int respondents)
        {
            Bins = [.. bins.Where(bin => Weight(bin, respondents) > 0)];
            weights = [.. Bins.Select(bin => Weight(bin, respondents))];
            total = weights.Sum();
        }

        public Bin[] Bins { get; }

        /// <summary>The best sill for a curve of this shape, which is a weighted mean, and its misfit.</summary>
        /// <param name="rise">One less the correlation, in each bin.</param>
        /// <param name="share">The nugget's share of the sill.</param>
        public (double Sill, double Misfit) At(double[] rise, double share)
        {
            double sill = 0, logs = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                double ratio = Bins[i].Semivariance / (share + ((1 - share) * rise[i]));
                sill += weights[i] * ratio / total;
                logs += weights[i] * Math.Log(ratio);
            }

            return (sill, double.IsFinite(sill + logs) ? (total * Math.Log(sill)) - logs : double.PositiveInfinity);
        }
    }
}
