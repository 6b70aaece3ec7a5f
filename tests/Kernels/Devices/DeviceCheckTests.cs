using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Kernels.Devices;

namespace Krige.Hpc.Kernels.Tests.Devices;

public class DeviceCheckTests
{
    [Fact]
    public void TheCpuPassesTheFullSelfTest() =>
        Assert.All(DeviceSelfTest.Full(new CpuDevice(1)), check => Assert.True(check.Passed, check.ToString()));

    [Theory]
    [InlineData(1 + 1e-9)]
    [InlineData(double.NaN)]
    public void ADeviceThatErrsIsRefusedAndClosed(double factor)
    {
        var faulty = new FaultyDevice(Family.Exponential, factor);
        var refusal = Assert.Throws<DeviceException>(() => new TestedDevice(faulty));
        Assert.Contains("failed its self-test: \"weights (exponential)\"", refusal.Message);
        Assert.True(faulty.Closed);
    }

    [Fact]
    public void AFamilyIsTestedBeforeItsFirstUse()
    {
        using var device = new TestedDevice(new FaultyDevice(Family.Wave, 1.001));
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(3, 1);
        device.Load(sites, noise, vectors, new(Family.Gaussian)).Dispose();
        Assert.Throws<DeviceException>(() => device.Load(sites, noise, vectors, new(Family.Wave)));
        Assert.Throws<DeviceException>(() => device.CrossProduct(sites, vectors, new(Family.Wave), 1));
    }

    [Fact]
    public void VecchiaAndTheProductAreTestedBeforeTheirFirstUse()
    {
        using var device = new TestedDevice(new FaultyDevice(Family.Wave, 1.001));
        var problem = SampleProblem.Of(3, 1);
        Assert.Equal(
            problem.Vecchia(new CpuDevice(1), new(Family.Wave), 15), problem.Vecchia(device, new(Family.Wave), 15));
        Assert.Contains(
            "\"vecchia (wave, 31 neighbours)\"",
            Assert.Throws<DeviceException>(() => problem.Vecchia(device, new(Family.Wave), 31)).Message);
        Assert.Contains(
            "\"product\"",
            Assert.Throws<DeviceException>(() => device.Multiply(problem.Vectors, problem.Vectors)).Message);
    }

    [Fact]
    public void LocalSumsAndPairBinsAreTestedBeforeTheirFirstUse()
    {
        using var device = new TestedDevice(new FaultyDevice(Family.Wave, 1.001));
        var problem = SampleProblem.Of(3, 1);
        Assert.Contains("\"local sums\"", Assert.Throws<DeviceException>(() => problem.LocalSums(device, 1)).Message);
        Assert.Contains(
            "\"pair bins\"", Assert.Throws<DeviceException>(() => problem.PairBins(device, [0, 1])).Message);
    }

    [Fact]
    public void TheBenchmarkWithNoTimeToSpendMeasuresEachKernelOnce()
    {
        IReadOnlyList<KernelTiming> timings = DeviceBenchmark.Run(new CpuDevice(2), enoughSeconds: 0);
        Assert.Equal(
            ["fill", "factor", "batched factor", "weights", "fields"], timings.Select(timing => timing.Kernel));
        Assert.Equal(Math.Pow(256, 3) / 3e9, timings[1].Rate * timings[1].Seconds, 1e-12);
    }

    [OpenClFact]
    public void TheCatalogListsTheCpuAndOpenClAndExplainsWhatIsMissing()
    {
        (IReadOnlyList<DeviceInfo> devices, IReadOnlyList<string> notes) = DeviceCatalog.List(new(DeviceSpec.Auto), 1);
        Assert.Equal("cpu", devices[0].Spec);
        Assert.Contains(devices, device => device is { Spec: "opencl:0", MemoryBytes: > 0 });
        Assert.Equal(
            devices.All(device => device.Kind != "cuda"),
            notes.Any(note => note.StartsWith("No CUDA device: ", StringComparison.Ordinal)));
    }

    /// <summary>
    /// The CPU, with a factor in its products, bandwidths and counts, and for one family in the range of cross products
    /// and in the noise of more than 15 neighbours.
    /// </summary>
    private sealed class FaultyDevice(Family family, double factor) : IDevice
    {
        private readonly CpuDevice cpu = new(1);

        public bool Closed { get; private set; }

        public string Name => "Faulty";

        public int Concurrency(int order) => 1;

        public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation) =>
            cpu.Load(sites, noise, vectors, correlation);

        public ILikelihood LoadNeighbours(
            Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours)
        {
            bool faulty = correlation.Family == family && neighbours.Each > 15;
            return cpu.LoadNeighbours(
                sites, [.. noise.Select(value => faulty ? value * factor : value)], vectors, correlation, neighbours);
        }

        public Matrix Multiply(Matrix a, Matrix b) =>
            cpu.Multiply(a, new(b.Rows, b.Columns, [.. b.Values.Select(value => value * factor)]));

        public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range) =>
            cpu.CrossProduct(sites, vectors, correlation, correlation.Family == family ? range * factor : range);

        public IGroupMap Fields(Waves waves) => cpu.Fields(waves);

        public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window) =>
            cpu.LocalSums(sites, vectors, units, [.. bandwidths.Select(width => width * factor)], window);

        public Matrix BinPairs(Clumps clumps, double[] edges) =>
            cpu.BinPairs(clumps with { Counts = [.. clumps.Counts.Select(count => count * factor)] }, edges);

        public void Dispose()
        {
            cpu.Dispose();
            Closed = true;
        }
    }
}
