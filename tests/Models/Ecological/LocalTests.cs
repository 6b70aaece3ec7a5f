using CsCheck;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;
using static Krige.Hpc.Models.Tests.Ecological.Towns;

namespace Krige.Hpc.Models.Tests.Ecological;

public class LocalTests(ITestOutputHelper log)
{
    [Theory]
    [InlineData(false, false, false, 0.2)]
    [InlineData(false, true, true, 6)]
    [InlineData(true, false, true, 1.2)]
    [InlineData(true, true, false, 12)]
    public void GwrEqualsEquationNine(bool bisquare, bool adaptive, bool weighted, double bandwidth)
    {
        // One unit is so remote that a fixed Gaussian weight leaves it next to nothing but itself.
        Units units = Make(1, 40);
        units.Places!.X[0] = 1.7;
        var smoothing = new Smoothing(bisquare ? Window.Bisquare : Window.Gaussian, adaptive, bandwidth, weighted);
        (Matrix<double> x, Vector<double> t, double[] a) = (Design(units), Vector(units.T), units.Weights(weighted));
        Matrix<double> kernel = Kernel(units, smoothing);
        Matrix<double> Solver(int unit, bool without)
        {
            Matrix<double> root =
                CreateMatrix.Diagonal(Each(40, s => without && s == unit ? 0 : Math.Sqrt(kernel[unit, s])));
            return (root * x).QR().Solve(CreateMatrix.DenseOfMatrix(root));
        }

        Matrix<double>[] solvers = [.. a.Select((_, unit) => Solver(unit, without: false))];
        Matrix<double> hat = CreateMatrix.DenseOfRowVectors(solvers.Select((solver, unit) => x.Row(unit) * solver)),
            noise = CreateMatrix.Diagonal(Each(40, unit => 1 / a[unit]));
        double used = (2 * hat.Trace()) - ((hat * noise * hat.Transpose()).Diagonal() * Vector(a));
        double sigma = Math.Sqrt((t - (hat * t)).PointwisePower(2) * Vector(a) / (40 - used));

        Bandwidth given = Bandwidth.Choose(units, smoothing, Towns.Engine);
        Gwr fit = Gwr.Fit(units, given.Smoother, Towns.Engine);
        AssertClose([used, sigma], [fit.Parameters, fit.Sigma], 1e-9);
        for (int g = 0; g < 2; g++)
        {
            AssertClose(solvers.Select(solver => solver.Row(g) * t), fit.Coefficients[g], 1e-9);
            AssertClose(solvers.Select(s => sigma * Math.Sqrt(s.Row(g) * noise * s.Row(g))), fit.Errors[g], 1e-9);
        }

        Assert.Equal(
            Each(40, unit => a[unit] * Math.Pow(t[unit] - (x.Row(unit) * Solver(unit, without: true) * t), 2)).Sum(),
            given.Scores[bandwidth], 1e-9);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void TheChosenBandwidthIsAsGoodAsAnyOfAFineGrid(bool bisquare, bool adaptive)
    {
        Units units = Make(2, 80);
        var smoothing = new Smoothing(bisquare ? Window.Bisquare : Window.Gaussian, adaptive);
        Bandwidth chosen = Bandwidth.Choose(units, smoothing, Towns.Engine);
        double best = Each(77, k => adaptive ? k + 3 : 0.05 * Math.Pow(1.05, k))
            .Min(h => Gwr.CrossValidate(units, Smoother.At(units, smoothing, h, Towns.Engine)!, Towns.Engine));
        Assert.InRange(chosen.Scores[chosen.Value], 0.99 * best, 1.000001 * best);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PassesEqualPlainRegressionsAndSettle(bool weighted)
    {
        Units units = Make(3, 60);
        var smoothing = new Smoothing(Bandwidth: 0.2, Weighted: weighted);
        Vector<double> t = Vector(units.T), a = Vector(units.Weights(weighted));
        (Matrix<double> x, Matrix<double> root) = (Design(units), CreateMatrix.Diagonal(a.PointwiseSqrt().ToArray()));
        Matrix<double> means = Kernel(units, smoothing).NormalizeRows(1);
        double[] Plain(int passes)
        {
            Vector<double> fit = (root * x).Solve(root * t), term = t;
            for (int pass = 0; pass < passes; pass++)
            {
                term = means * (t - (x * fit.SubVector(0, 2)));
                term -= term * a / a.Sum();
                fit = (root * x.InsertColumn(2, term)).Solve(root * t);
            }

            return [.. fit[0] + (fit[2] * term), .. fit[1] + (fit[2] * term)];
        }

        double[] Ours(int? passes)
        {
            Smoother smoother = Smoother.At(units, smoothing, 0.2, Towns.Engine)!;
            SecondStage stage = new SpatialTerm(units, smoother, smoothing with { Passes = passes }).Fit(units.T)[0];
            return Each(120, k => stage.Rate(k / 60, k % 60));
        }

        AssertClose(Plain(3), Ours(3), 1e-11);
        AssertClose(Plain(60), Ours(null), 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SumsByCellsMissNoUnitWithinReach(bool bisquare)
    {
        Units units = Make(4, 450);
        var smoothing = new Smoothing(bisquare ? Window.Bisquare : Window.Gaussian, true, bisquare ? 30 : 2, true);
        Smoother smoother = Smoother.At(units, smoothing, smoothing.Bandwidth!.Value, Towns.Engine)!;
        AssertClose(Kernel(units, smoothing) * Vector(units.T), smoother.Sums(units.T)[0], 1e-12);
    }

    [Fact]
    public void TheNearestPointIsOnTheLineAndNoOtherIsNearer()
    {
        Gen<double> share = Gen.OneOf(Gen.Const(0.0), Gen.Const(1.0), Gen.Double[0.001, 0.999]);
        Gen.Select(share, share, Gen.Double[-1, 2], Gen.Double[-1, 2]).Sample(
            (x, t, b, w) =>
            {
                (double nearB, double nearW) = Bounds.Nearest(x, t, b, w);
                Assert.True(nearB is >= 0 and <= 1 && nearW is >= 0 and <= 1);
                Assert.Equal(t, (x * nearB) + ((1 - x) * nearW), 1e-12);
                Assert.DoesNotContain(
                    Each(201, k => k / 200.0)
                        .Select(v => x < 0.5 ? (v, (t - (x * v)) / (1 - x)) : ((t - ((1 - x) * v)) / x, v)),
                    p => p is ( >= 0 and <= 1, >= 0 and <= 1)
                        && double.Hypot(p.Item1 - b, p.Item2 - w) < double.Hypot(nearB - b, nearW - w) - 1e-9);
            },
            seed: Seed, threads: 1);
    }

    [Fact]
    public void GwGoodmansIntervalsHoldTheTruthWhereClassicalOnesDoNot()
    {
        const int Cities = 100;
        (double Error, bool Held, bool Classical)[] trials =
        [
            .. Enumerable.Range(0, Cities).Select(city =>
            {
                Units units = Experiment.City(100, 1, city).Units;
                var procedure = new SpatialTerm(units, Smoother.At(units, new(), 1, Towns.Engine)!, new());
                SecondStage stage = procedure.Fit(units.T)[0];
                Estimate ours = GwGoodman.Result(units, procedure, stage, Options(50), Towns.Engine).Overall[0];
                double truth = units.Overall(0, unit => units.Truth![0][unit]);
                return (ours.Mean - truth, !ours.Excludes(truth),
                    Math.Abs(ours.Mean - truth) < 1.645 * GwGoodman.Classical(units, stage, Options(2))[0].Estimate.Sd);
            }),
        ];
        (int held, int classical) = (trials.Count(trial => trial.Held), trials.Count(trial => trial.Classical));
        log.WriteLine($"Measured: of {Cities} 90% intervals, {held} hold the truth, and {classical} classical ones");
        Assert.InRange(held, 0.85 * Cities, 0.98 * Cities);
        Assert.InRange(classical, 0, 0.8 * Cities);
        Assert.InRange(Math.Sqrt(trials.Average(trial => trial.Error * trial.Error)), 0, 0.04);
    }

    /// <summary>Row u is each unit's weight about u, with its own weight included.</summary>
    private static Matrix<double> Kernel(Units units, Smoothing smoothing)
    {
        (Points places, double given, double[] a) =
            (units.Places!, smoothing.Bandwidth!.Value, units.Weights(smoothing.Weighted));
        int[][] near = Neighbours(places, (int)given);
        return CreateMatrix.Dense(units.Count, units.Count, (u, s) =>
        {
            double t =
                places.Distance(u, places, s) / (smoothing.Adaptive ? places.Distance(u, places, near[u][^1]) : given);
            return a[s] * (smoothing.Window == Window.Gaussian
                ? Math.Exp(-t * t)
                : Math.Pow(Math.Max(0, 1 - (t * t)), 2));
        });
    }
}
