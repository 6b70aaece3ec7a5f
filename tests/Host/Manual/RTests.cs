using System.Text.RegularExpressions;
using Krige.Hpc.Host.Tests.Clusters;

namespace Krige.Hpc.Host.Tests.Manual;

internal sealed class RFactAttribute : FactAttribute
{
    public RFactAttribute() => Skip = MpiProcess.Missing("r-base-core, r-cran-coda and r-cran-posterior", "Rscript");
}

public sealed partial class RTests : IDisposable
{
    private readonly Workspace work = new();

    [RFact]
    public void TheFunctionsAgreeWithRsOwnAnswers() =>
        Assert.Contains("All passed.", Rscript(Repository.PathOf("tests/R/test-krige.R")), StringComparison.Ordinal);

    [Fact]
    public void TheFunctionsKnowWhichOptionsRepeat() => Assert.Equal(
        Cli.Verbs.SelectMany(verb => verb.Options).Where(option => option.Repeats).Select(option => option.Name)
            .Distinct().Order(StringComparer.Ordinal),
        Repeated().Match(File.ReadAllText(Repository.PathOf("R/krige.R"))).Groups[1].Captures.Select(c => c.Value));

    [RFact]
    public void TheirPageRuns()
    {
        work.Run("demo --no-run --out @.");
        File.Copy(Repository.PathOf("R/krige.R"), work["krige.R"]);
        Assert.Matches(@"state +01 +\d", RunPage("docs/r.md"));
    }

    /// <summary>Each cell of a Census table holds its own number, so a sum tells which cells went into it.</summary>
    [RFact]
    public void TheCensusPageTakesTheRightFields()
    {
        static string Record(int width, params (int At, string Text)[] fields) => string.Join(
            '|', Enumerable.Range(1, width).Select(at => fields.FirstOrDefault(field => field.At == at).Text)) + "\n";
        static string Place(int i) => Record(
            97, (3, i == 0 ? "040" : "750"), (8, $"{i:D7}"), (10, $"0900100010{i % 2}100{i}"), (13, "09"), (63, "01"),
            (68, "002"), (73, $"00{i % 2}"), (85, "2500000"), (88, "O'Hara #1"), (93, $"+41.{i}"), (94, $"-073.{i}"));
        static string Counts(int i) =>
            Record(152, [(5, $"{i:D7}"), .. Enumerable.Range(1, 73).Select(cell => (76 + cell, $"{cell * (i + 1)}"))]);
        static string Line(string id, Func<int, string> cell) =>
            $"\"{id}\",\"A, b\",{string.Concat(Enumerable.Range(1, 25).Select(n => $"\"{cell(n)}\","))}\n";
        work.Write("degeo2020.pl", string.Concat(Enumerable.Range(0, 4).Select(Place)));
        work.Write("de000022020.pl", string.Concat(Enumerable.Range(0, 4).Reverse().Select(Counts)));
        work.Write(
            "ACSDT5Y2020.B15003-Data.csv",
            "\uFEFF" + Line("GEO_ID", n => $"B15003_{n:D3}E") + Line("Geography", _ => "Estimate!!Total:")
            + Line("1400000US09001000100", n => $"{n}") + Line("1400000US09001000101", n => $"{n}"));
        string[] races = ["Hispanic", "White", "Black", "Asian", "Other"],
            schooling = ["No HS", "HS", "Some college", "Bachelor", "Postgrad"];
        work.Write("survey.csv", "ideology,race,educ,lon,lat\n" + string.Concat(Enumerable.Range(0, 30).Select(
            i => $"{i * 7 % 11},{races[i % 5]},{schooling[i / 5 % 5]},-73.{i % 4},41.{i % 7}\n")));

        RunPage("docs/census.md");
        ShellBlocks.Run(work, "docs/census.md", "Use them");

        Assert.Equal([4, 10, 12, 16, 74], races.Select(race => work.Read("blocks.csv")[$"race={race}"][0]));
        Assert.Equal([135, 35, 60, 22, 72], schooling.Select(level => work.Read("tracts.csv")[$"educ={level}"][0]));
        Results districts = work.Read("districts/districts.csv");
        Assert.Equal(["0901", "09002", "09000", "09001"], districts.Texts("district"));
        Assert.Equal([9, 9, 3, 6], districts["population"]);
    }

    public void Dispose() => work.Dispose();

    private static string Rscript(string script)
    {
        MpiResult result =
            MpiProcess.Run(["Rscript", script], new Dictionary<string, string> { ["KRIGE"] = ClusterStudy.Program });
        Assert.True(result.ExitCode == 0, result.ToString());
        return result.Output;
    }

    [GeneratedRegex("```r\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex("""krige_repeated <- c\((?:\s*"([a-z-]+)",?)+""")]
    private static partial Regex Repeated();

    private string RunPage(string page) => Rscript(work.Write(
        "page.R",
        $"setwd('{work["."]}')\n" + string.Concat(
            Block().Matches(File.ReadAllText(Repository.PathOf(page))).Select(block => block.Groups[1].Value))));
}
