using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Tests.Kriging;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Krige.Hpc.Models.Tests.Forecasting;

public class ForecasterTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("exponential", 0.2, 0.5)]
    [InlineData("spherical", 0.5, 0.5)]
    [InlineData("exponential", 3, 0.001)]
    [InlineData("gaussian", 1, 1e-5)] // The data fix all but a millionth of the field's variance.
    public void JointDrawsFollowEquationThree(string family, double range, double nugget)
    {
        const int Draws = 10_000;
        Correlation correlation = Covariances.Parse(family);
        Study study = Study.Small();
        Fit fit = study.Fit(
            [$"range~fixed({range})", "partial_sill~fixed(1.5)", $"nugget~fixed({nugget})"], draws: 4,
            correlation: correlation).Fit;
        DistrictForecast forecast =
            Forecaster.Run(fit, () => study.Population, new(Draws, Exact: true), Study.Engine())!;

        var dense = new DensePosterior(study.Respondents, correlation, range, 1.5, nugget);
        Points units = study.Population.Places.ToPoints();
        Matrix<double> cross =
            1.5 * study.Shares * Study.Correlations(units, study.Respondents.Places, correlation, range);
        Matrix<double> weights = dense.Factor.Solve(cross.Transpose()).Transpose(),
        rows = Study.Dense(new(9, 2, study.Population.DistrictRows));
        Matrix<double> left = rows - (weights * Study.Dense(study.Respondents.Design));
        Vector<double> mean = (rows * dense.Mean) + (weights * dense.Residuals);
        Matrix<double> covariance =
            (1.5 * study.Shares * Study.Correlations(units, units, correlation, range) * study.Shares.Transpose())
            - (weights * cross.Transpose()) + (left * dense.Covariance * left.Transpose());

        double[][] scores = [.. Enumerable.Range(0, 9).Select(
            d => forecast.Draws.Row(d).ToArray().Select(x => (x - mean[d]) / Math.Sqrt(covariance[d, d])).ToArray())];
        for (int d = 0; d < 9; d++)
        {
            Assert.Equal(mean[d], forecast.Estimates[d].Mean, 1e-6);
            Assert.Equal(1, forecast.Estimates[d].Sd / Math.Sqrt(covariance[d, d]), 1e-6);
            Assert.Equal(0, scores[d].Average(), 4 / Math.Sqrt(Draws));
            Assert.InRange(scores[d].Average(z => Math.Pow(z, 4)), 2.6, 3.6);
            for (int e = 0; e <= d; e++)
            {
                Assert.Equal(
                    covariance[d, e] / Math.Sqrt(covariance[d, d] * covariance[e, e]),
                    SmallAlgebra.Dot(scores[d], scores[e]) / Draws, 0.055);
            }
        }
    }

    [Fact]
    public void TheRuleKeepsThePromiseAgainstEachDrawsOwnPoint()
    {
        (int draws, double tolerance) = Scale.Of((3000, 0.04), (12_000, 0.02));
        Study study = Study.Small(4);
        Fit fit = study.Fit([], draws: draws).Fit;
        DistrictForecast quick = Forecaster.Run(fit, () => study.Population, new(), Study.Engine())!;
        DistrictForecast exact = Forecaster.Run(fit, () => study.Population, new(Exact: true), Study.Engine())!;
        Assert.True(quick.Method.Check!.Value.Settled);
        Assert.InRange(quick.Method.Points, 9, 60);
        Assert.Equal(draws, exact.Method.Points);
        foreach ((Estimate a, Estimate b) in quick.Estimates.Zip(exact.Estimates))
        {
            Assert.Equal(b.Mean, a.Mean, tolerance * b.Sd);
            Assert.Equal(b.Sd, a.Sd, tolerance * b.Sd);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PredictionsFromDrawsAgreeWithTheClosedForm(bool withNugget)
    {
        Study study = Study.Small(6);
        Fit fit = study.Fit([], draws: 4000).Fit;
        Prediction Predict(bool exact) =>
            Predictor.Run(
                fit, () => (study.Respondents.Places, study.Respondents.Design), withNugget, new(Exact: exact),
                Study.Engine())!;
        (Prediction closed, Prediction drawn) = (Predict(false), Predict(true));
        Assert.Equal((true, false), (closed.Method.ClosedForm, drawn.Method.ClosedForm));
        foreach ((Estimate a, Estimate b) in closed.Estimates.Zip(drawn.Estimates))
        {
            Assert.Equal(a.Mean, b.Mean, 0.03 * a.Sd);
            Assert.Equal(a.Sd, b.Sd, 0.05 * a.Sd);
            Assert.Equal(a.Median, b.Median, 0.08 * a.Sd);
            Assert.Equal(a.Lower, b.Lower, 0.15 * a.Sd);
            Assert.Equal(a.Upper, b.Upper, 0.15 * a.Sd);
        }
    }

    [Fact]
    public void NinetyPercentIntervalsCoverTheTruthOverManyStudies()
    {
        const int Side = 4;
        (int studies, double margin) = Scale.Of((50, 0.05), (200, 0.03));
        (int A, int B)[] neighbours =
        [
            .. Enumerable.Range(0, Side * Side).Where(d => d % Side < Side - 1).Select(d => (d, d + 1)),
            .. Enumerable.Range(0, Side * (Side - 1)).Select(d => (d, d + Side)),
        ];
        static bool Holds(Estimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;
        (double Values, double Differences)[] coverage = Study.Engine().Select(studies, seed =>
        {
            // Ranges from a third of a district to two districts; from as much signal as noise to a fifth of it.
            var study =
                new Study(seed, 150, 400, Side, Study.Exponential, 0.08 + (0.1 * (seed % 5)), 1, 1 + (seed / 5 % 5));
            Engine engine = Study.Engine(1);
            DistrictForecast forecast = Forecaster.Run(
                study.Fit([], draws: 400, engine: engine, seed: seed).Fit, () => study.Population, new(), engine)!;
            Estimate Difference(int a, int b) => Estimate.OfDraws(
                [.. Enumerable.Range(0, 400).Select(j => forecast.Draws[a, j] - forecast.Draws[b, j])], 0.9);
            return (
                forecast.Estimates.Zip(study.Truth, Holds).Average(held => held ? 1.0 : 0),
                neighbours.Average(
                    pair => Holds(Difference(pair.A, pair.B), study.Truth[pair.A] - study.Truth[pair.B]) ? 1.0 : 0));
        });
        (double values, double differences) =
            (coverage.Average(each => each.Values), coverage.Average(each => each.Differences));
        output.WriteLine(
            $"Measured: coverage of district values {values:F4}, of neighbours' differences {differences:F4}");
        Assert.Equal(0.9, values, margin);
        Assert.Equal(0.9, differences, margin);
    }
}
