using ILGPU.Backends;
using ILGPU.Backends.OpenCL;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Gpu;
using Xunit.Abstractions;
using static Krige.Hpc.Kernels.Tests.Problems;

namespace Krige.Hpc.Kernels.Tests.Gpu;

[Collection(SharedOpenCl.Collection)]
public class GpuDeviceTests(ITestOutputHelper output)
{
    private static readonly CpuDevice Cpu = new(1);

    private static readonly Correlation Exponential = new(Family.Exponential);

    [OpenClFact]
    public void EveryKernelEqualsItsPlainTwinForEveryFamily()
    {
        Assert.All(DeviceSelfTest.Full(SharedOpenCl.Device()), check => Assert.InRange(check.Error, 0, 1e-13));
        Assert.Empty(AllKernels.Variants.Except(SharedOpenCl.Runtime.Compiled));
    }

    [OpenClFact]
    public void MostKernelsSourcesDoNotDependOnWhatWasCompiledBefore()
    {
        static string[] Sources(IEnumerable<(Type Kernel, Type? Family)> variants)
        {
            using GpuRuntime runtime = GpuDrivers.OpenOpenCl(0, default);
            Backend backend = runtime.Accelerator.GetBackend();
            return [.. variants.Select(
                each => ((CLCompiledKernel)KernelCompiler.Compile(backend, each.Kernel, each.Family)).Source)];
        }

        string[] forward = Sources(AllKernels.Variants), backward = Sources(AllKernels.Variants.Reverse());
        Assert.InRange(forward.Intersect(backward).Count(), forward.Length / 2, forward.Length);
    }

    [OpenClTheory]
    [InlineData(nameof(Family.Matern), 0.1)]
    [InlineData(nameof(Family.Matern), 0.5)]
    [InlineData(nameof(Family.Matern), 1.5)]
    [InlineData(nameof(Family.Matern), 12)]
    [InlineData(nameof(Family.Powered), 0.2)]
    [InlineData(nameof(Family.Powered), 2)]
    [InlineData(nameof(Family.Wave), 0)]
    [InlineData(nameof(Family.Spherical), 0)]
    public void CorrelationsEqualTheirFormulasAtEveryDistance(string family, double shape)
    {
        var correlation = new Correlation(Enum.Parse<Family>(family), shape);
        double[] u = [0, 1, .. Uniform(new Random(1), 5000, -60, 12).Select(Math.Exp)];
        using IGroupMap map = SharedOpenCl.Device().CrossProduct(new([0], [0], [0]), new(1, 1, [1]), correlation, 1);
        Matrix values = map.Apply(PointGroups.Singly(new(u, new double[u.Length], new double[u.Length])));
        AssertClose([.. u.Select(correlation.At)], values.Values, 1e-14);
    }

    [OpenClFact]
    public void SolvesAreBackwardStableOnBothSidesOfEveryEdge()
    {
        // The edges of a thread's block, of each tile in the first panel and the next, and of later panels.
        int[] edges = [2, 16, 32, 48, 64, 128, 192, 256, 320, 512, 768];
        GpuDevice device = SharedOpenCl.Device();
        double worst = 0;
        foreach (int order in edges.SelectMany(edge => new[] { edge - 1, edge, edge + 1 }))
        {
            // The Gaussian matrix is the harder: its condition number is about 1e8 times the order.
            foreach ((Correlation correlation,
                double ratio) in new[] { (Exponential, 1e-4), (new(Family.Gaussian), 1e-8) })
            {
                (Points sites, double[] noise, Matrix b) = SampleProblem.Of(order, 2);
                using ICovarianceSystem system = device.Load(sites, noise, b, correlation);
                using IFactor factor = system.Factor(1, ratio);
                worst = Math.Max(worst, ScaledResidual(sites, noise, correlation, 1, ratio, b, factor.Solve(b)));
            }
        }

        output.WriteLine($"Largest scaled residual: {worst:G3}");
        Assert.InRange(worst, 0, 2);
    }

    [OpenClTheory]
    [InlineData(0, 5)]
    [InlineData(1, 0)]
    [InlineData(63, 1)]
    [InlineData(64, 4)]
    [InlineData(65, 5)]
    [InlineData(255, 63)]
    [InlineData(256, 64)]
    [InlineData(257, 65)]
    [InlineData(513, 130)]
    [InlineData(513, 3)]
    public void EveryShapeOfProblemEqualsTheCpu(int order, int rows) => AssertClose(
        Results(order == 0 ? new Reference.ReferenceDevice() : Cpu, order, rows, rows),
        Results(SharedOpenCl.Device(), order, rows, rows), 1e-12);

    [OpenClFact]
    public void GroupsWithNoUnitsGiveZeros()
    {
        GpuDevice device = SharedOpenCl.Device();
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(10, 6);
        using ICovarianceSystem system = device.Load(sites, noise, vectors, Exponential);
        using IFactor factor = system.Factor(1, 1);
        using IGroupMap product = device.CrossProduct(sites, vectors, Exponential, 1);
        using IGroupMap fields = device.Fields(SampleProblem.Waves(3, 6)), still = device.Fields(new Waves(0, 6));
        PointGroups empty = SampleProblem.Groups([0, 0]);
        Assert.Equal(new double[2], factor.Explained(empty));
        Assert.Equal(new double[12], product.Apply(empty).Values);
        Assert.Equal(new double[12], fields.Apply(empty).Values);
        Assert.Equal(new double[12], still.Apply(SampleProblem.Groups([2, 1])).Values);
    }

    [OpenClTheory]
    [InlineData(1, 0.0)]
    [InlineData(63, 0.0)]
    [InlineData(64, 0.0)]
    [InlineData(259, 0.0)]
    [InlineData(0, double.NaN)]
    [InlineData(150, double.NaN)]
    public void TheFirstBadPivotIsReportedAsOnTheCpu(int site, double shift)
    {
        Points sites = Points(new Random(4), 260);
        (sites.X[site], sites.Y[site], sites.Z[site]) = (sites.X[0] + shift, sites.Y[0], sites.Z[0]);
        foreach (IDevice device in new IDevice[] { Cpu, SharedOpenCl.Device() })
        {
            foreach (Correlation correlation in Correlations)
            {
                using ICovarianceSystem system = device.Load(sites, new double[260], new Matrix(1, 260), correlation);
                Assert.Equal(site, Assert.Throws<NotPositiveDefiniteException>(() => system.Whiten(0.01, 0)).Site);
                Assert.Equal(site, Assert.Throws<NotPositiveDefiniteException>(() => system.Factor(0.01, 0)).Site);
            }
        }
    }

    [OpenClFact]
    public void APivotMustBeAboveTheSmallest()
    {
        const double Smallest = NotPositiveDefiniteException.SmallestPivot;
        using ICovarianceSystem system = SharedOpenCl.Device().Load(new([0], [0], [0]), [1], new(0, 1), Exponential);
        Assert.Throws<NotPositiveDefiniteException>(() => system.Whiten(1, Smallest - 1));
        Assert.Equal(Math.Log(2 * Smallest), system.Whiten(1, (2 * Smallest) - 1).LogDeterminant, 1e-13);
    }

    [OpenClFact]
    public void BitsDoNotDependOnTheBatchAndAFailureStaysInItsMatrix()
    {
        GpuDevice device = SharedOpenCl.Device();
        Factorization Job(int order, int vectors, int family, double ratio)
        {
            (Points sites, double[] noise, Matrix rows) = SampleProblem.Of(order, vectors);
            return new((GpuSystem)device.Load(sites, noise, rows, Correlations[family]), 0.3, ratio);
        }

        Outcome[] Together(params Factorization[] jobs)
        {
            using GpuCall call = device.Begin();
            return new BatchRun(call, jobs).Outcomes;
        }

        Factorization[] good = [Job(70, 70, 0, 0.5), Job(330, 3, 0, 0.1), Job(5, 0, 5, 1), Job(256, 2, 1, 2)];
        Outcome[] mixed = Together([Job(200, 2, 0, double.NaN), .. good, Job(100, 1, 0, -9)]);
        Assert.Equal([0, null, null, null, null, 0], mixed.Select(outcome => outcome.FailedSite));
        double[][] alone = [.. good.Select(job => Flat(Together(job)[0].Whitened))];
        Assert.Equal(alone, mixed[1..^1].Select(outcome => Flat(outcome.Whitened)));
        Assert.Equal(
            [.. alone, .. alone, .. alone],
            Abreast.Run(12, i => Flat(good[i % 4].System.Whiten(0.3, good[i % 4].Ratio))));
    }

    [OpenClFact]
    public void CallsInFlightTogetherDoNotDisturbEachOther()
    {
        GpuDevice device = SharedOpenCl.Device();
        double[] Work(int i) => Results(device, 60 + (20 * i), 2 + i, 40);
        Assert.Equal(Enumerable.Range(0, 6).Select(Work), Abreast.Run(6, Work));
    }

    [OpenClFact]
    public void AnIterationMovesTheSameFewBytesAtAnyOrder()
    {
        foreach (int order in new[] { 100, 700 })
        {
            (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(order, 39);
            using ICovarianceSystem system = SharedOpenCl.Device().Load(sites, noise, vectors, Exponential);
            (long sent, long received, _) = SharedOpenCl.Runtime.Traffic.Total;
            system.Whiten(0.3, 1);
            Assert.Equal(56, SharedOpenCl.Runtime.Traffic.Total.BytesSent - sent);
            Assert.Equal(8 * (2 + (39 * 39)), SharedOpenCl.Runtime.Traffic.Total.BytesReceived - received);
        }
    }

    [OpenClTheory]
    [InlineData(3)]
    [InlineData(70)]
    public void LittleMemoryChangesNoBit(int rows)
    {
        // An allocation holds 10 tiles, so the triangle of 21 or 28 spans several, and every operation takes passes.
        GpuDevice small = SharedOpenCl.Device(total: 3 << 20, largest: 10 * 64 * 64 * sizeof(double));
        Assert.Equal(Results(SharedOpenCl.Device(), 300, rows, 700), Results(small, 300, rows, 700));
    }

    [OpenClTheory]
    [InlineData(16 << 20, 16 << 20, "2,000 sites needs 18.9 MiB", "has 16.0 MiB free.")]
    [InlineData(1 << 30, 4 << 20, "2,000 sites needs 18.9 MiB", "can span 4 allocations of 4.0 MiB.")]
    public void WhatCannotFitIsRefusedBeforeAnyWork(long total, long largest, string need, string limit)
    {
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(2000, 2);
        var before = SharedOpenCl.Runtime.Traffic.Total;
        var refusal = Assert.Throws<DeviceException>(
            () => SharedOpenCl.Device(total, largest).Load(sites, noise, vectors, Exponential));
        Assert.Contains(need, refusal.Message);
        Assert.Contains(limit, refusal.Message);
        Assert.Equal(before, SharedOpenCl.Runtime.Traffic.Total);
    }

    [OpenClFact]
    public void MemoryBoundsTheFactorsInFlightAndComesBack()
    {
        GpuDevice device = SharedOpenCl.Device(total: 1 << 20, largest: 1 << 20);
        Assert.Equal(1, device.Concurrency(300));
        Assert.InRange(SharedOpenCl.Device().Concurrency(300), 2, 64);
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(300, 1);
        using ICovarianceSystem system = device.Load(sites, noise, vectors, Exponential);
        Assert.Throws<NotPositiveDefiniteException>(() => system.Factor(1, -9));
        IFactor factor = system.Factor(1, 1);
        Assert.Contains(
            "no room for a further 0.7 MiB", Assert.Throws<DeviceException>(() => system.Factor(1, 2)).Message);
        factor.Dispose();
        Assert.Throws<ObjectDisposedException>(() => factor.Solve(vectors));
        Assert.All(Abreast.Run(4, _ => system.Whiten(1, 1)), again => Assert.Equal(Flat(factor.Whitened), Flat(again)));
    }

    [OpenClFact]
    public void CopiesLargerThanTheStagingAreaArriveWhole()
    {
        double[] values = Uniform(new Random(1), (2 * GpuStream.StagingLength) + 7), back = new double[values.Length];
        using GpuCall call = SharedOpenCl.Device().Begin();
        call.Stream.Download(call.Upload(values).View, back);
        Assert.True(values.AsSpan().SequenceEqual(back));
    }

    [OpenClFact]
    public void CancellationStopsBeforeTheNextLaunch()
    {
        using var cancellation = new CancellationTokenSource();
        using var device = (GpuDevice)DeviceCatalog.Open(OpenClCatalog.List()[0], 1, cancellation.Token);
        using GpuCall call = device.Begin();
        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(() => Sweeps.Factor(call.Stream, default, 1, 1, 1));
        Assert.Equal(0, device.Runtime.Traffic.Total.Launches);
    }

    [OpenClFact]
    public void TheDriverLeavesTheSignalHandlersInPlace() =>
        Assert.Empty(Child.Run(0, [.. Child.Self, "signals", "0"]));

    [NeedsFact("cat")]
    public void AChildStartedDuringACallToTheDriverIsSeenToEnd() =>
        Assert.Empty(Child.Run(0, [.. Child.Self, "first-child"]));

    private static double[] Flat(Whitened whitened) => [whitened.LogDeterminant, .. whitened.Gram.Values];

    private static double[] Results(IDevice device, int order, int rows, int groupCount)
    {
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(order, rows);
        PointGroups groups = Groups(new Random(1), groupCount);
        using ICovarianceSystem system = device.Load(sites, noise, vectors, Exponential);
        using IFactor factor = system.Factor(0.3, 0.7);
        using IGroupMap product = device.CrossProduct(sites, vectors, Exponential, 0.3);
        using IGroupMap fields = device.Fields(SampleProblem.Waves(5, rows));
        return
        [
            .. Flat(factor.Whitened).Select(value => value / (order + 1)), .. factor.Solve(vectors).Values,
            .. factor.Explained(groups), .. product.Apply(groups).Values, .. fields.Apply(groups).Values,
        ];
    }
}
