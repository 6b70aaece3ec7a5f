namespace Krige.Hpc.Models.Election;

/// <summary>A reported value that is far from its forecast from all the other stations.</summary>
/// <param name="Score">Their difference, in sds.</param>
internal sealed record Outlier(int Station, int Variable, double Value, double Forecast, double Score);

internal static class Outliers
{
    /// <summary>The model's own variance counts for this many stations.</summary>
    private const double PriorStations = 4;

    /// <summary>
    /// The variance is scaled to the other stations' residuals, or else a wild count would hide in what it adds.
    /// </summary>
    public static Outlier[] Find(Tally tally, int variable, Cokriging solution, double limit)
    {
        int[] stations = tally.Reported;
        if (stations.Length < 3)
        {
            return [];
        }

        (double[] residual, double[] variance, double squares) = solution.LeaveOneOut();
        return
        [
            .. stations.Select((station, i) =>
            {
                double others = Math.Max(0, squares - (residual[i] * residual[i] / variance[i]));
                double scale = (others + PriorStations) / (stations.Length - 2 + PriorStations);
                double value = tally.Values[variable, station];
                return new Outlier(
                    station, variable, value, value - residual[i], residual[i] / Math.Sqrt(scale * variance[i]));
            }).Where(each => Math.Abs(each.Score) > limit),
        ];
    }
}
