using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Kernels.Gpu;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Commands;

/// <summary>
/// Whole jobs on the first OpenCL device, against the CPU. Opening it compiles every kernel, so all but the test of
/// the commands themselves run their steps on one open device.
/// </summary>
[Collection(Collection)]
public sealed class OpenClTests(ITestOutputHelper output) : IDisposable
{
    public const string Collection = "OpenCL";

    private static readonly Lazy<GpuDevice> Gpu =
        new(() => (GpuDevice)DeviceCatalog.Open(OpenClCatalog.List()[0], 1, default));

    private readonly Workspace work = new Workspace().WithStudy(respondents: 70, blocks: 100);

    /// <summary>A family meets the device in the same way at any ratio, so only one has a plane of nodes.</summary>
    [OpenClTheory]
    [InlineData("exponential")]
    [InlineData("gaussian")]
    [InlineData("powered:1.3")]
    [InlineData("spherical")]
    [InlineData("wave")]
    [InlineData("matern:2.5")]
    [InlineData("matern:0.8")]
    public void FitsPredictionsAndForecastsAgreeWithTheCpu(string family)
    {
        work.Write("points.csv", "e,n,x,g\n0.1,0.2,0.3,a\n0.9,0.4,0.1,b\n1.5,0.7,0.8,c\n");
        foreach (string method in Scale.Of(family == "exponential", true) ? (string[])["grid", "mcmc"] : ["grid"])
        {
            Settings settings = Study($"""
                covariance = "{family}"
                method = "{method}"
                prior = "range~uniform(0.05,0.5)"
                {(family == "exponential" ? "" : "fix = 'ratio=0.3'")}
                draws = 40
                burn-in = 5
                newdata = "points.csv"
                population = "blocks.csv"
                by = ["state", "cd"]
                """);
            work.Run("run @study.toml --device cpu --out @cpu");
            RunSteps(settings, "opencl");
            AssertAgree($"{family}, {method}", "fit/summary.csv", "predictions.csv", "districts.csv");
        }
    }

    /// <summary>The lattice is three ranges, long enough to keep the rank below the number of sites.</summary>
    [OpenClTheory]
    [InlineData("vecchia", "exponential")]
    [InlineData("low-rank", "gaussian")]
    public void TheOtherSolversAgreeWithTheCpu(string solver, string family)
    {
        work.Write("points.csv", "e,n,x,g\n0.1,0.2,0.3,a\n0.9,0.4,0.1,b\n1.5,0.7,0.8,c\n");
        Settings settings = Study($"""
            solver = "{solver}"
            covariance = "{family}"
            prior = "range~grid(0.4,0.6,3)"
            fix = "nugget=0.2,partial_sill=1"
            draws = 40
            newdata = "points.csv"
            population = "blocks.csv"
            by = ["state", "cd"]
            """);
        Assert.Contains($"{solver}, as asked", work.Run("run @study.toml --device cpu --out @cpu").Out);
        RunSteps(settings, "opencl");
        AssertAgree(solver, "fit/summary.csv", "predictions.csv", "districts.csv");
    }

    /// <summary>
    /// A factorization of all 1,108 sites is slow on a CPU's OpenCL, so the range has only three values.
    /// </summary>
    [OpenClReferenceFact]
    public void TheCommandsAgreeWithTheCpuOnTheNewYorkSurvey()
    {
        string[] survey = File.ReadAllLines(ReferenceData.PathOf("classic/NY_subset.csv"));
        File.WriteAllLines(work["new-york.csv"], survey.Take(Scale.Of(300, survey.Length)));
        File.WriteAllLines(work["points.csv"], survey.Take(100));
        string Write(string sampling) => work.Write("study.toml", $"""
            data = "new-york.csv"
            formula = "ideology ~ age + educ + female"
            coords = "eastings,northings"
            prior = "range~grid(5,25,3)"
            fix = "nugget=580,partial_sill=50"
            newdata = "points.csv"
            population = "points.csv"
            size = "weight"
            by = "cd"
            {sampling}
            """);

        Write("draws = 8\nno-report = true");
        work.Run("run @study.toml --device cpu --out @cpu");
        Assert.Contains("Using opencl:", work.Run("run @study.toml --device opencl --out @opencl").Error);
        AssertAgree("New York, grid", "fit/summary.csv", "predictions.csv", "districts.csv");

        Settings chains = StudyFile.Read(Write("method = 'mcmc'\ndraws = 8\nchains = 2\nburn-in = 0"));
        work.Run("run @study.toml --device cpu --out @cpu");
        RunSteps(chains, "opencl");
        AssertAgree("New York, mcmc", "fit/summary.csv", "predictions.csv", "districts.csv");
    }

    /// <summary>For chains and subsamples parameters are fixed, so that nodes are too few to account for it.</summary>
    [OpenClTheory]
    [InlineData("lattice nodes", "method = 'grid'\nprior = ['range~grid(0.1,0.5,8)', 'ratio~grid(0.1,1,8)']")]
    [InlineData("chains", "method = 'mcmc'\nchains = 8\ndraws = 160\nburn-in = 0\nfix = 'nugget=0.2,partial_sill=1'")]
    [InlineData("subsamples", "subsamples = 40\nfraction = 0.9\nfix = 'range=0.3,nugget=0.2,partial_sill=1'")]
    public void ManyGoToALaunch(string what, string options)
    {
        work.WithStudy(respondents: 250);
        (long Batches, long Calls) before = Gpu.Value.Batcher.Started;
        Fit(Study(options));
        (long batches, long calls) = Gpu.Value.Batcher.Started;
        (batches, calls) = (batches - before.Batches, calls - before.Calls);
        output.WriteLine($"Measured: {what}: {calls} factorizations in {batches} batches");
        Assert.InRange(calls, 1.25 * batches, double.MaxValue);
    }

    [OpenClTheory]
    [InlineData(60)]
    [InlineData(140)]
    public void AnIterationMovesTheSameFewBytesAtAnySize(int respondents)
    {
        work.WithStudy(respondents);
        (long Sent, long Received, long Factorizations) Traffic(int draws)
        {
            Settings settings =
                Study($"method = 'mcmc'\ndraws = {draws}\nburn-in = 0\nfix = 'nugget=0.2,partial_sill=1'");
            (long sent, long received, _) = Gpu.Value.Runtime.Traffic.Total;
            FitResult result = Fit(settings);
            return (
                Gpu.Value.Runtime.Traffic.Total.BytesSent - sent,
                Gpu.Value.Runtime.Traffic.Total.BytesReceived - received,
                result.Reports[0].Posterior.Chains.Sum(chain => chain.Factorizations));
        }

        // Whatever a fit moves before its first iteration is the same in both.
        var (shorter, longer) = (Traffic(20), Traffic(60));
        long more = longer.Factorizations - shorter.Factorizations;
        Assert.InRange(more, 20, 40);
        const int Vectors = 5;
        Assert.Equal(56 * more, longer.Sent - shorter.Sent);
        Assert.Equal(8 * (2 + (Vectors * Vectors)) * more, longer.Received - shorter.Received);
    }

    public void Dispose() => work.Dispose();

    private static Engine OnGpu() =>
        new(Gpu.Value, new LocalWorkMap(), new ProgressLog(Streams.Silent, TimeProvider.System), Threads: 2);

    private static FitResult Fit(Settings settings)
    {
        var step = new FitStep(settings, Streams.Silent, default);
        step.Run(OnGpu());
        return step.Result;
    }

    private Settings Study(string options) =>
        StudyFile.Read(
            work.Write("study.toml", $"data = 'survey.csv'\nformula = 'y ~ x + g'\ncoords = 'e,n'\n{options}\n"));

    /// <summary>What <c>krige run</c> does, on the open device.</summary>
    private void RunSteps(Settings settings, string folder)
    {
        Engine engine = OnGpu();
        var fitting = new FitStep(settings, Streams.Silent, default);
        (Design design, SurveyRequest survey) = (fitting.Survey.Design, fitting.Request);
        var forecasting =
            new ForecastStep(settings, Streams.Silent, survey.Coordinates, fitting.Interval, fitting.Sampling.Seed);
        var predicting =
            new PredictStep(settings, Streams.Silent, (survey.Coordinates, survey.LookUp), fitting.Interval);
        using var results = StagedOutput.Folder(work[folder]);
        fitting.Run(engine);
        forecasting.Run(fitting.Result.Fit, design, engine);
        predicting.Run(fitting.Result.Fit, design, engine);
        fitting.Write(engine.Device.Name, name => results.PathOf($"fit/{name}"));
        forecasting.Write(fitting.Result.Fit, engine.Device.Name, results.PathOf);
        predicting.Write(() => fitting.Survey.Source, results.PathOf("predictions.csv"));
        results.Commit();
    }

    /// <summary>Every estimate is within 1e-6 of the CPU's, relative to the larger of itself and its sd.</summary>
    private void AssertAgree(string what, params string[] files)
    {
        double worst = 0;
        foreach (string file in files)
        {
            (Results cpu, Results gpu) = (work.Read($"cpu/{file}"), work.Read($"opencl/{file}"));
            foreach (string column in (string[])["mean", "sd", "lower", "upper"])
            {
                Assert.Equal(cpu[column].Length, gpu[column].Length);
                worst = cpu[column].Zip(gpu[column], cpu["sd"])
                    .Where(each => each.First != each.Second)
                    .Select(each => Math.Abs(each.First - each.Second) / Math.Max(Math.Abs(each.First), each.Third))
                    .Aggregate(worst, Math.Max);
            }
        }

        output.WriteLine($"Measured: {what}: OpenCL is within {worst:0.0e0} of the CPU");
        Assert.True(worst <= 1e-6, $"{what}: {worst}");
    }

    private sealed class OpenClReferenceFactAttribute : FactAttribute
    {
        public OpenClReferenceFactAttribute() => Skip = OpenCl.SkipReason ?? ReferenceData.SkipReason;
    }
}
