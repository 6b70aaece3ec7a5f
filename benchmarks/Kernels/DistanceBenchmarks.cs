using BenchmarkDotNet.Attributes;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Reference;

namespace Krige.Hpc.Benchmarks.Kernels;

/// <summary>
/// Local sums and binned pairs, beside plain loops on one thread. The time is for one pair of places.
/// </summary>
public class DistanceBenchmarks
{
    private const int Side = 56, Sites = Side * Side, Vectors = 12, Bins = 13;

    private static readonly double[] Widths = [.. Enumerable.Repeat(Side / 4.0, Sites)],
        Edges = [.. Enumerable.Range(0, Bins + 1).Select(i => 1.5 * Side * i / Bins)];

    /// <summary>A lattice, in squares of 8 × 8, which is a spatial order.</summary>
    private static readonly Points Lattice = new(
        [.. Enumerable.Range(0, Sites).Select(i => (double)((i / 64 % (Side / 8) * 8) + (i % 8)))],
        [.. Enumerable.Range(0, Sites).Select(i => (double)((i / (8 * Side) * 8) + (i / 8 % 8)))], new double[Sites]);

    private readonly Matrix vectors = new(Vectors, Sites, new Inputs().Uniform(Vectors * Sites));
    private readonly Clumps clumps =
        new(Lattice, Widths, new(2, Sites, new Inputs().Uniform(2 * Sites)), new(2, Sites));

    [Benchmark(OperationsPerInvoke = Sites * Sites)]
    public double[] PlainLocalSums() =>
        new ReferenceDevice().LocalSums(Lattice, vectors, Lattice, Widths, Window.Gaussian).Values;

    [Benchmark(OperationsPerInvoke = Sites * Sites)]
    public double[] LocalSums() => Inputs.Device.LocalSums(Lattice, vectors, Lattice, Widths, Window.Gaussian).Values;

    [Benchmark(OperationsPerInvoke = Sites * (Sites - 1) / 2)]
    public double[] PlainPairBins() => new ReferenceDevice().BinPairs(clumps, Edges).Values;

    [Benchmark(OperationsPerInvoke = Sites * (Sites - 1) / 2)]
    public double[] PairBins() => Inputs.Device.BinPairs(clumps, Edges).Values;
}
