using CsCheck;
using Krige.Hpc.Models.Ecological;
using MathNet.Numerics;
using MathNet.Numerics.Differentiation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static Krige.Hpc.Models.Tests.Ecological.Towns;

namespace Krige.Hpc.Models.Tests.Ecological;

public class SpatialTests
{
    /// <summary>Seven units with unequal, one-way links, and an island.</summary>
    private static readonly int[][] Links = [[1, 2], [0], [0, 1, 3], [4, 5], [3, 0], [2], []];

    [Fact]
    public void NearestNeighboursEqualSortingAll()
    {
        Units units = Make(1, 150);
        Assert.Equal(Neighbours(units.Places!, 5), Nearest.Of(units.Places!, 5, Towns.Engine));
        Assert.All([5, 120], count => Assert.Equal(
            Neighbours(units.Places!, count)
                .Select((near, unit) => units.Places!.Distance(unit, units.Places, near[^1])),
            Nearest.Reach(units.Places!, count, Towns.Engine)));
    }

    [Fact]
    public void TheSparseDeterminantEqualsTheDenseOne() =>
        Gen.Select(Gen.Int, Gen.Int[3, 90], Gen.Int[1, 8], Gen.Double[-0.99, 0.99]).Sample(
            (seed, count, near, rho) =>
            {
                Units units = Make(seed, count);
                int[][] links = [.. Neighbours(units.Places!, near).Select((all, unit) => unit % 7 == 0 ? [] : all)];
                double dense =
                    Math.Log((CreateMatrix.DenseIdentity<double>(count) - (rho * Weights(links))).Determinant());
                Assert.Equal(dense, new Contiguity(units.Places!, links).LogDeterminant(rho), 1e-10);
            },
            seed: Seed, iter: 20, threads: 1);

    [Fact]
    public void MoransMomentsAreThoseOfEveryPermutation()
    {
        Units units = Make(2, Links.Length);
        var moran = new Moran(new(units.Places!, Links));
        double[] all = [.. Permutations(units.T).Select(moran.Statistic)];
        SpatialTest test = moran.UnderRandomisation("", units.T);
        AssertClose([all.Mean(), all.PopulationVariance()], [test.Expectation, test.Variance], 1e-12);
    }

    [Fact]
    public void LocalGIsTheZScoreAmongPermutationsOfTheOtherUnits()
    {
        Units units = Make(3, Links.Length);
        double[] expected = Each(Links.Length, unit =>
        {
            double[] sums =
            [
                .. Permutations([.. units.T.Where((_, other) => other != unit)])
                .Select(o => o.Take(Links[unit].Length).Sum()),
            ];
            return (Links[unit].Sum(other => units.T[other]) - sums.Mean()) / sums.PopulationStandardDeviation();
        });
        AssertClose(expected, LocalG.Of(new(units.Places!, Links), units.T), 1e-10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnAutoregressionIsAtTheTopOfItsDenseLikelihoodWithItsCurvature(bool inError)
    {
        Units units = Make(4, 50);
        int[][] links = Neighbours(units.Places!, 4);
        (Matrix<double> w, Matrix<double> x, Vector<double> t) = (Weights(links), Design(units), Vector(units.T));
        double LogLikelihood(double[] p)
        {
            Matrix<double> filter = CreateMatrix.DenseIdentity<double>(units.Count) - (p[2] * w);
            Vector<double> mean = x * Vector(p[..2]), noise = (filter * t) - (inError ? filter * mean : mean);
            return Math.Log(filter.Determinant()) + noise.Sum(
                e => MathNet.Numerics.Distributions.Normal.PDFLn(0, p[3], e));
        }

        Autoregression fit = Autoregression.Fit(units, new(units.Places!, links), inError, 0.9);
        Parameter[] found = [.. "beta_b beta_w rho sigma".Split(' ').Select(fit.Parameters.Named)];
        double[] top = [.. found.Select(p => p.Estimate.Mean)];
        var differences = new NumericalDerivative { StepType = StepType.Absolute, StepSize = 1e-4 };
        Matrix<double> covariance = -CreateMatrix.Dense(
            4, 4, (i, j) => differences.EvaluateMixedPartialDerivative(LogLikelihood, top, [i, j], 2)).Inverse();
        Assert.Equal(LogLikelihood(top), fit.Parameters.Named("log_likelihood").Estimate.Mean, 1e-9);
        AssertClose(new double[3], Each(3, j => differences.EvaluatePartialDerivative(LogLikelihood, top, j, 1)), 1e-4);
        AssertClose(Each(3, j => Math.Sqrt(covariance[j, j])), found[..3].Select(p => p.Estimate.Sd), 1e-5);

        if (!inError)
        {
            Vector<double> slope = Vector([1 / (1 - top[2]), 0, top[0] / Math.Pow(1 - top[2], 2), 0]);
            var total = fit.Parameters.Named("total_b").Estimate;
            AssertClose([top[0] / (1 - top[2]), Math.Sqrt(slope * covariance * slope)], [total.Mean, total.Sd], 1e-5);
        }

        Vector<double> plain = x.Solve(t);
        double sigma = (t - (x * plain)).L2Norm() / Math.Sqrt(units.Count);
        Assert.Equal(2 * (LogLikelihood(top) - LogLikelihood([.. plain, 0, sigma])), fit.Test.Statistic, 1e-8);
        Assert.Equal(1, SpecialFunctions.GammaUpperRegularized(0.5, fit.Test.Statistic / 2) / fit.Test.P, 1e-8);
    }

    [Fact]
    public void TheTestsFindAWaveAndKeepTheirSizeWithoutOne()
    {
        static SpatialTest[] Test(Units units) => Structure.Find(
            units, Smoother.At(units, new(), 0.25, Towns.Engine)!, Options(2) with { Tests = new(5, 39) },
            Towns.Engine).Tests;
        Assert.All(
            Test(Make(5, 120)).Where(test => test.Variable == "residual"), test => Assert.InRange(test.P, 0, 0.025));

        // The mean of 60 uniform p-values has an sd of 0.037.
        SpatialTest[] idle = [.. Enumerable.Range(0, 60).SelectMany(seed => Test(Make(seed, 30, wave: 0)))];
        Assert.Equal(60 * 12, idle.Length);
        Assert.All(
            idle.GroupBy(test => (test.Test, test.Variable)),
            same => Assert.InRange(same.Average(t => t.P), 0.37, 0.63));
    }

    private static IEnumerable<double[]> Permutations(double[] values) => values is [_]
        ? [values]
        : values.SelectMany((first, i) =>
            Permutations([.. values[..i], .. values[(i + 1)..]]).Select(rest => (double[])[first, .. rest]));
}
