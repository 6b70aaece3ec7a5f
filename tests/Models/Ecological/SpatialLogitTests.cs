using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;
using static Krige.Hpc.Models.Tests.Ecological.Towns;

namespace Krige.Hpc.Models.Tests.Ecological;

public class SpatialLogitTests(ITestOutputHelper log)
{
    /// <summary>With every earlier place as a neighbour, the blocks are exact too.</summary>
    [Theory]
    [InlineData(40, 6, 1.5, 1e-7)]
    [InlineData(130, 129, 1, 1e-7)]
    [InlineData(220, 6, 1, 0.1)]
    public void TheBlocksGiveTheDensePosterior(int count, int neighbours, double power, double tolerance)
    {
        Units units = Make(1, count);
        (units.Places!.X[1], units.Places.Y[1], units.X[2], units.X[3]) = (units.Places.X[0], units.Places.Y[0], 0, 1);
        using var prior = new FieldPrior(units.Places, new(power, neighbours), Towns.Engine);
        Assert.Equal((count - 1, count > FieldPrior.Leaf), (prior.Places.Count, prior.Fronts.Length > 1));
        var model = new LogitModel(units, prior, Towns.Engine);
        Quadratic likelihood = model.Expand(Each(count, u => Math.Log(units.T[u] / (1 - units.T[u]))));
        double[] theta = [-3, 0.5, -4, -0.3];
        var posterior = new FieldPosterior(model, likelihood, theta);

        // Each group's logits, and their weighted sum, which is observed with noise.
        Matrix<double>[] fields = [.. Units.Groups.Select((_, g) => Covariance(model, theta, g) + 1000)];
        Matrix<double>[] shares = [.. Design(units).EnumerateColumns().Select(c => CreateMatrix.Diagonal(c.ToArray()))];
        var total = (fields.Zip(shares, (field, share) => share * field * share).Aggregate((a, b) => a + b)
            + CreateMatrix.Diagonal(Each(count, u => 1 / likelihood.Curvatures[u]))).Cholesky();
        Vector<double> z = Vector(likelihood.Slopes).PointwiseDivide(Vector(likelihood.Curvatures)),
        solved = total.Solve(z);
        double evidence = ((z * Vector(likelihood.Slopes)) - (z * solved) - total.DeterminantLn
            - likelihood.Curvatures.Sum(Math.Log)) / 2;
        Assert.Equal(evidence, posterior.LogEvidence - Math.Log(1000), 5 * tolerance);

        double[] mean = posterior.Unwhiten(new double[model.Size], withMean: true);
        double[][] roots =
            [.. mean.Select((_, k) => posterior.Unwhiten(Each(mean.Length, j => j == k ? 1 : 0), false))];
        foreach ((int g, int unit) in Samples.Spaced(count, 12).Select((unit, k) => (k % 2, unit)))
        {
            Vector<double> across = shares[g] * fields[g].Column(unit);
            double sd = Math.Sqrt(fields[g][unit, unit] - (across * total.Solve(across)));
            Assert.Equal(across * solved, model.GroupLogit(mean, g, unit), tolerance * sd);
            Assert.Equal(
                sd, Math.Sqrt(roots.Sum(root => Math.Pow(model.GroupLogit(root, g, unit), 2))), tolerance * sd);
        }

        Assert.InRange(prior.Divergence(0.3), tolerance < 0.01 ? -1e-8 : 1e-6, tolerance);
    }

    [Fact]
    public void TheChainIsExactEvenWithAWrongPilot()
    {
        // So few people leave a posterior that importance sampling can find, but for its tail of rough fields.
        static bool IsSmooth(double[] theta) => Math.Max(theta[0], theta[2]) < 0;
        var units = new Units(
            "", [0, 1, 0.3, 0.8, 0.1, 0.95], [0.5, 0.25, 0, 0.5, 0.25, 1], [4, 4, 3, 4, 4, 2], Make(2, 6).Places);
        using var prior = new FieldPrior(units.Places!, new(), Towns.Engine);
        var model = new LogitModel(units, prior, Towns.Engine);
        var random = new Random(3);
        List<double> logs = [];
        List<double[]> values = [];
        for (int draw = 0; draw < 1500; draw++)
        {
            double[] theta = Each(4, j => j % 2 == 0 ? -8 * random.NextDouble() : Normal.Sample(random, 0, 1.3));
            double logRatio = model.LogPrior(theta) - Normal.PDFLn(0, 1.3, theta[1]) - Normal.PDFLn(0, 1.3, theta[3]);
            Matrix<double>[] roots = [.. Units.Groups.Select((_, g) => Covariance(model, theta, g).Cholesky().Factor)];
            for (int repeat = 0; repeat < 12; repeat++)
            {
                // Given its field, an intercept is drawn so that the mean logit is near zero.
                double[] levels = Each(2, _ => Normal.Sample(random, 0, 1.5));
                Vector<double>[] fields =
                    [.. roots.Select(root => root * Vector(Each(6, _ => Normal.Sample(random, 0, 1))))];
                double Logit(int g, int u) => levels[g] + fields[g][u] - fields[g].Average();
                double Count(int u) => Binomial.PMFLn(
                    LogitModel.Logistic((units.X[u] * Logit(0, u)) + ((1 - units.X[u]) * Logit(1, u))), (int)units.N[u],
                    (int)(units.N[u] * units.T[u]));
                logs.Add(logRatio + Each(6, Count)
                    .Sum() + Each(2, g => Normal.PDFLn(0, Math.Sqrt(1000), levels[g] - fields[g].Average())
                    - Normal.PDFLn(0, 1.5, levels[g])).Sum());
                values.Add([LogitModel.Logistic(Logit(0, 5)), LogitModel.Logistic(Logit(1, 2)), theta[0], theta[3]]);
            }
        }

        double[] weights = [.. logs];
        Samples.Normalise(weights);
        var pilot = new LogitPilot(
            model.Expand(Each(6, _ => 0.8)),
            Peak.Of([-1, 0, -1, 0], 0, new(4, 4, Each(16, k => k % 5 != 0 ? 0 : k % 2 == 0 ? 0.25 : 0.7))));
        var stream = new RandomStream(1, Purpose.SpatialLogit);
        LogitChain chain = LogitChain.Start(model, pilot, stream);
        double[][] draws =
        [
            .. Enumerable.Range(0, 5000).Select(_ =>
            {
                chain.Iterate(stream);
                double Rate(int g, int u) => LogitModel.Logistic(model.GroupLogit(chain.State(), g, u));
                return IsSmooth(chain.Theta) ? new[] { Rate(0, 5), Rate(1, 2), chain.Theta[0], chain.Theta[3] } : [];
            }).Where(draw => draw is not []),
        ];
        double[] gaps = Each(4, j => (draws.Column(j).Average() - SmallAlgebra.Dot(weights, values.ToArray().Column(j)))
            / Math.Sqrt(Samples.Variance(draws.Column(j))));
        log.WriteLine($"Measured: spatial-logit's chain is within {gaps.Max(Math.Abs):F3} sd of importance sampling");
        AssertClose(new double[4], gaps, 0.15);
    }

    [Fact]
    public void IntervalsCoverSimulatedRates()
    {
        const int Count = 40;
        Score[] scores =
        [
            .. Enumerable.Range(0, 6).SelectMany(seed =>
            {
                (Units town, var random) = (Make(seed, Count), new Random(100 + seed));
                Vector<double> Field(double sd, double range) =>
                    sd * Vector(Each(Count, _ => Normal.Sample(random, 0, 1)))
                    * Study.Correlations(town.Places!, town.Places!, new(Family.Exponential), range)
                        .Cholesky().Factor.Transpose();
                Vector<double>[] logits = [0.8 + Field(0.5, 0.15), Field(0.4, 0.3) - 0.6];
                Units units = town with
                {
                    T = Each(Count, u => Binomial.Sample(
                        random, LogitModel.Logistic((town.X[u] * logits[0][u]) + ((1 - town.X[u]) * logits[1][u])),
                        (int)town.N[u]) / town.N[u]),
                    Truth = [.. logits.Select(group => group.Select(LogitModel.Logistic).ToArray())],
                };
                return Score.Of(units, SpatialLogit.Result(units, Options(150, 1), Towns.Engine));
            }),
        ];
        (double coverage, double error) = (scores.Average(s => s.Coverage), scores.Average(s => s.Rmse));
        log.WriteLine($"Measured: spatial-logit's 90% intervals cover {coverage:P1}, with an rms error of {error:F3}");

        // Neighbours err together, so a few sets can show no more than this. The benchmarks have a larger study.
        Assert.InRange(coverage, 0.8, 0.97);
        Assert.InRange(error, 0, 0.08);
    }

    private static Matrix<double> Covariance(LogitModel model, double[] theta, int group) =>
        model.Variance(theta, group)
        * Study.Correlations(
            model.Units.Places!, model.Units.Places!, model.Prior.Correlation, model.Range(theta, group));
}
