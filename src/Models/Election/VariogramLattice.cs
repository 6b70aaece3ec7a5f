using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// The ranges, and the odds of spatial variance to nugget, that tonight's variograms may have. One factorization at
/// each node serves every variable, since they differ only in their right-hand sides.
/// </summary>
internal static class VariogramLattice
{
    public const int Size = Ranges * Odds;

    private const int Ranges = 6, Odds = 12;
    private const double LeastOdds = 1.0 / 32, MostOdds = 64;

    /// <summary>In extents of the region. The variogram is then nearly a line, as that of a drift is.</summary>
    private const double LongestRange = 4;

    /// <param name="stations">The reported stations to learn from.</param>
    /// <param name="values">A row for each vector, over all stations.</param>
    public static LatticeNode[] Evaluate(Tally tally, int[] stations, Matrix values, Engine engine)
    {
        (Region region, IDevice device) = (tally.Region, engine.Device);
        Points sites = region.Points.Select(stations);
        double[] noise =
            [.. stations.Select(j => Variogram.Noise(region.TypicalElectorate, tally.Returns.Electorate[j]))];
        double[] meanNoise = tally.MeanNoise(region.TypicalElectorate), known = values.SelectColumns(stations).Values;
        double[] odds = Region.Geometric(LeastOdds, MostOdds, Odds);
        double[] ranges = Region.Geometric(region.ShortestRange, LongestRange * region.Extent, Ranges);
        return [.. engine.Select(Ranges, i => AtRange(ranges[i])).SelectMany(nodes => nodes)];

        LatticeNode[] AtRange(double range)
        {
            (Matrix cross, Matrix among) = tally.MeanCorrelations(sites, range, device);
            var vectors = new Matrix(
                values.Rows + cross.Rows + 1, sites.Count, [.. known, .. cross.Values, .. noise.Select(_ => 1.0)]);
            using ICovarianceSystem system = device.Load(sites, noise, vectors, region.Correlation);
            double dispersion = region.Dispersion(range);
            return Array.ConvertAll(odds, each =>
                new LatticeNode(range, each, dispersion, system.Whiten(range, dispersion / each), among, meanNoise));
        }
    }
}

/// <summary>Ordinary kriging at one range and ratio, with a partial sill of one.</summary>
internal sealed class LatticeNode
{
    private readonly Matrix products, means;
    private readonly Lazy<Matrix> root;

    /// <param name="whitened">Of the vectors, then the open constituencies' correlations, then a constant.</param>
    public LatticeNode(
        double range, double odds, double dispersion, Whitened whitened, Matrix among, double[] meanNoise)
    {
        Matrix gram = whitened.Gram;
        int one = gram.Rows - 1, first = one - among.Rows;
        int[] vectors = [.. Enumerable.Range(0, first)], groups = [.. Enumerable.Range(first, among.Rows)];
        double precision = gram[one, one], ratio = dispersion / odds;
        (Range, Odds, Variance) = (range, odds, dispersion + ratio);
        LogDeterminant = whitened.LogDeterminant + Math.Log(precision);

        products = gram.SelectRows(vectors).SelectColumns(vectors);
        products.AddOuter(-1 / precision, gram.Row(one));
        double[] gap = [.. groups.Select(g => 1 - gram[one, g])];
        means = gram.SelectRows(vectors).SelectColumns(groups);
        Array.ForEach(vectors, v => SmallAlgebra.AddScaled(means.Row(v), gram[one, v] / precision, gap));

        root = new(() =>
        {
            var covariance = new Matrix(among.Rows, among.Rows, [.. among.Values]);
            SmallAlgebra.AddScaled(covariance.Values, -1, gram.SelectRows(groups).SelectColumns(groups).Values);
            covariance.AddOuter(1 / precision, gap);
            Array.ForEach(groups, g => covariance[g - first, g - first] += ratio * meanNoise[g - first]);
            return Roots.Of(covariance);
        });
    }

    public double Range { get; }

    public double Odds { get; }

    /// <summary>Among the region's stations, nugget included.</summary>
    public double Variance { get; }

    /// <summary>Of the restricted likelihood, which leaves the mean unknown.</summary>
    public double LogDeterminant { get; }

    /// <summary>Of the covariance of the errors in the outstanding means.</summary>
    public Matrix Root => root.Value;

    /// <summary>The generalised sum of products of two vectors about their means.</summary>
    public double Product(int a, int b) => products[a, b];

    /// <summary>A vector's kriged mean over each open constituency's pending stations.</summary>
    public ReadOnlySpan<double> Means(int vector) => means.Row(vector);
}
