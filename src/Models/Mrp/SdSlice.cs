using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Slice sampling of an sd on the quantiles of a guess at its posterior, which is Student's t with two degrees of
/// freedom. It is exact for any guess and always moves. With a good one, most first proposals are taken, and they are
/// independent of the last draw.
/// </summary>
internal readonly record struct SdSlice(SdPrior Prior, double Centre, double Scale)
{
    /// <summary>A slice that has shrunk to this has only the current value left in it.</summary>
    private const double Narrowest = 1e-14;

    /// <summary>A value from the middle of the guess, to start a chain.</summary>
    public double Start(RandomStream random) => Prior.IsFixed
        ? Prior.Lower
        : Quantile(double.Lerp(Cdf(Prior.Lower), Cdf(Prior.Upper), 0.1 + (0.8 * random.NextDouble())));

    public double Step(double current, Func<double, double> logLikelihood, RandomStream random)
    {
        if (Prior.IsFixed)
        {
            return current;
        }

        double level = LogRatio(current, logLikelihood) + Math.Log(random.NextDouble());
        for (double low = Cdf(Prior.Lower), high = Cdf(Prior.Upper), own = Cdf(current); high - low > Narrowest;)
        {
            double share = double.Lerp(low, high, random.NextDouble()), next = Quantile(share);
            if (next > Prior.Lower && next < Prior.Upper && LogRatio(next, logLikelihood) > level)
            {
                return next;
            }

            (low, high) = share < own ? (share, high) : (low, share);
        }

        return current;
    }

    /// <summary>The posterior over the guess.</summary>
    private double LogRatio(double sd, Func<double, double> logLikelihood) =>
        logLikelihood(sd) + Prior.LogDensity(sd) + (1.5 * Math.Log(2 + Math.Pow((sd - Centre) / Scale, 2)));

    private double Cdf(double sd) =>
        (sd - Centre) / Scale is var t && double.IsFinite(t) ? 0.5 + (t / (2 * Math.Sqrt(2 + (t * t)))) : 1;

    private double Quantile(double share) => Centre + (Scale * ((2 * share) - 1) / Math.Sqrt(2 * share * (1 - share)));
}
