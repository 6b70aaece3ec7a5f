using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Devices;

namespace Krige.Hpc.Host.Tests.Commands;

[Collection(OpenClTests.Collection)]
public sealed class DevicesCommandTests : IDisposable
{
    private readonly Workspace work = new();

    [OpenClFact]
    public void EveryDeviceIsListedAndTested()
    {
        string output = work.Run("devices").Out;
        Assert.Matches(@"^device +name +memory\s+cpu +CPU", output);
        Assert.Contains("cpu: passed all 46 checks", output);
        Assert.Contains("opencl:0: passed all 46 checks", output);
        Assert.Matches("cuda:0|No CUDA device: ", output);
        Assert.Matches(@"MPI: \w|No MPI library", output);
    }

    [Fact]
    public void TheBenchmarkPrintsAndWritesATable()
    {
        string output = work.Run("devices --device cpu --threads 1 --benchmark --out @times.csv").Out;
        Results times = work.Read("times.csv");
        Assert.Equal(["device", "name", "kernel", "size", "seconds", "rate", "unit"], times.Names);
        Assert.Equal(["fill", "factor", "batched factor", "weights", "fields"], times.Texts("kernel").Distinct());
        Assert.Equal(["cpu"], times.Texts("device").Distinct());
        Assert.All(times.Texts("size"), size => Assert.Contains(size!, output));
    }

    [OpenClFact]
    public void AFailureIsAnErrorAndTheOtherDevicesAreStillTested()
    {
        using var output = new StringWriter();
        var failure = Assert.Throws<DeviceException>(() => DevicesCommand.Run(
            new Settings(), new Session(new Streams(output, TextWriter.Null)),
            device =>
                [new KernelCheck("solve", device.Name.StartsWith("CPU", StringComparison.Ordinal) ? 0.5 : 0, 1e-11)]));
        Assert.StartsWith("The test failed on cpu.", failure.Message);
        Assert.Contains("solve: a relative error of 5.0e-1, where 1e-11 is allowed", output.ToString());
        Assert.Contains("opencl:0: passed", output.ToString());
    }

    [Theory]
    [InlineData("--out @times.csv", "no effect without --benchmark")]
    [InlineData("--device gpu", "'gpu' is not a device")]
    [InlineData("--device cuda:99", "No CUDA device|There is no device cuda:99")]
    public void BadOptionsAreRefused(string options, string message)
    {
        Outcome outcome = work.Try($"devices {options}");
        Assert.Equal(2, outcome.Status);
        Assert.Matches(message, outcome.Error);
    }

    public void Dispose() => work.Dispose();
}
