using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Tests.Gpu;

namespace Krige.Hpc.Kernels.Tests.Devices;

public class DevicePlanTests
{
    private const double Large = 1e14;

    private static readonly DeviceInfo Pocl = new("opencl:0", "PoCL", 1 << 30, true, false) { PeakFlops = 1e15 };

    [Theory]
    [InlineData("")]
    [InlineData("gpu")]
    [InlineData("CUDA")]
    [InlineData("cuda:")]
    [InlineData("cuda:-1")]
    [InlineData("cuda:0:1")]
    [InlineData("opencl:99999999999")]
    [InlineData("cpu:0")]
    public void ABadSpecIsRefusedWithTheChoices(string spec) =>
        Assert.Contains(
            "Use auto, cpu, cuda", Assert.Throws<DeviceException>(() => DeviceChoice.Validate(spec)).Message);

    [Fact]
    public void RanksTakeTheGpusInTurnAndKnowWhoSharesThem()
    {
        DeviceInfo[] node = [Gpu("cuda:0"), Gpu("cuda:1", 2e11), Gpu("cuda:2"), Pocl];
        foreach (string spec in new[] { "cuda", "auto" })
        {
            Assert.Equal(
                [("cuda:0", 2), ("cuda:2", 1), ("cuda:0", 2)],
                Enumerable.Range(0, 3)
                    .Select(rank => Plan(new(spec, 4, Large) { LocalRank = rank, LocalRanks = 3 }, node))
                    .Select(plan => (plan.Accelerator!.Spec, plan.Sharers)));
        }

        DevicePlan named = Plan(new("cuda:1", 4, 0) { LocalRank = 2, LocalRanks = 3 }, node);
        Assert.Equal(("cuda:1", 3), (named.Accelerator!.Spec, named.Sharers));
    }

    [Theory]
    [InlineData("SLURM_GPUS_PER_TASK", "a100:1", 1)]
    [InlineData("SLURM_TRES_PER_TASK", "cpu=4,gres/gpu=1", 1)]
    [InlineData("SLURM_TRES_PER_TASK", "cpu=4", 4)]
    public void RanksThatEachSeeAGpuOfTheirOwnDoNotDivideItsMemory(string variable, string value, int sharers)
    {
        bool own = DeviceRequest.SlurmGrantsGpusPerTask(name => name == variable ? value : null);
        var request = new DeviceRequest("cuda", 4, 0) { LocalRank = 3, LocalRanks = 4, HasOwnGpus = own };
        Assert.Equal(sharers, Plan(request, Gpu("cuda:0")).Sharers);
    }

    [Fact]
    public void OpenClPrefersAGpuButTakesWhatThereIs()
    {
        Assert.Equal("opencl:1", Plan(new("opencl", 1, 0), Pocl, Gpu("opencl:1")).Accelerator!.Spec);
        Assert.Equal(Pocl, Plan(new("opencl", 1, 0), Pocl).Accelerator);
    }

    [Theory]
    [InlineData("cuda", "none of cuda")]
    [InlineData(
        "opencl:3", "There is no device opencl:3. Choose from opencl:0 (PoCL), opencl:1 (Card), opencl:2 (Card).")]
    [InlineData("opencl:1", "opencl:1 (Card) has no double precision")]
    [InlineData("opencl:2", "opencl:2 (Card) cannot be used: too old.")]
    public void ANamedDeviceNeverFallsBack(string spec, string message)
    {
        DeviceInfo[] node =
            [Pocl, Gpu("opencl:1") with { HasDoubles = false }, Gpu("opencl:2") with { DriverFault = "too old." }];
        Assert.StartsWith(message, Assert.Throws<DeviceException>(() => Plan(new(spec, 1, Large), node)).Message);
    }

    [Fact]
    public void AutoTakesAGpuOnlyWhereTheModelSaysItIsFaster()
    {
        Assert.Equal(
            new DevicePlan(Gpu("cuda:0"), 1, "the cost model gives 39 s on cuda:0 and 312 s on the CPU"),
            Plan(new("auto", 8, Large), Gpu("cuda:0")));
        Assert.Null(Plan(new("auto", 128, Large), Gpu("cuda:0")).Accelerator);
        Assert.Null(Plan(new("auto", 8, Large), Gpu("cuda:0", 5e11)).Accelerator);
        Assert.Null(Plan(new("auto", 8, Large) { LocalRanks = 16 }, Gpu("cuda:0")).Accelerator);
        Assert.Equal(new DevicePlan(null, 1, "no GPU was found"), Plan(new("auto", 1, Large), Pocl));
        DevicePlan single = Plan(new("auto", 1, Large), Gpu("opencl:0") with { HasDoubles = false });
        Assert.Null(single.Accelerator);
        Assert.Contains("no double precision", single.Why);
    }

    [Theory]
    [InlineData("cpu", "1e18", "it was asked for")]
    [InlineData("auto", "1e10", "the job is too small to repay starting a GPU")]
    public void ACpuRunDoesNotLoadIlgpu(string spec, string flops, string why) => Assert.Matches(
        $@"^Using the CPU, .*, because {why}\.\s+ILGPU loaded: False",
        Child.Run(0, [.. Child.Self, "choose", spec, flops]));

    [NoGpuFact]
    public void NorDoesALargeJobWhereThereIsNoGpu() => ACpuRunDoesNotLoadIlgpu("auto", "1e18", "no GPU was found");

    private static DeviceInfo Gpu(string spec, double peak = 1e13) =>
        new(spec, "Card", 1L << 35, true, true) { PeakFlops = peak };

    private static DevicePlan Plan(DeviceRequest request, params DeviceInfo[] node) =>
        DevicePlan.For(request, _ => node, kind => $"none of {kind}");

    private sealed class NoGpuFactAttribute : FactAttribute
    {
        public NoGpuFactAttribute() => Skip = DeviceCatalog.MayHaveGpu() ? "This machine may have a GPU." : null;
    }
}
