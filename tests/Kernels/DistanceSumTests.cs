using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Reference;
using Krige.Hpc.Kernels.Tests.Gpu;
using static Krige.Hpc.Kernels.Tests.Problems;

namespace Krige.Hpc.Kernels.Tests;

/// <summary>Local sums and binned pairs, on every device.</summary>
[Collection(SharedOpenCl.Collection)]
public class DistanceSumTests
{
    private static readonly ReferenceDevice Plain = new();

    /// <summary>On both sides of the edges of registers, tiles, chunks and groups of vectors.</summary>
    private static readonly (int Sites, int Vectors, int Units)[] Shapes =
    [
        (0, 1, 3), (1, 1, 0), (1, 2, 1), (2, 3, 15), (7, 4, 16), (9, 5, 17), (63, 8, 2), (64, 1, 5), (65, 9, 33),
        (128, 2, 1), (129, 3, 7), (257, 17, 9), (20, 1, 257),
    ];

    [Fact]
    public void TheCpuEqualsThePlainTwinsInEveryShape() =>
        Assert.All(Enum.GetValues<SimdPath>(), path => AssertTwins(new CpuDevice(2, path)));

    [OpenClFact]
    public void OpenClEqualsThePlainTwinsInEveryShape() => AssertTwins(SharedOpenCl.Device());

    [Fact]
    public void BitsDoNotDependOnTheThreads() => Assert.Equal(Large(new CpuDevice(1)), Large(new CpuDevice(3)));

    [OpenClFact]
    public void LittleMemoryChangesNoBit() =>
        Assert.Equal(Large(SharedOpenCl.Device()), Large(SharedOpenCl.Device(total: 512 << 10, largest: 64 << 10)));

    [Fact]
    public void AnInfiniteBandwidthWeighsAllAlikeAndZeroIsRefused()
    {
        var device = new CpuDevice(1);
        Points sites = new([0, 3], [0, 4], [0, 0]);
        Matrix Sums(double bandwidth, Window window) =>
            device.LocalSums(sites, new(1, 2, [1, 16]), sites, [bandwidth, 10], window);
        Assert.Equal([17, 16 + (9.0 / 16)], Sums(double.PositiveInfinity, Window.Bisquare).Values);
        Assert.Equal([1, 16 + (81.0 / 256)], Sums(5, Window.BisquareSquared).Values);
        Assert.Equal(1 + (16 / Math.E), Sums(5, Window.Gaussian)[0, 0], 1e-14);
        Assert.Throws<ArgumentOutOfRangeException>(() => Sums(0, Window.Gaussian));
    }

    private static double[] Large(IDevice device)
    {
        var problem = SampleProblem.Of(600, 2);
        return [.. problem.LocalSums(device, 500), .. problem.PairBins(device, [0, 0.1, 0.3, 0.5, 0.7, 2])];
    }

    private static void AssertTwins(IDevice device)
    {
        foreach ((int sites, int vectors, int units) in Shapes)
        {
            var problem = SampleProblem.Of(sites, vectors);
            AssertClose(problem.LocalSums(Plain, units), problem.LocalSums(device, units), 1e-13);
            AssertClose(problem.PairBins(Plain, [0, 0.3, 0.9]), problem.PairBins(device, [0, 0.3, 0.9]), 1e-13);
        }

        // On a lattice most pairs lie on an edge, or within rounding of one, and far tiles are passed over.
        double[] Along(Func<int, int> step) => [.. Enumerable.Range(0, 300).Select(i => 1e3 + (0.1 * step(i)))];
        var lattice =
            SampleProblem.Of(300, 1) with { Sites = new(Along(i => i / 4), Along(i => i % 4), Along(_ => 0)) };
        double[] edges = [.. ((int[])[4, 8, 12, 19, 100]).Select(i => lattice.Sites.Distance(0, lattice.Sites, i))];
        AssertClose(lattice.PairBins(Plain, edges), lattice.PairBins(device, edges), 1e-13);
    }
}
