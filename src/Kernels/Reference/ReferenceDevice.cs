namespace Krige.Hpc.Kernels.Reference;

/// <summary>
/// The plain twin of every kernel: textbook loops on one thread, against which the fast devices are checked.
/// </summary>
internal sealed class ReferenceDevice : IDevice
{
    public string Name => "plain reference loops";

    /// <summary>Σ weight(u) · H(u, s) over the units u of one group, for each site s.</summary>
    public static double[] CrossCovariance(
        PointGroups groups, int group, Points sites, Correlation correlation, double range)
    {
        double[] sums = new double[sites.Count];
        for (int unit = groups.Starts[group]; unit < groups.Starts[group + 1]; unit++)
        {
            for (int site = 0; site < sums.Length; site++)
            {
                sums[site] += groups.Weights[unit] * correlation.At(groups.Units.Distance(unit, sites, site) / range);
            }
        }

        return sums;
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public int Concurrency(int order) => 1;

    public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation) =>
        new PlainSystem((range, ratio) => new ReferenceFactor(sites, noise, vectors, correlation, range, ratio));

    public ILikelihood LoadNeighbours(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours) =>
        new ReferenceNeighbours(sites, noise, vectors, correlation, neighbours);

    public Matrix Multiply(Matrix a, Matrix b) => new(
        a.Rows, b.Rows,
        [.. Enumerable.Range(0, a.Rows * b.Rows).Select(at => Dot(a.Row(at / b.Rows), b.Row(at % b.Rows)))]);

    public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range) =>
        new PlainMap(vectors.Rows, (groups, group, row) =>
        {
            double[] covariance = CrossCovariance(groups, group, sites, correlation, range);
            for (int r = 0; r < row.Length; r++)
            {
                row[r] = Dot(covariance, vectors.Row(r));
            }
        });

    public IGroupMap Fields(Waves waves) => new PlainMap(waves.Fields, (groups, group, row) =>
    {
        for (int unit = groups.Starts[group]; unit < groups.Starts[group + 1]; unit++)
        {
            double x = groups.Units.X[unit], y = groups.Units.Y[unit], z = groups.Units.Z[unit];
            for (int w = 0; w < waves.Count; w++)
            {
                for (int f = 0; f < row.Length; f++)
                {
                    double angle = waves.Phase[w, f] + (waves.X[w, f] * x) + (waves.Y[w, f] * y) + (waves.Z[w, f] * z);
                    row[f] += groups.Weights[unit] * waves.Amplitude[w, f] * Math.Sin(Math.PI * angle);
                }
            }
        }
    });

    public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window) =>
        ReferenceDistanceSums.LocalSums(sites, vectors, units, bandwidths, window);

    public Matrix BinPairs(Clumps clumps, double[] edges) => ReferenceDistanceSums.BinPairs(clumps, edges);

    public void Dispose()
    {
    }

    private sealed class PlainSystem(Func<double, double, IFactor> factor) : ICovarianceSystem
    {
        public Whitened Whiten(double range, double ratio) => factor(range, ratio).Whitened;

        public IFactor Factor(double range, double ratio) => factor(range, ratio);

        public void Dispose()
        {
        }
    }

    private sealed class PlainMap(int columns, Action<PointGroups, int, Span<double>> fillRow) : IGroupMap
    {
        public Matrix Apply(PointGroups groups)
        {
            var result = new Matrix(groups.Count, columns);
            for (int group = 0; group < groups.Count; group++)
            {
                fillRow(groups, group, result.Row(group));
            }

            return result;
        }

        public void Dispose()
        {
        }
    }
}
