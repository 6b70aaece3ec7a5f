using Krige.Hpc.Models.Diagnostics;

namespace Krige.Hpc.Models.Tests.Diagnostics;

public class ChainTestTests
{
    /// <summary>
    /// From posterior 1.4.0: rhat, ess_bulk and ess_tail. From coda 0.19-4, for the first chain: geweke.diag at 0.25
    /// and 0.4, and heidel.diag's p-value, start and half-width at 0.1.
    /// </summary>
    [Theory]
    [InlineData(7, 2, 0, 0,
        new[] { 1.00033711, 6, double.NaN, -0.232038879, 0.715294513, 1, 0.177581942 })]
    [InlineData(21, 4, 0.3, 0,
        new[] { 1.13728963, 29.5991024, 61.1464968, 2.96825197, 0.10068019, 6, 0.233633966 })]
    [InlineData(61, 3, 0.5, 0.2,
        new[] { 1.00433332, 73.8712821, 91.9665354, 0.603661165, 0.671448587, 1, 0.217852196 })]
    [InlineData(141, 1, -0.6, 0.1,
        new[] { 1.02285726, 300.457925, 116.640235, 1.73339322, 0.191679871, 16, 0.0332948147 })]
    [InlineData(1003, 2, 0.8, 0.25,
        new[] { 1.02821101, 217.583295, 413.281787, 2.65810434, 0.149282256, 102, 0.0903279968 })]
    [InlineData(9001, 2, 0.9999, 0,
        new[] { 1.54626966, 3.57496547, 12.1367109, -2.70290625, 0.381431701, 902, 3.51020545 })]
    public void OddLengthsEqualR(int length, int count, double memory, double lift, double[] expected)
    {
        double[][] chains = [.. Enumerable.Range(1, count).Select(k => Chain(length, 12345 * k, memory, lift))];
        (Convergence whole, HeidelbergerWelch heidel) = (Convergence.Of(chains), HeidelbergerWelch.Of(chains[0], 0.1));
        Assert.Equal(
            expected,
            [whole.Rhat, whole.BulkEss, whole.TailEss, Geweke.Of(chains[0], 0.25, 0.4).Z, heidel.P, heidel.Start,
                heidel.HalfWidth],
            (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-7 * Math.Max(1, Math.Abs(a)));
    }

    [Fact]
    public void TheTestsDoNotDependOnTheUnit()
    {
        double[] chain = Chain(200, 1, 0.5, 0.1), tiny = [.. chain.Select(value => 1e-12 * value)];
        Assert.Equal(Geweke.Of(chain, 0.1, 0.5).Z, Geweke.Of(tiny, 0.1, 0.5).Z, 1e-9);
        Assert.Equal(HeidelbergerWelch.Of(chain, 0.05).P, HeidelbergerWelch.Of(tiny, 0.05).P, 1e-9);
    }

    /// <summary>The limit of the statistic has a mean of 1/6, and a second moment of 1/20.</summary>
    [Fact]
    public void TheTailFallsAllTheWayAndHasTheRightMoments()
    {
        const double Step = 0.002;
        (double At, double Tail)[] points =
            [.. Enumerable.Range(0, 2500).Select(i => (i + 0.5) * Step).Select(at => (at, HeidelbergerWelch.Tail(at)))];
        Assert.Equal(1.0 / 6, Step * points.Sum(point => point.Tail), 1e-6);
        Assert.Equal(1.0 / 20, Step * points.Sum(point => 2 * point.At * point.Tail), 1e-6);
        Assert.InRange(HeidelbergerWelch.Tail(31), 1e-69, 1e-66);
        Assert.Equal(0, HeidelbergerWelch.Tail(978));
    }

    [Fact]
    public void AChainThatSticksFails()
    {
        HeidelbergerWelch test = HeidelbergerWelch.Of([.. Chain(48, 1, 0, 0), .. new double[52]], 0.05);
        Assert.Equal((0, double.NaN), (test.P, test.Start));
    }

    /// <summary>An autoregression, lifted in its first quarter, from a generator that R can repeat exactly.</summary>
    private static double[] Chain(int length, long state, double memory, double lift)
    {
        double x = 0;
        return
        [
            .. Enumerable.Range(1, length).Select(i =>
                (x = (memory * x) + ((state = state * 48271 % int.MaxValue) / (double)int.MaxValue) - 0.5)
                    + (4 * i <= length ? lift : 0)),
        ];
    }
}
