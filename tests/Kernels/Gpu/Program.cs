using System.Diagnostics;
using System.Runtime.InteropServices;
using ILGPU;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Gpu;
using Krige.Hpc.Kernels.Gpu.Code;

namespace Krige.Hpc.Kernels.Tests.Gpu;

/// <summary>The checks that need a process of their own, because a driver is chosen once in each.</summary>
internal static class Program
{
    public static int Main(string[] arguments)
    {
        try
        {
            switch (arguments)
            {
                case ["every-kernel"]:
                    EveryKernel();
                    break;
                case ["one-product"]:
                    OneProduct();
                    break;
                case ["signals", string zero]:
                    Signals(int.Parse(zero));
                    break;
                case ["first-child"]:
                    FirstChild();
                    break;
                case ["cuda"]:
                    Cuda();
                    break;
                case ["choose", string spec, string flops]:
                    Choose(spec, double.Parse(flops));
                    break;
                default:
                    throw new ArgumentException("This is a test library: run it with dotnet test.");
            }

            return 0;
        }
        catch (DeviceException refusal)
        {
            Console.WriteLine(refusal.Message);
            return 2;
        }
    }

    /// <summary>Launches every kernel with every family, on problems small enough for a simulator.</summary>
    private static void EveryKernel()
    {
        // The three tiles of this triangle and the three of its vectors lie in two allocations.
        using GpuRuntime runtime = GpuDrivers.OpenOpenCl(0, default);
        var device = new GpuDevice(runtime, new(1 << 24, 4 * 64 * 64 * sizeof(double)) { ExactLengths = true });
        SampleProblem.Of(67, 5).Results(device, DeviceSelfTest.Correlations[0]);
        SampleProblem.Fields(device, 2, 67);
        SampleProblem.Of(3, 1).LocalSums(device, 2);
        SampleProblem.Of(67, 1).PairBins(device, [0, 0.2]);

        // A batch whose second job sits out the launches for its neighbour's vectors.
        using GpuCall call = device.Begin();
        var tiny = SampleProblem.Of(5, 1);
        Factorization Of(Matrix vectors) =>
            new((GpuSystem)device.Load(tiny.Sites, tiny.Noise, vectors, DeviceSelfTest.Correlations[0]), 1, 1);
        _ = new BatchRun(call, [Of(tiny.Vectors), Of(new Matrix(0, 5))]);

        // Crews beyond the last site, an odd number of neighbours in all, and then every larger crew.
        tiny.Vecchia(device, DeviceSelfTest.Correlations[0], 7);
        foreach (int each in (int[])[19, 35, 67])
        {
            SampleProblem.Of(1, 0).Vecchia(device, DeviceSelfTest.Correlations[0], each);
        }

        // A family changes only the four kernels that correlate, so those are launched alone.
        Shard shard = call.Upload(SampleProblem.FewGroups());
        ArrayView<double> tile = call.Rent(Layout.TileLength).View;
        double[] record = Job.Record(SampleProblem.Range, SampleProblem.Ratio, 5, 0, 0, Job.RecordLength, 0);
        var batch = new Batch(
            call.Upload([.. record, .. tiny.Sites.X, .. tiny.Sites.Y, .. tiny.Sites.Z, .. tiny.Noise]).View,
            new TileStore(tile, tile, tile, tile, 1));
        GpuBuffer sites = call.Upload([.. tiny.Sites.X, .. tiny.Sites.Y, .. tiny.Sites.Z, .. tiny.Noise]);
        var lists = new NeighbourLists(call.Upload(new double[8]).View, 3);
        foreach (Correlation correlation in DeviceSelfTest.Correlations.Skip(1))
        {
            var family = GpuCorrelation.Upload(call, correlation);
            call.Stream.Launch(new FillTriangle(batch, 0, family.Constants), new(1, 1, 1), family.Family);
            new GpuSites(sites, 5, family, SampleProblem.Range).Correlate(call.Stream, shard, 0, 5, tile);
            call.Stream.Launch(
                new FillNeighbours(4, new(sites.View, 0, 5), lists, 0, 1, 1, family.Constants, tile),
                new(1, 1, 1), family.Family);
            call.Stream.Wait();
            using IGroupMap map = device.CrossProduct(tiny.Sites, tiny.Vectors, correlation, SampleProblem.Range);
            map.Apply(SampleProblem.FewGroups());
        }

        Console.WriteLine($"Not launched: [{string.Join(", ", AllKernels.Variants.Except(runtime.Compiled))}]");
    }

    private static void OneProduct()
    {
        using IDevice device = DeviceCatalog.Open(OpenClCatalog.List()[0], 1, default);
        var problem = SampleProblem.Of(5, 5);
        using IGroupMap map = device.CrossProduct(problem.Sites, problem.Vectors, new(Family.Exponential), 1);
        map.Apply(SampleProblem.FewGroups());
    }

    /// <summary>
    /// The self-test, then every family from a fresh thread at once, a cancellation, and a close on another.
    /// </summary>
    private static void Cuda()
    {
        using var cancellation = new CancellationTokenSource();
        (IDevice device, string reason) = DeviceChoice.Open(SecondRank("cuda", 0), cancellation.Token);
        Console.WriteLine(reason);
        Abreast.Run(DeviceSelfTest.Correlations.Count, i =>
        {
            DeviceSelfTest.Require(device, DeviceSelfTest.OfFamily(device, DeviceSelfTest.Correlations[i]));

            // Every size of crew, and the widest matrices once.
            int each = i < 4 ? (16 << i) - 1 : 15;
            DeviceSelfTest.Require(device, [DeviceSelfTest.Vecchia(device, DeviceSelfTest.Correlations[i], each)]);
            Assert.Equal(i, SampleProblem.Of(15 * (i + 1), 1).FailedSite(device, i));
            return i;
        });

        DeviceSelfTest.Require(device, [DeviceSelfTest.LocalSums(device), DeviceSelfTest.PairBins(device)]);
        Assert.Equal([11], device.Multiply(new(1, 2, [1, 2]), new(1, 2, [3, 4])).Values);
        var problem = SampleProblem.Of(5000, 1);
        Console.WriteLine(Assert.Throws<DeviceException>(() => problem.FailedSite(device, 0)).Message);
        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(() => SampleProblem.Fields(device, 1, 1));
        Abreast.Run(1, i =>
        {
            device.Dispose();
            return i;
        });
    }

    /// <summary>
    /// After a kernel has been compiled and run, takes the signals for a checkpoint and divides by zero.
    /// </summary>
    private static void Signals(int zero)
    {
        using var received = new SemaphoreSlim(0);
        void Receive(PosixSignalContext context)
        {
            context.Cancel = true;
            received.Release();
        }

        using PosixSignalRegistration user = PosixSignalRegistration.Create((PosixSignal)10, Receive);
        using PosixSignalRegistration term = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Receive);
        OneProduct();
        foreach (string signal in (string[])["USR1", "TERM"])
        {
            Child.Run(0, ["sh", "-c", $"kill -{signal} {Environment.ProcessId}"]);
            Assert.True(received.Wait(TimeSpan.FromMinutes(1)), $"SIG{signal} was lost.");
        }

        Assert.Throws<DivideByZeroException>(() => 1 / zero);
    }

    /// <summary>The first child of this process starts during a call to a driver, and ends after it.</summary>
    private static void FirstChild()
    {
        using Process child =
            DriverSignals.Kept(() => Process.Start(new ProcessStartInfo("cat") { RedirectStandardInput = true })!);
        child.StandardInput.Close();
        Assert.True(child.WaitForExit(TimeSpan.FromMinutes(1)), "SIGCHLD was lost.");
    }

    private static DeviceRequest SecondRank(string spec, double flops) =>
        new(spec, 1, flops) { LocalRank = 1, LocalRanks = 2 };

    private static void Choose(string spec, double flops)
    {
        ChosenDevice chosen = DeviceChoice.Open(SecondRank(spec, flops), default);
        chosen.Device.Dispose();
        Console.WriteLine(chosen.Reason);
        Console.WriteLine(
            $"ILGPU loaded: {AppDomain.CurrentDomain.GetAssemblies().Any(a => a.GetName().Name == "ILGPU")}");
    }
}
