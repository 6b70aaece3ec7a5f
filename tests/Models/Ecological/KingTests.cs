using CsCheck;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using Xunit.Abstractions;
using static Krige.Hpc.Models.Tests.Ecological.Towns;

namespace Krige.Hpc.Models.Tests.Ecological;

public class KingTests(ITestOutputHelper log)
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 128);

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(-0.3, 0.4)]
    [InlineData(0.5, 3)]
    [InlineData(-9, -7)]
    [InlineData(34.99, 35.02)]
    [InlineData(60, 60.5)]
    public void ATruncatedNormalHasTheMassMomentsAndDrawsOfItsDensity(double low, double high)
    {
        double[] z = Each(Rule.Order, i => low + ((high - low) * Rule.Abscissas[i]));
        double[] weights = Each(z.Length, i => Normal.PDFLn(0, 1, z[i]) + Math.Log((high - low) * Rule.Weights[i]));
        double logMass = Samples.Normalise(weights), mean = SmallAlgebra.Dot(weights, z);
        double variance = SmallAlgebra.Dot(weights, Each(z.Length, i => Math.Pow(z[i] - mean, 2)));
        (double ourMean, double ourVariance) = TruncatedNormal.Moments(low, high, logMass);
        AssertClose([logMass, mean, variance], [TruncatedNormal.LogMass(low, high), ourMean, ourVariance], 1e-8);

        var random = new RandomStream(1, Purpose.KingDraws);
        double[] draws = Each(40_000, _ => TruncatedNormal.Draw(low, high, random));
        Assert.Equal(mean, Samples.Mean(draws), 4 * Math.Sqrt(variance / draws.Length));
        Assert.Equal(variance, Samples.Variance(draws), 0.05 * variance);
    }

    [Fact]
    public void ARectanglesMassIsTheDoubleIntegralHoweverSmall() =>
        Gen.Select(Gen.Double[-9, 5], Gen.Double[-9, 5], Gen.Double[0.5, 8], Gen.Double[-2, 2]).Sample(
            (h, k, side, artanh) =>
            {
                double rho = Math.Tanh(artanh), root = Math.Sqrt(1 - (rho * rho));
                (double[] at, double[] weights) = (Rule.Abscissas, Rule.Weights);
                double[] logs = Each(at.Length * at.Length, n =>
                {
                    (int i, int j) = Math.DivRem(n, at.Length);
                    double u = h + (side * at[i]), v = (k + (side * at[j]) - (rho * u)) / root;
                    return Math.Log(side * side * weights[i] * weights[j] / (2 * Math.PI * root))
                        - (((u * u) + (v * v)) / 2);
                });
                Assert.Equal(Samples.Normalise(logs), new Rectangle(artanh).LogMass(h, h + side, k, k + side), 1e-7);
            },
            seed: Seed, iter: 30, threads: 1);

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(0.8)]
    [InlineData(1)]
    public void AUnitsLikelihoodIsADensityOfT(double x)
    {
        // With these priors all that is left is the likelihood. It has kinks where T is X or 1 − X.
        var flat = new KingPrior(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        double Density(double t)
        {
            var model = new KingModel(new("", [x], [t], [1], null), flat, []);
            return Math.Exp(model.LogPosterior(model.Phi(new(0.9, -0.1, 0.3, 0.4, 0.6)), inLogs: false));
        }

        double[] cuts = [.. new[] { 0, x, 1 - x, 1 }.Distinct().Order()];
        Assert.Equal(
            1, cuts.Zip(cuts[1..], (from, to) => GaussLegendreRule.Integrate(Density, from, to, 32)).Sum(), 1e-9);
    }

    [Fact]
    public void UnitsWithNoOutcomeDoNotDrawThePosteriorOntoTheirCorner()
    {
        // Group w could have no outcome in any unit, and a third of the units have none at all.
        Units town = Make(2, 30);
        Units units = town with { T = Each(30, u => u % 3 == 0 ? 0 : town.X[u] * town.T[u]) };
        var model = new KingModel(units, new(), []);
        double At(double sd) => model.LogPosterior(model.Phi(new(0.4, 0, 0.3, sd, 0)), inLogs: true);
        Assert.InRange(At(1e-5) - At(1e-4), -2.4, -2.2);

        double[][] means = King.Means(model, model.Phi(new(0.4, 0.1, 0.3, 0.1, 0)));
        Assert.Equal((0, 0), (means[0][3], means[1][3]));
    }

    [Fact]
    public void TheGradientIsThatOfTheDensity()
    {
        Units units = WithEdges(Make(1, 20));
        var model = new KingModel(units, new(Slope: 0.3), [(0, "", units.Places!.X), (1, "", units.Places.Y)]);
        Gen.Select(Gen.Double[-1, 1].Array[7], Gen.Bool).Sample(
            (p, inLogs) =>
            {
                double[] phi = [3 * p[0], 3 * p[1], p[2] - 1, p[3] - 1, p[4], p[5] / 5, p[6] / 5],
                    gradient = new double[7];
                model.LogPosterior(phi, inLogs, gradient);
                double Moved(int j, double by) => model.LogPosterior(Each(7, i => phi[i] + (i == j ? by : 0)), inLogs);
                AssertClose(Each(7, j => (Moved(j, 1e-5) - Moved(j, -1e-5)) / 2e-5), gradient, 1e-3);
            },
            seed: Seed, iter: 20, threads: 1);
    }

    [Fact]
    public void SimulatedRatesAndASlopeAreRecoveredOnTheLines()
    {
        const int Count = 400;
        var random = new Random(5);
        double[] x = Each(Count, _ => random.NextDouble()), z = Each(Count, _ => 10 * random.NextDouble());
        (x[0], x[1]) = (0, 1);
        (double B, double W)[] rates =
        [
            .. z.Select(own =>
                Enumerable.Range(0, 1000).Select(_ => (U: Normal.Sample(random, 0, 1), V: Normal.Sample(random, 0, 1)))
                .Select(e => (0.85 + (0.03 * (own - 5)) + (0.15 * e.U), 0.2 + (0.2 * ((0.5 * e.U) + (0.866 * e.V)))))
                .First(pair => pair is ( > 0 and < 1, > 0 and < 1))),
        ];
        var units = new Units(
            "", x, Each(Count, u => (x[u] * rates[u].B) + ((1 - x[u]) * rates[u].W)), Each(Count, _ => 100), null)
        {
            Covariates = new Dictionary<string, double[]> { ["z"] = z },
            Truth = [Each(Count, u => rates[u].B), Each(Count, u => rates[u].W)],
        };
        MethodResult result = King.Result(
            units, null, Options(160) with { King = new(3) { Covariates = [["z"], []] } }, Towns.Engine);
        Assert.All(
            "mean_b mean_w sd_b sd_w rho slope_b[z]".Split(' ').Zip([0.85, 0.2, 0.15, 0.2, 0.5, 0.03]),
            each => Assert.Equal(each.Second, result.Parameters.Named(each.First).Estimate.Mean,
                3 * result.Parameters.Named(each.First).Estimate.Sd));
        Assert.All(Score.Of(units, result), score =>
        {
            Assert.InRange(score.Coverage, 0.84, 0.95);
            Assert.Equal(0, score.Error, 3 * score.Estimate.Sd);
        });
        Assert.DoesNotContain(Enumerable.Range(0, Count), u => result.Draws!.Of(u) is [var b, var w] && !b.Zip(w).All(
            p => p is ( >= 0 and <= 1, >= 0 and <= 1)
                && Math.Abs((x[u] * p.First) + ((1 - x[u]) * p.Second) - units.T[u]) < 1e-12));
    }

    [Fact]
    public void TheChainAgreesWithImportanceSamplingFromThePrior()
    {
        // Six units leave a posterior near enough to the prior, and far from normal.
        var model = new KingModel(
            new("", [0.5, 0.55, 0.6, 0.6, 0.65, 0.7], [0.2, 0.5, 0.35, 0.7, 0.45, 0.6], new double[6], null), new(),
            []);
        var random = new Random(1);
        double[][] phis =
        [
            .. Enumerable.Range(0, 25_000).Select(_ => new[]
            {
                Normal.Sample(random, 0, 3), Normal.Sample(random, 0, 3), Math.Log(Exponential.Sample(random, 2.5)),
                Math.Log(Exponential.Sample(random, 2.5)), Normal.Sample(random, 0, 0.55),
            }),
        ];
        double[] weights =
        [
            .. phis.Select(p =>
                model.LogPosterior(p, inLogs: false) - Normal.PDFLn(0, 3, p[0]) - Normal.PDFLn(0, 3, p[1])
                + (2.5 * (Math.Exp(p[2]) + Math.Exp(p[3]))) - Normal.PDFLn(0, 0.55, p[4])),
        ];
        Samples.Normalise(weights);
        double[][] natural = Array.ConvertAll(phis, model.Natural), draws =
        [
            .. KingChain.Run(
                model, new(KingModes.Find(model, "", 2, 1, Towns.Engine)), Options(4000, 1).Sampling, 0,
                new(1, Purpose.KingDraws)).Chunk(5).Select(model.Natural),
        ];
        double[] gaps = Each(5, j => (draws.Column(j).Average() - SmallAlgebra.Dot(weights, natural.Column(j)))
            / Math.Sqrt(Samples.Variance(draws.Column(j))));
        log.WriteLine($"Measured: King's chain is within {gaps.Max(Math.Abs):F3} sd of importance sampling");
        AssertClose(new double[5], gaps, 0.15);
    }

    [Fact]
    public void SeveralStartsFindModesThatOneMisses()
    {
        // In this city of the paper's design, Goodman's rates lead to a false mode.
        var model = new KingModel(Experiment.City(100, 1, 35).Units, new(), []);
        Peak only = Assert.Single(KingModes.Find(model, "", 1, 1, Towns.Engine));
        Peak[] found = KingModes.Find(model, "", 6, 1, Towns.Engine);
        Assert.InRange(found[0].Height - only.Height, 2, 100);
        Assert.Single(found, peak => peak.SquaredDistance(only.At) < 0.01);
    }

    private static Units WithEdges(Units units) =>
        units with { X = [0, 1, 0, .. units.X[3..]], T = [0.4, 0.6, 1, 0, 1, .. units.T[5..]] };
}
