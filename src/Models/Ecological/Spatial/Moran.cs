using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Moran's I, with its moments where there is no spatial structure (Cliff and Ord 1981).</summary>
internal sealed class Moran
{
    private readonly Contiguity w;
    private readonly double n, s0, s1, s2;

    public Moran(Contiguity w)
    {
        (this.w, n) = (w, w.Neighbours.Length);
        double[] ones = [.. w.Neighbours.Select(_ => 1.0)], rows = w.Lag(ones);
        s0 = rows.Sum();
        s1 = w.Entries.Sum(e => e.Weight * (e.Weight + w[e.Column, e.Row]));
        s2 = rows.Zip(w.Lead(ones), (row, column) => (row + column) * (row + column)).Sum();
    }

    private double Expectation => -1 / (n - 1);

    public double Statistic(double[] values)
    {
        double[] z = Centred(values);
        return n / s0 * Wide.Dot(z, w.Lag(z)) / Wide.Dot(z, z);
    }

    public SpatialTest UnderNormality(string variable, double[] values) => SpatialTest.Normal(
        "moran-normality", variable, Statistic(values), Expectation,
        (((n * n * s1) - (n * s2) + (3 * s0 * s0)) / (s0 * s0 * ((n * n) - 1))) - (Expectation * Expectation));

    public SpatialTest UnderRandomisation(string variable, double[] values)
    {
        double[] z = Centred(values), squares = Wide.Product(z, z);
        double kurtosis = n * Wide.Dot(squares, squares) / Math.Pow(squares.Sum(), 2);
        double second = (n * ((s1 * ((n * n) - (3 * n) + 3)) - (n * s2) + (3 * s0 * s0)))
            - (kurtosis * ((s1 * n * (n - 1)) - (2 * n * s2) + (6 * s0 * s0)));
        return SpatialTest.Normal(
            "moran-randomisation", variable, Statistic(values), Expectation,
            (second / ((n - 1) * (n - 2) * (n - 3) * s0 * s0)) - (Expectation * Expectation));
    }

    /// <summary>For the residuals of an unweighted regression, which the regression itself makes dependent.</summary>
    public SpatialTest OfResiduals(string variable, double[][] columns, LeastSquares fit)
    {
        // With U = (W + W')/2 and C = (X'X)⁻¹: A = C·X'UX and B = C·X'U²X.
        double[][] spread = [.. columns.Select(x => w.Lag(x).Zip(w.Lead(x), (a, b) => (a + b) / 2).ToArray())];
        int p = columns.Length;
        Matrix Against(double[][] left) =>
            new(p, p, [.. spread.SelectMany(u => fit.Unscaled.Times([.. left.Select(x => Wide.Dot(x, u))]))]);
        double Trace(Matrix square) => Enumerable.Range(0, p).Sum(j => square[j, j]);
        Matrix a = Against(columns), b = Against(spread);
        double trace = Trace(a), scale = n / s0, free = n - p;
        double sum = s1 + (2 * Wide.Dot(a.Values, a.Transposed().Values)) - (4 * Trace(b)) - (2 * trace * trace / free);
        return SpatialTest.Normal(
            "moran-regression", variable, Statistic(fit.Residuals()), -scale * trace / free,
            scale * scale * sum / (free * (free + 2)));
    }

    private static double[] Centred(double[] values)
    {
        double mean = Samples.Mean(values);
        return Array.ConvertAll(values, value => value - mean);
    }
}
