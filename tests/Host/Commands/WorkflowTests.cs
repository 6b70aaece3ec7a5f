using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Commands;

public sealed class WorkflowTests : IDisposable
{
    private const string Fit = "fit @survey.csv --formula y~x+g --coords e,n",
    Forecast = "--population @blocks.csv --by state,cd";

    private readonly Workspace work = new Workspace().WithStudy();

    [Theory]
    [InlineData("--method grid")]
    [InlineData("--method mcmc --draws 200 --prior krige")]
    [InlineData("--subsamples 3 --fraction 0.4 --draws 200")]
    public void BytesDoNotDependOnTheThreads(string options)
    {
        work.WithStudy(respondents: Scale.Of(110, 250), blocks: 9000);
        foreach (int threads in new[] { 1, 5 })
        {
            work.Run($"{Fit} {options} --threads {threads} --out @{threads}");
            work.Run($"forecast @{threads} {Forecast} --threads {threads} --out @{threads}");
            work.Run($"predict @{threads} --threads {threads} --exact --draws 30 --out @{threads}/fitted.csv");
            work.AssertSameFiles(
                "1", $"{threads}", "summary.csv", "draws.arrow", "districts.csv", "district_draws.arrow", "fitted.csv");
        }

        work.Run($"{Fit} {options} --seed 2 --out @other");
        Assert.NotEqual(work.Read("1/summary.csv")["median"], work.Read("other/summary.csv")["median"]);
    }

    [Fact]
    public void AFitFolderNeedsNoOtherFile()
    {
        Outcome fit = work.Run($"{Fit} --method mcmc --draws 202 --out @fit");
        Assert.Matches(@"acceptance rates \d+(\.\d)?% \(surface\)", fit.Out);
        Assert.Matches(@"rhat +ess_bulk +ess_tail", fit.Out);
        IReadOnlyList<string?> outcomes = work.Read("survey.csv").Texts("y");
        File.Delete(work["survey.csv"]);
        Directory.Move(work["fit"], work["moved"]);

        work.Run("predict @moved --out @fitted.csv");
        Assert.Equal(
            ["y", "x", "g", "e", "n", "mean", "median", "sd", "lower", "upper"], work.Read("fitted.csv").Names);
        Assert.Equal(outcomes, work.Read("fitted.csv").Texts("y"));

        Results summary = work.Read("moved/summary.csv");
        var draws = new ArrowTable(work["moved/draws.arrow"]);
        string[] variables = ["nugget", "partial_sill", "ratio", "range", "decay", "beta[(Intercept)]", "beta[x]",
            "beta[g=b]", "beta[g=c]"];
        Assert.Equal(
            ["variable", "mean", "median", "sd", "lower", "upper", "rhat", "ess_bulk", "ess_tail"], summary.Names);
        Assert.Equal(variables, summary.Texts("variable"));
        Assert.Equal([.. variables, ".chain", ".iteration", ".draw"], draws.Names);
        Assert.Equal([51, 51, 50, 50], draws.Integers(".chain").CountBy(chain => chain).Select(chain => chain.Value));
        Assert.Equal(summary["range", "mean"], draws.Doubles("range").Average(), 1e-12);
    }

    [Fact]
    public void DistrictDrawsAreJointAcrossLevels()
    {
        File.AppendAllText(work["blocks.csv"], "0.5,0.5,0,0.1,1,1,1,00,empty\n");
        work.Run($"{Fit} --draws 100 --out @fit");
        Assert.Contains(
            "no people, so their estimates are blank: 'cd empty'",
            work.Run($"forecast @fit {Forecast} --out @out").Error);
        Results districts = work.Read("out/districts.csv");
        var draws = new ArrowTable(work["out/district_draws.arrow"]);
        Assert.Equal(
            ["level", "district", "population", "mean", "sd", "lower", "upper", "within_variance"], districts.Names);
        Assert.Equal(districts["sd"][0], Math.Sqrt(Samples.Variance(draws.Doubles("state[00]"))), 1e-12);
        Assert.True(double.IsNaN(districts["mean"][^1]));

        // In every draw, a state is the population-weighted mean of its own districts.
        var inside = districts.Texts("district").Zip(districts["population"])
            .Where(d => d.First is ['0', '0' or '1', _]).ToList();
        foreach ((int j, double state) in draws.Doubles("state[00]").Index())
        {
            Assert.Equal(
                state, inside.Sum(d => d.Second * draws.Doubles($"cd[{d.First}]")[j]) / districts["population"][0],
                1e-12);
        }
    }

    [Fact]
    public void NewPointsKeepEveryRowAndColumn()
    {
        work.Write("new.csv", "id,mean,x,g,e,n\n007,1,0.5,a,0.2,0.2\n008,2,,a,0.2,0.2\n009,3,0.5,a,0.2,0.2\n");
        work.Run($"{Fit} --fix range=0.3,partial_sill=1,nugget=0.2 --out @fit");
        Assert.Contains("no prediction for 1 of 3 rows", work.Run("predict @fit @new.csv --out @observed.csv").Error);
        work.Run("predict @fit @new.csv --target surface --out @surface.csv");
        Results observed = work.Read("observed.csv"), surface = work.Read("surface.csv");
        Assert.Equal(["007", "008", "009"], observed.Texts("id"));
        Assert.Equal([1, 2, 3], observed["input_mean"]);
        Assert.Equal([surface["mean"][0], double.NaN, surface["mean"][0]], observed["mean"]);
        Assert.Equal(0.2, Math.Pow(observed["sd"][0], 2) - Math.Pow(surface["sd"][0], 2), 1e-12);
    }

    [Fact]
    public void WithNoNuggetPredictionsPassThroughTheData()
    {
        work.Run($"{Fit} --fix nugget=0 --out @fit");
        work.Run("predict @fit --out @fitted.csv");
        Results fitted = work.Read("fitted.csv");
        Assert.All(fitted["y"].Zip(fitted["mean"]), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        Assert.InRange(fitted["sd"].Max(), 0, 1e-6);
    }

    [Fact]
    public void AStudyFileGivesWhatTheCommandsGive()
    {
        Directory.CreateDirectory(work["studies"]);
        work.Write("studies/a.toml", """
            data = "../survey.csv"
            formula = "y ~ x + g"
            coords = ["e", "n"]
            prior = ["beta ~ normal(0, 5)", "ratio ~ uniform(0.01, 9)"]
            fix = { range = 0.3 }
            draws = 300
            seed = 4
            population = "../blocks.csv"
            by = "state,cd"
            newdata = "../survey.csv"
            """);
        work.Run("run @studies/a.toml --seed 5");
        work.Run($"{Fit} --prior beta~normal(0,5) --prior ratio~uniform(0.01,9) --fix range=0.3 --draws 300 --seed 5 " +
            "--out @steps/fit");
        work.Run($"forecast @steps/fit {Forecast} --out @steps");
        work.Run("predict @steps/fit @survey.csv --out @steps/predictions.csv");
        work.AssertSameFiles("steps", "studies/results", "fit/summary.csv", "districts.csv", "predictions.csv");
    }

    [Fact]
    public void TheDemoComparesItsIntervalsWithItsTruth()
    {
        Outcome demo = work.Run("demo --out @demo");
        Results truth = work.Read("demo/truth.csv"), districts = work.Read("demo/results/districts.csv");
        Assert.Equal(truth.Texts("district"), districts.Texts("district"));
        int held = truth["value"].Zip(districts["lower"], districts["upper"])
            .Count(d => d.Second <= d.First && d.First <= d.Third);
        Assert.InRange(held / 294.0, 0.8, 0.97);
        Assert.Matches($@"all +294 .* {held} \(", demo.Out);
    }

    [Fact]
    public void TheDemoLeavesAUsersFilesAlone()
    {
        string before = File.ReadAllText(work["survey.csv"]);
        Assert.Contains("is there already, and the demo would replace it", work.Try("demo --no-run --out @.").Error);
        Assert.Equal(before, File.ReadAllText(work["survey.csv"]));
    }

    [Fact]
    public void EveryCommandsHelpHasExamples() =>
        Assert.All(
            Cli.Verbs, verb => Assert.Contains($"Examples:\n  krige {verb.Name}", work.Run($"{verb.Name} --help").Out));

    public void Dispose() => work.Dispose();
}
