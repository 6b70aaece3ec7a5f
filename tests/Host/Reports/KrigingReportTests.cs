using System.Text.Json;
using System.Xml.Linq;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Tests.Reports;

public sealed class KrigingReportTests : IDisposable
{
    private const string Model = "@survey.csv --formula y~x --coords e,n";
    private const string Fixed = "range=0.3,partial_sill=1,nugget=0.2";

    private readonly Workspace work = new Workspace().WithStudy(40, 80);

    public KrigingReportTests()
    {
        work.Write("study.toml", $"""
            data = "survey.csv"
            formula = "y ~ x"
            coords = "e,n"
            fix = "{Fixed}"
            draws = 20
            population = "blocks.csv"
            by = "state,cd"
            """);

        // State 01 is drawn in the west, though its units are in the east. The third has none.
        static string Square(string id, string name, double x) =>
            $$$"""{"type":"Feature","properties":{"code":"{{{id}}}","name":"{{{name}}}"},"geometry":{"type":"Polygon","coordinates":[[[{{{x}}},0],[{{{x + 0.5}}},0],[{{{x + 0.5}}},1],[{{{x}}},1],[{{{x}}},0]]]}}""";
        work.Write("shapes.geojson", $$"""
            {"type":"FeatureCollection","features":[
            {{Square("01", "<West> & Co", 0)}},{{Square("00", "East", 0.5)}},{{Square("09", "Sea", 1)}}]}
            """);
        work.Write("votes.csv", "cd,party,vote\n000,R,3\n011,D,1\n022,R,4\n030,D,2\n031,R,5\n010,D,1.5\n999,D,1\n");
    }

    [Fact]
    public void AStudysReportShowsItsSavedNumbers()
    {
        Outcome outcome = work.Run("run @study.toml --map @shapes.geojson --geojson --against @votes.csv --seed 4");
        (Written report, Results districts) = (new(work["results"]), work.Read("results/districts.csv"));
        Assert.Equal(
            districts.Texts("district").Zip(districts["mean"].Select(Number), districts["sd"].Select(Number)),
            report.Rows("district").Select(row => ((string?)row[1], row[3], row[4])));
        Assert.Equal(
            work.Read("results/fit/summary.csv")["mean"].Select(Number), report.Rows("rhat").Select(row => row[1]));
        Assert.Contains($"{Number(districts["mean"][1])} in state 01 (<West> & Co)", report.Findings[0]);
        Assert.Contains($"to {Number(districts["mean"][2..].Max())} in cd", report.Findings[1]);
        Assert.Matches("place accounts for 83.3% .* about 0.21[.] Both figures were fixed", report.Findings[2]);
        Assert.Contains("there is no estimate for 'cd 999'", report.Warnings);

        // Boundaries are joined by id, and a plane is not projected.
        Dictionary<string, XElement> states = Written.Features(report.Figure("map-state-mean"));
        XElement west = states.Single(each => each.Key.StartsWith(
            $"state 01 (<West> & Co): {Number(districts["mean"][1])} ({Number(districts["lower"][1])} to",
            StringComparison.Ordinal)).Value;
        Assert.Equal(4, Written.Rings(west)[0].Coordinates.Distinct().Count());
        Assert.True(Written.Rings(west)[0].Centroid.X < Written.Rings(states["state 09: no estimate"])[0].Centroid.X);
        Assert.Equal(districts["mean"].Length - 2, Written.Features(report.Figure("map-cd-sd")).Count);
        Assert.Contains("GeoJSON of cd, for want of boundaries", report.Gaps);
        JsonElement first = JsonDocument.Parse(File.ReadAllText(work["results/state_estimates.geojson"]))
            .RootElement.GetProperty("features")[0].GetProperty("properties");
        Assert.Equal(
            ("01", districts["mean"][1]),
            (first.GetProperty("district").GetString(), first.GetProperty("mean").GetDouble()));

        // Democrats are blue circles.
        Assert.Equal(
            ["011", "030", "010"],
            Written.All(report.Figure("validation-cd-vote"), "circle")
                .Where(mark => mark.HasElements && mark.Attribute("fill")!.Value == "#0072b2")
                .Select(m => m.Value[..3]));

        RunRecord record = RunRecord.In(work["results"])!;
        Assert.Equal(
            Checksum.Of(work["blocks.csv"]), record.Inputs.Single(input => input.Option == "population").Checksum);
        Assert.Equal((4, "y ~ x"), (record.Seed, record.Options["formula"][0]));
        Assert.Contains(Checksum.Of(work["shapes.geojson"]), report.Facts["map"].Last());
        Assert.DoesNotContain(
            report.Html.Descendants().Attributes(),
            a => a.Name.LocalName is "src" or "href" && a.Value is not (['#', ..] or "data:,"));

        // The map changed no result, and a study that drops a step does not show what that step left.
        work.Run("run @study.toml --seed 4 --no-report --out @plain");
        work.AssertSameFiles("results", "plain", "districts.csv", "district_draws.arrow", "map_units.csv");
        Assert.False(File.Exists(work["plain/report.html"]));
        work.Run("run @study.toml --seed 4");
        Assert.False(File.Exists(work["results/outside_measures.csv"]));
        work.Run("validate @results --against @votes.csv --out @results");
        Assert.Contains("Outside measures", new Written(work["results"]).Sections);
        Assert.Equal(2, new Written(work["results"]).Facts["Command"].Count());
        work.Run("run @study.toml --seed 4");
        Assert.DoesNotContain("Outside measures", new Written(work["results"]).Sections);
        Assert.Contains("outside_measures.csv, which an earlier run left", new Written(work["results"]).Gaps);
    }

    [Fact]
    public void SavedResultsAreDrawnAgainAlikeAndSayWhatHasGone()
    {
        work.Run("run @study.toml --map @shapes.geojson");
        work.Run("report @results --out @again --threads 1");
        work.AssertSameFiles("results", "again", "report.html", "figures/map-state-mean.svg");

        File.AppendAllText(work["shapes.geojson"], " ");
        Assert.Contains("shapes.geojson have moved or changed", work.Run("report @results").Error);
        File.WriteAllText(work["results/fit/draws.arrow"], "torn");
        Outcome torn = work.Try("report @results --map @shapes.geojson");
        Assert.Equal(2, torn.Status);
        Assert.Contains("draws.arrow is damaged", new Written(work["results"]).Gaps);
        Assert.Equal(["Maps", "Districts", "How it was made"], new Written(work["results"]).Sections);
    }

    [Fact]
    public void AFaultInDrawingLosesNoResult()
    {
        Directory.CreateDirectory(work["results/report.html"]);
        Assert.Contains("are whole, but their report could not be drawn", work.Run("run @study.toml").Error);
        Assert.Equal(40, StoredFit.Read(work["results/fit"]).Manifest.Respondents);

        work.Write(
            "lost.geojson", File.ReadAllText(work["shapes.geojson"]).Replace("\"0", "\"", StringComparison.Ordinal));
        Outcome outcome =
            work.Run("forecast @results/fit --population @blocks.csv --by state,cd --map @lost.geojson --out @own");
        Assert.Matches("Warning: .*lost.geojson: its ids, such as '1'.*leading zeros", outcome.Error);
        work.AssertSameFiles("results", "own", "districts.csv");
        Assert.Contains("The model", new Written(work["own"]).Sections);
    }

    [Theory]
    [InlineData("run @study.toml --map @none.geojson", "There is no file")]
    [InlineData("run @study.toml --map @shapes.geojson --map-id a --map-id b", "one for each --map")]
    [InlineData("run @study.toml --geojson --no-report", "Leave out --no-report")]
    [InlineData("report @.", "has no results that a report shows")]
    [InlineData("report @study.toml", "is not a folder")]
    public void AMistakeIsRefusedBeforeAnyWork(string line, string message)
    {
        string[] before = Directory.GetFileSystemEntries(work["."]);
        Outcome outcome = work.Try(line);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
        Assert.Equal(before, Directory.GetFileSystemEntries(work["."]));
    }

    [Fact]
    public void EachStepsFolderHasItsOwnReport()
    {
        work.Run($"fit {Model} --fix {Fixed} --draws 20 --out @fit");
        work.Run("validate @fit --cross-validate leave-one-out --out @held");
        Assert.Contains("since the folder has no forecast", work.Run("report @fit").Error);
        Assert.Contains(
            $"typical error is {Number(work.Read("held/cross_validation.csv")["rmse"][0])}",
            work.Run("report @held").Out);
        work.Run("update @fit --draws 20");
        Assert.Contains("40 draws in 4 chains", new Written(work["fit"]).Html.Value);

        work.Run($"explore {Model} --max-trend 0 --bins 4 --out @look");
        var look = new Written(work["look"]);
        Assert.Contains($"{work.Read("look/families.csv").Texts("covariance")[0]} has the best", look.Findings[0]);
        Assert.Equal(8, Written.All(look.Figure("explore-semivariograms"), "title").Length);
    }

    [Theory]
    [InlineData("version-1/results", "surface", "Maps of cd, for want of boundaries")]
    [InlineData("version-1/pooled", "trace-range", "the folder has no forecast")]
    [InlineData("version-2/results", "relocation-state-isle", "the fit is a point estimate")]
    public void FoldersOfEarlierReleasesAreDrawn(string folder, string figure, string gap)
    {
        Outcome outcome =
            Workspace.Try(["report", Repository.PathOf($"tests/Host/Stored/{folder}"), "--out", work["old"]]);
        Assert.True(outcome.Status == 0, outcome.Error);
        var report = new Written(work["old"]);
        Assert.NotEmpty(Written.All(report.Figure(figure), "path"));
        Assert.Contains(gap, report.Gaps);
        Assert.Contains("has no run.json", report.Gaps);
        Assert.Matches("^(dense|vecchia), .* factorization", report.Facts["Solver"].Single());
    }

    [Fact]
    public void ARecordOfTheFirstVersionIsReadAndANewerOneIsNot()
    {
        string text = File.ReadAllText(Repository.PathOf("tests/Host/Stored/run-1/run.json"));
        work.Write("run.json", text);
        work.Write("districts.csv", "level,district,population,mean,sd,lower,upper\ncd,NA,5,1,1,0,2\ncd,2,0,,,,\n");
        work.Run("report @.");
        var report = new Written(work["."]);
        Assert.Equal(["The mean of y is 1.000 in cd NA. Its interval is from 0 to 2.000."], report.Findings);
        Assert.Equal(["7", "2.5 s by the clock: fit 1.5 s"], report.Facts["Seed"].Concat(report.Facts["Time"]));
        Assert.Contains("The chains disagree.", report.Warnings);

        work.Write("run.json", text.Replace("version\": 1", "version\": 2", StringComparison.Ordinal));
        Assert.Contains("Use a newer krige", work.Try("report @.").Error);
    }

    [Fact]
    public void SubsamplesWithDifferentCellsArePooledByArea()
    {
        // Both parts are flat over the same square of logarithms, in 2 and in 5 cells a side.
        static FitPart Flat(int cells) => new(
            null,
            [
                .. from i in Enumerable.Range(0, cells)
                   from j in Enumerable.Range(0, cells)
                   select new SurfacePoint(
                       Math.Exp((i + 0.5) / cells), Math.Exp((j + 0.5) / cells), 1.0 / cells / cells),
            ],
            SolverReport.AsAsked(SolverKind.Dense));
        FitPart[] parts = [Flat(2), Flat(5)];
        SurfacePlot.Scale across = new(parts, point => point.Range), up = new(parts, point => point.Ratio);
        double[] mass = SurfacePlot.Raster(parts, across, up);
        Assert.All(mass, cell => Assert.Equal(1.0 / mass.Length, cell, 1e-12));
        Assert.Equal(1, across.Edge(0), 1e-12);
    }

    [Fact]
    public void AForecastRepeatsItsFitsWarningsAndLeavesNoOldFigure()
    {
        File.AppendAllText(work["survey.csv"], "-99,0.5,a,0.5,0.5\n");
        work.Run($"fit {Model} --fix range=0.3 --draws 20 --out @doubted");
        const string Forecast = "forecast @doubted --population @blocks.csv --out @o";
        work.Run($"{Forecast} --by state,cd --map @shapes.geojson --geojson");
        string layer = File.ReadAllText(work["o/state_estimates.geojson"]);

        work.Run($"{Forecast} --by state --map @shapes.geojson --seed 2");

        var opening = File.ReadAllText(work["o/report.html"]).Split("<main>")[0];
        Assert.Contains("-99 may stand for a missing value", opening);
        Assert.EndsWith("That distance was fixed, and not estimated.", new Written(work["o"]).Findings[^1]);
        Assert.False(File.Exists(work["o/figures/map-cd-mean.svg"]));
        Assert.NotEqual(layer, File.ReadAllText(work["o/state_estimates.geojson"]));
    }

    public void Dispose() => work.Dispose();
}
