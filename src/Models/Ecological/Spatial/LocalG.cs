using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Getis's local G as a z-score, which also suits values of both signs (Ord and Getis 1995).</summary>
internal static class LocalG
{
    /// <summary>How high each unit's neighbours are, among all the other units. NaN if it has none, or all.</summary>
    public static double[] Of(Contiguity w, double[] values)
    {
        double centre = Samples.Mean(values), others = values.Length - 1;
        double[] z = Array.ConvertAll(values, value => value - centre), lagged = w.Lag(z);
        double squares = Wide.Dot(z, z);
        return
        [
            .. z.Select((own, unit) =>
            {
                double mean = -own / others, variance = ((squares - (own * own)) / others) - (mean * mean);
                return w.Neighbours[unit].Length is > 0 and int count && count < others
                    ? (lagged[unit] - mean) / Math.Sqrt(variance * ((others / count) - 1) / (others - 1))
                    : double.NaN;
            }),
        ];
    }
}
