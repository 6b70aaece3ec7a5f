namespace Krige.Hpc.Models.Election;

/// <summary>What the previous election says of tonight's variogram. It steadies the first stations' fit.</summary>
/// <param name="Variance">Among the region's stations. Its prior is a scaled inverse chi-square.</param>
/// <param name="Weight">That prior's degrees of freedom: it counts for this many stations.</param>
/// <param name="Range">Lognormal, as are the odds of spatial variance to nugget.</param>
/// <param name="Spread">The sd of the logarithm of each.</param>
internal sealed record VariogramPrior(double Variance, double Weight, double Range, double Odds, double Spread)
{
    /// <summary>A party that has grown from next to nothing has not done so in proportion to its old votes.</summary>
    private const double SteepestSlope = 1.5;

    /// <summary>The slope on the previous value: normal about this.</summary>
    public double Slope { get; init; }

    /// <summary>The variance over that of the slope. Zero where there is no slope.</summary>
    public double SlopePrecision { get; init; }

    /// <summary>For a value itself: much as it was last time, or vague if it has no past.</summary>
    public static VariogramPrior OfValue(Tally tally, int variable, Variogram? previous)
    {
        Region region = tally.Region;
        if (previous is null || tally.ReportedWithPast is [])
        {
            double spread = Binomial(tally, tally.Values.Row(variable), tally.Reported);
            return new(Sampling(tally, variable) + (0.03 * spread), 3, region.Extent / 4, 2, 1.5);
        }

        return new(
            Math.Max(Sampling(tally, variable), Growth(tally, variable) * region.PreviousVariance(variable)), 8,
            previous.Range, region.Dispersion(previous.Range) / previous.Ratio, 0.75);
    }

    /// <summary>
    /// For the swing: sampling noise, and a share of the previous variance that drifts across the whole region, which
    /// the first stations cannot show if they are close together. The slope lies between that of a uniform swing and
    /// that of a proportional one, and its prior counts for one station.
    /// </summary>
    public static VariogramPrior OfSwing(Tally tally, int variable)
    {
        double growth = Growth(tally, variable), variance = tally.Region.PreviousVariance(variable);
        double noise = Sampling(tally, variable), spatial = 0.15 * growth * variance;
        return new(noise + spatial, 4, tally.Region.Extent, spatial / noise, 1)
        {
            Slope = Math.Min(SteepestSlope, Math.Sqrt(growth)),
            SlopePrecision = variance,
        };
    }

    public double LogDensity(LatticeNode node) =>
        -(Math.Pow(Math.Log(node.Range / Range), 2) + Math.Pow(Math.Log(node.Odds / Odds), 2)) / (2 * Spread * Spread);

    /// <summary>How p(1 − p) has changed since the previous election, at the stations that have both.</summary>
    private static double Growth(Tally tally, int variable) =>
        Binomial(tally, tally.Values.Row(variable), tally.ReportedWithPast)
        / Binomial(tally, tally.Region.Previous.Row(variable), tally.ReportedWithPast);

    /// <summary>The binomial variance at a typical station.</summary>
    private static double Sampling(Tally tally, int variable)
    {
        int turnout = tally.Values.Rows - 1;
        double voting = variable == turnout ? 1 : tally.Reported.Average(j => tally.Values[turnout, j]);
        return Binomial(tally, tally.Values.Row(variable), tally.Reported) / (voting * tally.Region.TypicalElectorate);
    }

    /// <summary>p(1 − p) over some stations, with one more voter on each side so that it is never zero.</summary>
    private static double Binomial(Tally tally, ReadOnlySpan<double> values, int[] stations)
    {
        double yes = 1, all = 2;
        foreach (int j in stations)
        {
            yes += tally.Returns.Electorate[j] * Math.Min(1, values[j]);
            all += tally.Returns.Electorate[j];
        }

        return yes / all * (1 - (yes / all));
    }
}
