using System.Runtime.CompilerServices;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// The previous election's variograms, by the paper's two steps: the method of moments, and then a weighted fit.
/// </summary>
internal static class PreviousVariograms
{
    /// <summary>Each bin spans a factor of √2 in distance, down from the region's extent.</summary>
    private const int Bins = 20;

    /// <summary>The pairs are summed in this many parts, on any number of threads.</summary>
    private const int Parts = 16;

    private const int Ranges = 48;

    /// <summary>
    /// The nugget and the partial sill are each at least this share of the variance, and the partial sill at most the
    /// variance over it.
    /// </summary>
    private const double Least = 0.01;

    /// <returns>Null for a variable that has no past.</returns>
    public static Variogram?[] Fit(Region region, Engine engine)
    {
        int[] stations = region.WithPast;
        Points points = region.Points.Select(stations);
        Matrix values = region.Previous.SelectColumns(stations).Transposed();
        double[] noise =
            [.. stations.Select(j => Variogram.Noise(region.TypicalElectorate, region.Returns.Electorate[j]))];
        var sums = new Matrix(Bins, 4 + region.Variables);
        foreach (Matrix part in engine.Select(Parts, part => Sum(points, values, noise, region.Extent, part)))
        {
            SmallAlgebra.AddScaled(sums.Values, 1, part.Values);
        }

        int[] filled = [.. Enumerable.Range(0, Bins).Where(bin => sums[bin, 0] > 0)];
        return
        [
            .. Enumerable.Range(0, region.Variables).Select(v => region.PreviousVariance(v) is > 0 and var variance
                ? Fit(region, variance, [.. filled.Select(bin => new Lag(
                    sums[bin, 0], sums[bin, 2] / sums[bin, 1], sums[bin, 3] / sums[bin, 1],
                    sums[bin, 4 + v] / (2 * sums[bin, 1])))])
                : null),
        ];
    }

    /// <summary>
    /// For each bin: the pairs, their weight, and weighted sums of distance, noise and each squared difference.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Sum(Points points, Matrix values, double[] noise, double extent, int part)
    {
        var sums = new Matrix(Bins, 4 + values.Columns);
        for (int i = part; i < points.Count; i += Parts)
        {
            Span<double> own = values.Row(i);
            for (int j = 0; j < i; j++)
            {
                double distance = points.Distance(i, points, j), share = distance / extent;
                double both = (noise[i] + noise[j]) / 2, weight = 1 / both;

                // The binary exponent of the squared distance numbers the bins, with no logarithm.
                int exponent = (int)(BitConverter.DoubleToInt64Bits(share * share) >> 52) - 1023;
                Span<double> to = sums.Row(Math.Clamp(Bins + exponent, 0, Bins - 1)), other = values.Row(j);
                to[0]++;
                to[1] += weight;
                to[2] += weight * distance;
                to[3] += weight * both;
                for (int v = 0; v < own.Length; v++)
                {
                    to[4 + v] += weight * (own[v] - other[v]) * (own[v] - other[v]);
                }
            }
        }

        return sums;
    }

    /// <summary>Least squares in relative errors. Pairs share stations, so no bin counts for more than those.</summary>
    private static Variogram Fit(Region region, double variance, Lag[] lags)
    {
        double least = Least * variance;
        double Pairs(Lag lag) => 1 / ((1 / lag.Pairs) + (1.0 / region.WithPast.Length));
        double[] weights = [.. lags.Select(lag => Pairs(lag) / Math.Pow(Math.Max(least, lag.Semivariance), 2))];
        double[] noise = [.. lags.Select(lag => lag.Noise)];
        double Inner(double[] a, double[] b) => weights.Select((weight, i) => weight * a[i] * b[i]).Sum();
        IEnumerable<(Variogram Model, double Loss)> Candidates(double range)
        {
            double[] rise = [.. lags.Select(lag => 1 - region.Correlation.At(lag.Distance / range))];
            double[] rest = [.. lags.Select((lag, i) => lag.Semivariance - (least * (noise[i] + rise[i])))];
            double nn = Inner(noise, noise), nr = Inner(noise, rise), rr = Inner(rise, rise);
            double ny = Inner(noise, rest), ry = Inner(rise, rest), determinant = (nn * rr) - (nr * nr);
            (double Nugget, double Sill) both = determinant > 1e-9 * nn * rr
                ? (((rr * ny) - (nr * ry)) / determinant, ((nn * ry) - (nr * ny)) / determinant)
                : (0, 0);
            return new[] { both, (Nugget: ny / nn, Sill: 0), (Nugget: 0, Sill: ry / rr), (Nugget: 0, Sill: 0) }
                .Where(x => x.Nugget >= 0 && x.Sill >= 0 && x.Sill <= variance / Least)
                .Select(x => (
                    new Variogram(range, least + x.Nugget, least + x.Sill, region.TypicalElectorate),
                    Inner(rest, rest) - (x.Nugget * ny) - (x.Sill * ry)));
        }

        return Region.Geometric(region.Extent, region.ShortestRange, Ranges).SelectMany(Candidates)
            .MinBy(each => each.Loss).Model;
    }

    private readonly record struct Lag(double Pairs, double Distance, double Noise, double Semivariance);
}
