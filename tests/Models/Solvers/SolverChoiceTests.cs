using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Tests.Solvers;

public class SolverChoiceTests
{
    private static readonly Correlation Gaussian = new(Family.Gaussian);

    [Fact]
    public void ALongRangeUnderNoiseIsFoundThoughNeighboursCannotSeeIt()
    {
        Respondents survey = Study.Noisy(4500, (x, y) => 0.1 * (x - y));
        FitOptions options = Study.Options(Gaussian, "ratio~uniform(3,4)", "range~uniform(0,5)");
        FitResult chosen = Fitter.Run(survey, options, Study.Engine());
        Assert.Equal(
            (SolverKind.LowRank, SolverReason.Smooth),
            (chosen.Fit.Parts[0].Solver.Kind, chosen.Fit.Parts[0].Solver.Reason));
        Assert.InRange(chosen.Summary.Single(row => row.Variable == "range").Estimate.Lower, 1, 5);

        FitResult misled = Fitter.Run(survey, options with { Solver = new(SolverKind.Vecchia) }, Study.Engine());
        Assert.Contains(
            misled.Warnings, warning => warning.StartsWith("Do not trust this fit", StringComparison.Ordinal));
    }

    [Fact]
    public void ElevenExactNodesAndAPilotGiveThePosteriorOfAWholeLattice()
    {
        KrigingModel model = KrigingModel.Create(
            new Study(8, 900, 2500, 1, Study.Exponential, 0.04, 1, 4).Respondents, Study.Exponential, new([]));
        Engine engine = Study.Engine();
        using var dense = new DenseSolver(model, engine);
        using var pilot = new VecchiaSolver(model, new(model.Sites.Points), 7, engine);
        var guided = new SurfaceSearch(model, engine);
        Estimate[] Moments(Surface surface) =>
            [.. GridSampler.Moments(surface, engine).Select(each => new Estimate(each.Mean, 0, each.Sd, 0, 0))];
        Estimate[] rough = Moments(guided.Guide(pilot, "pilot", null)),
        exact = Moments(new SurfaceSearch(model, engine).Find(dense, "whole"));
        Surface corrected = guided.Find(dense, "few");
        Assert.Equal(11, corrected.Nodes);
        Assert.Contains(rough.Zip(exact), pair => Math.Abs(pair.First.Mean - pair.Second.Mean) > 0.05 * pair.Second.Sd);
        Study.AssertNear(exact, Moments(corrected), 0.01, 0.01);
    }

    [Theory]
    [InlineData(4500, null, "dense, because the exact factorization is affordable")]
    [InlineData(4500, 2.5e8, "vecchia, because dense needs more than --memory")]
    [InlineData(26_000, null, "vecchia, because it is accurate here")]
    [InlineData(41_000, null, "vecchia, because there are too many sites")]
    public void AutoFollowsTheSizeOfTheProblem(int sites, double? memory, string why) => Assert.StartsWith(
        why, Fitter.Plan(
            Study.Noisy(sites, (_, _) => 0), Study.Options(Study.Exponential) with { Solver = new(null, memory) },
            Study.Engine()).Shape.Solver.Why());

    [Fact]
    public void WhatCannotFitInMemoryIsRefusedWithItsSize() => Assert.Matches(
        @"dense fit needs about 1\.\d GiB, and the limit is 954 MiB.*--solver vecchia",
        Assert.Throws<InputException>(() => Fitter.Run(
            Study.Noisy(18_000, (_, _) => 0), Study.Options(Study.Exponential),
            Study.Engine() with { Memory = 1e9 })).Message);

    [Fact]
    public void AStudyAtFixedParametersFactorsOnceAndGetsTheSameDraws()
    {
        Study study = Study.Small();
        (int Loads, double[] Draws) Run(KeptFactor? kept)
        {
            using var device = new CountingDevice(Study.Engine().Device);
            Engine engine = Study.Engine() with { Device = device, Kept = kept };
            Fit fit = study.Fit(["range~fixed(0.2)", "ratio~fixed(1)"], draws: 20, engine: engine).Fit;
            Predictor.Run(fit, () => (study.Respondents.Places, study.Respondents.Design), true, new(), engine);
            double[] draws = Forecaster.Run(fit, () => study.Population, new(), engine)!.Draws.Values;
            return (device.Loads, draws);
        }

        using var slot = new KeptFactor();
        var (apart, together) = (Run(null), Run(slot));
        Assert.Equal((3, 1), (apart.Loads, together.Loads));
        Assert.Equal(apart.Draws, together.Draws);
    }

    private sealed class CountingDevice(IDevice device) : IDevice
    {
        public int Loads { get; private set; }

        public string Name => device.Name;

        public int Concurrency(int order) => 1;

        public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation)
        {
            Loads++;
            return device.Load(sites, noise, vectors, correlation);
        }

        public ILikelihood LoadNeighbours(
            Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours) =>
            device.LoadNeighbours(sites, noise, vectors, correlation, neighbours);

        public Matrix Multiply(Matrix a, Matrix b) => device.Multiply(a, b);

        public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range) =>
            device.CrossProduct(sites, vectors, correlation, range);

        public IGroupMap Fields(Waves waves) => device.Fields(waves);

        public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window) =>
            device.LocalSums(sites, vectors, units, bandwidths, window);

        public Matrix BinPairs(Clumps clumps, double[] edges) => device.BinPairs(clumps, edges);

        public void Dispose() => device.Dispose();
    }
}
