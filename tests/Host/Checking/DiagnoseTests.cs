using System.Text.Json.Nodes;
using Krige.Hpc.Models.Diagnostics;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Checking;

public sealed class DiagnoseTests(ITestOutputHelper output) : IDisposable
{
    private const string Single = "classic/reference/mcmc_single.csv";

    private readonly Workspace work = new();
    private double worst;

    [ReferenceFact]
    public void FourChainsEqualPosterior()
    {
        work.Run("diagnose %classic/reference/mcmc_four_chains.csv --out @d");
        JsonNode reference = Reference("four_chains");
        Array.ForEach(
            ["rhat", "ess_bulk", "ess_tail", "rhat_basic", "ess_mean", "mcse_mean"],
            name => Check(reference[name], work.Read("d/diagnostics.csv")[name]));
        output.WriteLine($"Measured: four chains differ by {worst:E1}");
    }

    [ReferenceFact]
    public void OneChainEqualsCodaAndTheRPackage()
    {
        JsonNode r = Reference("single");
        Results Run(string line)
        {
            work.Run($"diagnose {line} --out @d");
            return work.Read("d/chain_diagnostics.csv");
        }

        foreach ((string suffix, string options, int raftery) in ((string, string, int)[])
            [("_2", "--geweke-early 0.2 --geweke-late 0.4 --raftery 0.5,0.05,0.95", 2),
                ("", "--raftery 0.025,0.0125,0.95", 1)])
        {
            Results chain = Run($"%{Single} {options}"), whole = work.Read("d/diagnostics.csv");
            Check(r[$"coda_geweke{suffix}"]!["z"], whole["geweke_z"]);
            Check(r[$"krige_geweke{suffix}"]!["p-value"], whole["geweke_p"]);
            Check(r["krige_heidel_welch"]!["CramerVonMises"], whole["heidel_cvm"]);
            Check(r["krige_heidel_welch"]!["p-value"], whole["heidel_p"]);
            Array.ForEach(
                ["start", "mean", "halfwidth"], name => Check(r["coda_heidel"]![name], chain[$"heidel_{name}"]));
            Check(r["coda_effectiveSize"], chain["ess_spectral"]);
            Check(r["coda_raftery"]![raftery]!["M"], chain["raftery_burn_in"]);
            Check(r["coda_raftery"]![raftery]!["N"], chain["raftery_draws"]);
        }

        Results draws = new(ReferenceData.PathOf(Single));
        Check(r["coda_spectrum0_ar"]!["spec"], [.. draws.Names.Select(name => Spectral.AtZero(draws[name]).Density)]);
        File.WriteAllLines(work["odd.csv"], File.ReadLines(ReferenceData.PathOf(Single)).Take(2000));
        Check(r["first_1999_rows"]!["coda_heidel_p"], Run("@odd.csv")["heidel_p"]);
        output.WriteLine($"Measured: one chain differs by {worst:E1}");

        // Both packages pass this chain.
        File.WriteAllLines(work["bad.csv"], ["x", .. draws["iid"].Select((x, i) => $"{x + (i < 950 ? 5 : 0)}")]);
        Results bad = Run("@bad.csv");
        Assert.InRange(bad["heidel_p"][0], 0, 1e-100);
        Assert.Null(bad.Texts("heidel_start")[0]);
        Assert.Contains(
            "at least 3,746 draws", work.Run($"diagnose %{Single} --raftery 0.025,0.005,0.95 --out @d").Error);
    }

    [Fact]
    public void AFitsDiagnosticsAreThoseOfItsSummary()
    {
        work.WithStudy(40)
            .Run("fit @survey.csv --formula y~x --coords e,n --fix range=0.3,ratio=1 --draws 83 --out @fit");
        Outcome outcome = work.Run("diagnose @fit --out @fit");
        Assert.Equal(work.Read("fit/summary.csv")["ess_tail"], work.Read("fit/diagnostics.csv")["ess_tail"]);
        Assert.Contains("constant or blank, so nothing is tested: 'ratio', 'range', 'decay'", outcome.Error);
        Assert.Contains("the first 20 draws of each", outcome.Error);
        work.Run("diagnose @fit/draws.arrow --variable beta --skip 5 --out @d");
        Assert.Equal([16, 16, 16, 15, 16, 16, 16, 15], work.Read("d/chain_diagnostics.csv")["draws"]);
    }

    [Fact]
    public void RowsMayComeInAnyOrderAndTheWorstChainIsReported()
    {
        var random = new Random(1);
        string[] rows = [.. Enumerable.Range(0, 200)
            .Select(i => $"{i},{"ab"[i / 100]},{i % 100},{random.NextDouble() + (i is >= 100 and < 112 ? 3 : 0)}")];
        File.WriteAllLines(work["sorted.csv"], [",.chain,.iteration,x", .. rows]);
        random.Shuffle(rows.AsSpan(1));
        File.WriteAllLines(work["shuffled.csv"], [",Chain,draw,x", .. rows]);
        work.Run("diagnose @sorted.csv --out @a");
        work.Run("diagnose @shuffled.csv --out @b");
        work.AssertSameFiles("a", "b", "diagnostics.csv", "chain_diagnostics.csv");
        Assert.Equal([work.Read("a/chain_diagnostics.csv")["geweke_z"][1]], work.Read("a/diagnostics.csv")["geweke_z"]);
    }

    [Theory]
    [InlineData("a,b\n1,2\n3,\n", "", "row 3, column 'b': the draw is missing")]
    [InlineData("a,b\n1,2\n3,Inf\n", "", "row 3, column 'b': 'Inf' is not a number")]
    [InlineData("0.5,1.5\n1,2\n", "", "'0.5' is a number, not a name")]
    [InlineData("a,a\n1,2\n", "", "are both named 'a'")]
    [InlineData("iteration,a\n1,2\n1,3\n", "", "number them in a column named chain")]
    [InlineData("chain,a\n1,2\n,3\n", "", "row 3, column 'chain': it is blank")]
    [InlineData("a\n1\n2\n3\n4\n", "--skip 1", "has 4 draws, and the tests need at least 4 beyond")]
    [InlineData("alpha\n1\n", "--variable alfa", "Did you mean 'alpha'?")]
    [InlineData("a\n1\n", "--geweke-early 0.6", "overlap")]
    public void BadDrawsAreRefused(string table, string options, string message)
    {
        work.Write("draws.csv", table);
        Outcome outcome = work.Try($"diagnose @draws.csv --out @d {options}");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => work.Dispose();

    private static JsonNode Reference(string name) =>
        JsonNode.Parse(File.ReadAllText(ReferenceData.PathOf($"classic/reference/diagnostics_{name}.json")))!;

    private void Check(JsonNode? expected, double[] actual)
    {
        double[] theirs = [.. expected!.AsArray().Select(value => $"{value}" == "NA" ? double.NaN : (double)value!)];
        Assert.Equal(theirs, actual, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-6);
        worst = theirs.Zip(actual, (a, b) => Math.Abs(a - b)).Append(worst).Max();
    }
}
