using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The statistics of the Monte Carlo test of Brunsdon, Fotheringham and Charlton (1996): how much local estimates vary
/// over the map, when the units are dealt to the places in a given order.
/// </summary>
internal static class GwrVariation
{
    /// <summary>A local regression whose X has a smaller variance is left out, under every order alike.</summary>
    private const double LeastVariance = 1e-9;

    /// <returns>For each order, the variances of the local β_b, β_w and mean residual.</returns>
    public static double[][] Of(Units units, double[] residuals, Smoother smoother, int[][] orders)
    {
        double[][] moments = [.. Gwr.Moments(units).Append(residuals).Select(m => Wide.Product(m, smoother.Weights))];
        double[][] all = smoother.PlainSums(
            [.. orders.SelectMany(order => moments.Select(moment => Array.ConvertAll(order, unit => moment[unit])))]);
        return
        [
            .. all.Chunk(moments.Length).Select(sums =>
            {
                List<double>[] local = [[], [], []];
                for (int u = 0; u < units.Count; u++)
                {
                    var line = LocalLine.OfSums(sums[0][u], sums[1][u], sums[2][u], sums[3][u], sums[4][u]);
                    local[2].Add(sums[5][u] / line.Weight);
                    if (line.Sxx > LeastVariance * line.Weight)
                    {
                        local[0].Add(line.At(1));
                        local[1].Add(line.At(0));
                    }
                }

                return Array.ConvertAll(local, values => values.Count < 2 ? double.NaN : Samples.Variance([.. values]));
            }),
        ];
    }
}
