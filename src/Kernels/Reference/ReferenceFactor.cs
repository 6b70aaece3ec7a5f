using static Krige.Hpc.Kernels.Reference.ReferenceDevice;

namespace Krige.Hpc.Kernels.Reference;

/// <summary>Cholesky row by row, and substitution.</summary>
internal sealed class ReferenceFactor : IFactor
{
    private readonly Matrix lower;
    private readonly Points sites;
    private readonly Correlation correlation;
    private readonly double range;

    public ReferenceFactor(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, double range, double ratio)
    {
        (this.sites, this.correlation, this.range) = (sites, correlation, range);
        lower = new Matrix(sites.Count, sites.Count);
        double logDeterminant = 0;
        for (int i = 0; i < sites.Count; i++)
        {
            double Remainder(int j) =>
                correlation.At(sites.Distance(i, sites, j) / range) - Dot(lower.Row(i)[..j], lower.Row(j));

            for (int j = 0; j < i; j++)
            {
                lower[i, j] = Remainder(j) / lower[j, j];
            }

            double pivot = Remainder(i) + (ratio * noise[i]);
            lower[i, i] = pivot > NotPositiveDefiniteException.SmallestPivot
                ? Math.Sqrt(pivot)
                : throw new NotPositiveDefiniteException(i);
            logDeterminant += Math.Log(pivot);
        }

        double[][] whitened = [.. Enumerable.Range(0, vectors.Rows).Select(r => Forward(vectors.Row(r)))];
        double[] gram = [.. whitened.SelectMany(a => whitened.Select(b => Dot(a, b)))];
        Whitened = new Whitened(logDeterminant, new Matrix(vectors.Rows, vectors.Rows, gram));
    }

    public Whitened Whitened { get; }

    public Matrix Solve(Matrix rows)
    {
        var solutions = new Matrix(rows.Rows, rows.Columns);
        for (int r = 0; r < rows.Rows; r++)
        {
            double[] x = Forward(rows.Row(r));
            for (int i = x.Length - 1; i >= 0; i--)
            {
                solutions[r, i] = x[i] / lower[i, i];
                for (int j = 0; j < i; j++)
                {
                    x[j] -= solutions[r, i] * lower[i, j];
                }
            }
        }

        return solutions;
    }

    public double[] Explained(PointGroups groups) =>
    [
        .. Enumerable.Range(0, groups.Count)
            .Select(group => Forward(CrossCovariance(groups, group, sites, correlation, range)))
            .Select(z => Dot(z, z)),
    ];

    public double[] InverseDiagonal() =>
    [
        .. Enumerable.Range(0, sites.Count)
            .Select(site => Forward([.. new double[site], 1, .. new double[sites.Count - site - 1]]))
            .Select(z => Dot(z, z)),
    ];

    public void Dispose()
    {
    }

    private double[] Forward(ReadOnlySpan<double> b)
    {
        double[] z = new double[b.Length];
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = (b[i] - Dot(lower.Row(i)[..i], z)) / lower[i, i];
        }

        return z;
    }
}
