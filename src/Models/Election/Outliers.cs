namespace Krige.Hpc.Models.Election;

/// <summary>A reported value that is far from its forecast from all the other stations.</summary>
/// <param name="Score">Their difference, in sds.</param>
internal sealed record Outlier(int Station, int Variable, double Value, double Forecast, double Score);

/// <summary>
/// Leaves each reported station out in turn. The slope and the variance are fitted without it too, or else a wild count
/// among a few would hide in what it does to them.
/// </summary>
internal static class Outliers
{
    /// <summary>A fixed model's variance counts for this many stations.</summary>
    private const double FixedWeight = 4;

    /// <param name="fit">Null if the model is fixed.</param>
    public static Outlier[] Find(
        Tally tally, int variable, Variogram swing, Cokriging solution, VariogramPosterior? fit, double limit)
    {
        int[] stations = tally.Reported;
        if (stations.Length < 3)
        {
            return [];
        }

        double own = swing.Nugget + (swing.PartialSill * tally.Region.Dispersion(swing.Range));
        VariogramPrior? prior = fit?.Prior;
        double weight = prior?.Weight ?? FixedWeight, before = weight * (prior?.Variance ?? own) / own;
        (double[] residual, double[] variance, double squares) = solution.LeaveOneOut(
            prior is { SlopePrecision: > 0 } ? (prior.Slope - fit!.Slope, own / prior.SlopePrecision) : (0, 0));
        return
        [
            .. stations.Select((station, i) =>
            {
                double others = Math.Max(0, squares - (residual[i] * residual[i] / variance[i]));
                double sd = Math.Sqrt(variance[i] * (others + before) / (stations.Length - 2 + weight));
                double value = tally.Values[variable, station];
                return new Outlier(station, variable, value, value - residual[i], residual[i] / sd);
            }).Where(each => Math.Abs(each.Score) > limit),
        ];
    }
}
