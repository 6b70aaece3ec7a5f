using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Reference;
using Krige.Hpc.Kernels.Tests.Gpu;
using static Krige.Hpc.Kernels.Tests.Problems;

namespace Krige.Hpc.Kernels.Tests;

[Collection(SharedOpenCl.Collection)]
public class InverseDiagonalTests
{
    [Fact]
    public void TheCpuEqualsItsPlainTwinWithAnyThreads() => Assert.All((int[])[1, 25, 96, 97, 310], order =>
    {
        double[] alone = Of(new CpuDevice(1), order);
        AssertClose(Of(new ReferenceDevice(), order), alone, 1e-13);
        Assert.Equal(alone, Of(new CpuDevice(3), order));
    });

    [OpenClFact]
    public void OpenClEqualsItsPlainTwin() =>
        AssertClose(Of(new ReferenceDevice(), 70), Of(SharedOpenCl.Device(), 70), 1e-13);

    private static double[] Of(IDevice device, int order)
    {
        (Points sites, double[] noise, Matrix vectors) = SampleProblem.Of(order, 1);
        using ICovarianceSystem system = device.Load(sites, noise, vectors, new(Family.Exponential));
        using IFactor factor = system.Factor(SampleProblem.Range, SampleProblem.Ratio);
        return factor.InverseDiagonal();
    }
}
