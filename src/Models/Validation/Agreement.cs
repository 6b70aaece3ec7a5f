using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Statistics;

namespace Krige.Hpc.Models.Validation;

/// <summary>
/// An outside measure against the estimates: their correlation, and the least-squares line of the measure on the
/// estimate. What the rows cannot determine is NaN.
/// </summary>
/// <param name="ClusteredSe">Of the slope, allowing for rows that share a district and for unequal variances.</param>
internal sealed record Agreement(
    int Rows, int Districts, double Correlation, double RankCorrelation, double Intercept, double Slope, double SlopeSe,
    double ClusteredSe)
{
    public static Agreement Of(IReadOnlyList<(string District, double Estimate, double Value)> rows)
    {
        double[] x = [.. rows.Select(row => row.Estimate)], y = [.. rows.Select(row => row.Value)];
        double[] dx = Centred(x), dy = Centred(y);
        double spread = SmallAlgebra.Dot(dx, dx), slope = SmallAlgebra.Dot(dx, dy) / spread;
        double[] residuals = [.. dx.Zip(dy, (a, b) => b - (slope * a))];
        double[] scores =
            [.. rows.Index().GroupBy(row => row.Item.District, row => dx[row.Index] * residuals[row.Index])
                .Select(g => g.Sum())];
        double n = rows.Count, freedom = n > 2 ? n - 2 : double.NaN;
        double inflation = scores.Length > 2 ? scores.Length / (scores.Length - 1.0) * (n - 1) / freedom : double.NaN;
        return new(
            rows.Count, scores.Length, Pearson(dx, dy), Pearson(Centred(x.Ranks()), Centred(y.Ranks())),
            Samples.Mean(y) - (slope * Samples.Mean(x)), slope,
            Math.Sqrt(SmallAlgebra.Dot(residuals, residuals) / freedom / spread),
            Math.Sqrt(inflation * SmallAlgebra.Dot(scores, scores)) / spread);
    }

    private static double[] Centred(double[] values)
    {
        double mean = Samples.Mean(values);
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>Rounding can put a perfect correlation just beyond one.</summary>
    private static double Pearson(double[] a, double[] b) =>
        Math.Clamp(SmallAlgebra.Dot(a, b) / Math.Sqrt(SmallAlgebra.Dot(a, a) * SmallAlgebra.Dot(b, b)), -1, 1);
}
