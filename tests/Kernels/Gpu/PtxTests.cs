using System.Text.RegularExpressions;
using Krige.Hpc.Kernels.Gpu.Code;

namespace Krige.Hpc.Kernels.Tests.Gpu;

public partial class PtxTests
{
    private static readonly Type[] Products =
    [
        typeof(UpdateTriangle), typeof(UpdateRows<Triangle>), typeof(UpdateRows<UpperTriangle>), typeof(MultiplyRows),
        typeof(MultiplyColumns),
    ];

    public static TheoryData<int> Architectures =>
        Scale.Of<TheoryData<int>>([70, 80, 120], [70, 75, 80, 86, 89, 90, 100, 120]);

    [Theory]
    [MemberData(nameof(Architectures))]
    public void EveryKernelIsSelfContainedAndKeepsItsWorkInRegisters(int architecture)
    {
        using var compiler = new Ptx(architecture);
        Assert.Superset(Products.ToHashSet(), AllKernels.Variants.Select(variant => variant.Kernel).ToHashSet());
        Assert.All(AllKernels.Variants, variant =>
        {
            string ptx = compiler.Compile(variant.Kernel, variant.Family);

            // ILGPU names no target above sm_80. The driver assembles that PTX for the GPU at hand.
            Assert.Matches($@"\.target sm_{Math.Min(architecture, 80)}\r?\n", ptx);
            Assert.Contains(".maxntid 256, 1, 1", ptx);
            Assert.Equal(0, Ptx.Count(ptx, @"\.extern|call|\.local|atom|\S*\.(f32|approx)"));

            // A shared array that ILGPU could not trace would be reached through slow generic addresses.
            Assert.Equal(0, Ptx.Count(ptx, "cvta"));
            int shared = SharedArray().Matches(ptx).Sum(match => int.Parse(match.Groups[1].Value));
            Assert.InRange(shared, Products.Contains(variant.Kernel) ? 1 : 0, TileSteps.MostSharedBytes);
            Assert.InRange(shared, 0, 48 * 1024);
            if (Products.Contains(variant.Kernel))
            {
                Assert.Equal(16, Ptx.Count(ptx, @"fma\.rn\.f64"));
                Assert.Equal(8, Ptx.Count(ptx, @"ld\.shared"));
                Assert.Equal(0, Ptx.Count(ptx, @"(mul|add|sub)\.f64"));
            }
        });
    }

    /// <summary>The count is a thread's entries, its sums in the substitution, and the logarithm's.</summary>
    [Fact]
    public void TheSmallFactorizationsUpdateNothingAboveTheDiagonal()
    {
        using var compiler = new Ptx(80);
        const int Logarithm = 14;
        Assert.Equal(10 + 4 + Logarithm, Ptx.Count(compiler.Compile(typeof(FactorNeighbours)), @"fma\.rn\.f64"));
        Assert.Equal(36 + 8 + Logarithm, Ptx.Count(compiler.Compile(typeof(FactorManyNeighbours)), @"fma\.rn\.f64"));
    }

    [GeneratedRegex(@"\.shared .*\[(\d+)\];")]
    private static partial Regex SharedArray();
}
