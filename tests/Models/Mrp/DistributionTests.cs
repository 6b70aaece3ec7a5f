using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Tests.Mrp;

public sealed class DistributionTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, -1.1)]
    [InlineData(1, 2.59)]
    [InlineData(1, 2.61)]
    [InlineData(3, 6)]
    [InlineData(1, -300)]
    public void PolyaGammaDrawsHaveTheKnownLaplaceTransform(int trials, double eta)
    {
        const int Draws = 200_000;
        var random = new RandomStream(3, Purpose.MrpChain);
        double[] draws = [.. Enumerable.Range(0, Draws).Select(_ => PolyaGamma.Draw(trials, eta, random))];
        double Transform(double t) =>
            Math.Pow(Math.Cosh(eta / 2) / Math.Cosh(Math.Sqrt((eta * eta / 4) + (t / 2))), trials);
        foreach (double t in new[] { 0.1, 1, 5 }.Select(multiple => multiple / draws.Average()))
        {
            double error = Math.Sqrt((Transform(2 * t) - Math.Pow(Transform(t), 2)) / Draws);
            Assert.Equal(Transform(t), draws.Average(omega => Math.Exp(-t * omega)), 4 * error);
        }
    }

    [Theory]
    [InlineData("uniform(0.5,3)")]
    [InlineData("normal(0,2)")]
    [InlineData("gamma(2,3)")]
    [InlineData("invgamma(3,2)")]
    [InlineData("lognormal(-1,0.5)")]
    public void WithNoDataASliceDrawsFromThePriorWhateverItsGuess(string prior)
    {
        const int Draws = 4000, Thin = 5;
        Func<double, double> cdf = prior.Split('(')[0] switch
        {
            "uniform" => s => (s - 0.5) / 2.5,
            "normal" => s => (2 * Normal.CDF(0, 2, s)) - 1,
            "gamma" => s => Gamma.CDF(2, 3, s),
            "invgamma" => s => InverseGamma.CDF(3, 2, s),
            _ => s => LogNormal.CDF(-1, 0.5, s),
        };
        var random = new RandomStream(5, Purpose.MrpChain);
        var slice = new SdSlice(SdPrior.Of(Distribution.Parse(prior, ""))!, Centre: 1.5, Scale: 0.7);
        double sd = slice.Start(random);
        double[] draws = [.. Enumerable.Range(0, Draws * Thin).Select(_ => sd = slice.Step(sd, _ => 0, random))];

        // Kolmogorov's statistic passes 1.95 once in a thousand.
        double gap =
            draws.Where((_, i) => i % Thin == 0).Order().Select((s, i) => Math.Abs(cdf(s) - ((i + 0.5) / Draws))).Max();
        Assert.InRange(gap * Math.Sqrt(Draws), 0, 1.95);
    }
}
