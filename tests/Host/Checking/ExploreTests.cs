using System.Text.Json.Nodes;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Commands;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Checking;

public sealed class ExploreTests(ITestOutputHelper output) : IDisposable
{
    private const string Survey = "@survey.csv --formula y~x+g --coords e,n";

    private const string NewYork =
        "%classic/NY_subset.csv --coords eastings,northings --formula ideology~age*educ+factor(race)*female+" +
        "I(catholic+orthodox)+I(mormon+evangelical)+I(jewish+islam)+mainline+rural+ownership+factor(empstat)+inc14";

    private readonly Workspace work = new();

    [ReferenceFact]
    public void SemivariogramsEqualThoseOfTheRPackageAndGstat()
    {
        work.Run(
            "explore %classic/ContrivedData.csv --formula y~x.1+x.2 --coords s.1,s.2 --max-trend 0 --out " +
            "@ContrivedData");
        work.Run($"fit {NewYork} --fix range=1,ratio=1 --draws 4 --out @fit");
        work.Run("semivariogram @fit --out @NY_subset");
        double worst = 0;
        foreach (JsonNode? each in Reference("semivariance")["cases"]!.AsArray())
        {
            Results table = work.Read($"{each!["data"]}/semivariance.csv");
            foreach ((string ours, string theirs) in ((string, string)[])
                [("semivariance", "krige_semivariance"), ("pairs", "pairs"), ("bin_to", "krige_label"),
                    ("distance", "gstat_mean_distance")])
            {
                double[] found = [.. table[ours].Where((_, row) => table.Texts("term")[row] == (string?)each["term"])];
                Assert.Equal(13, found.Length);
                worst =
                    found.Zip(each[theirs]!.AsArray(), (a, b) => Math.Abs(a - (double)b!)).Aggregate(worst, Math.Max);
            }
        }

        output.WriteLine($"Measured: semivariograms differ by {worst:E1}");
        Assert.InRange(worst, 0, 1e-9);
    }

    [ReferenceFact]
    public void TheExponentialLikelihoodEqualsGeoRs()
    {
        work.Run("explore %classic/meuse.csv --formula log(zinc)~sqrt(dist) --coords x,y --max-trend 1 --out @e");
        JsonNode theirs = Reference("meuse_likelihood")["fits"]![0]!["base_R_converged"]!;
        Results families = work.Read("e/families.csv");
        Assert.Equal((double)theirs["log_likelihood"]!, families["exponential", "log_likelihood"], 1e-4);
        Assert.Equal((double)theirs["range"]!, families["exponential", "range"], 1.0);
        Assert.Equal(6, families.Texts("covariance").Select(name => name!.Split(':')[0]).Distinct().Count());
        Assert.Equal(families["aic"].Order(), families["aic"]);
    }

    [Fact]
    public void ThreadsChangeNoByteAndTheSuggestionRuns()
    {
        work.WithStudy(60).Run($"explore {Survey} --max-trend 0 --bin-edges 0,0.001,0.5 --threads 1 --out @one");
        string printed =
            work.Run($"explore {Survey} --max-trend 0 --bin-edges 0,0.001,0.5 --threads 3 --out @three").Out;
        work.AssertSameFiles(
            "one", "three",
            [.. Directory.GetFiles(work["one"], "*.csv").Select(f => Path.GetFileName(f)), "suggested_fit.txt"]);
        Assert.Equal(
            [true, false, true, false], work.Read("one/semivariance.csv")["semivariance"].Select(double.IsNaN));
        string suggestion = File.ReadAllText(work["one/suggested_fit.txt"]).Trim();
        Assert.Contains(suggestion, printed);
        Assert.Contains(
            $"{work.Read("one/families.csv").Texts("covariance")[0]} covariance",
            work.Run(
                $"{suggestion["krige".Length..].Replace("'", "")} --fix range=0.3,ratio=1 --draws 4 --out @fit").Out);
    }

    [Fact]
    public void AFitsBandAtNoDistanceIsItsNuggetsInterval()
    {
        work.WithStudy(60).Run($"fit {Survey} --fix range=0.3,ratio=0.2 --draws 50 --interval 0.8 --out @fit");
        work.Run("semivariogram @fit --terms parametric,plug-in --distances 0,0.3 --curve " +
            "nugget=1,partial_sill=2,range=0.15 --out @s");
        (Results table, Results summary) = (work.Read("s/semivariance.csv"), work.Read("fit/summary.csv"));
        Assert.Equal(["parametric", "parametric", "plug-in", "plug-in", "given", "given"], table.Texts("term"));
        Assert.Equal((summary["nugget", "lower"], summary["nugget", "upper"]), (table["lower"][0], table["upper"][0]));
        Assert.Equal(table["semivariance"][0] * (1 + (5 * (1 - (1 / Math.E)))), table["semivariance"][3], 1e-12);
        Assert.Equal(3 - (2 * Math.Exp(-2)), table["semivariance"][5], 1e-12);
    }

    [Fact]
    public void ACurveNeedsNoFit()
    {
        work.Run("semivariogram powered:1.5 --curve nugget=0.5,decay=2.5,partial_sill=0.5 --distances 0,1.6 --out @s");
        Assert.Equal([0.5, 1 - (0.5 * Math.Exp(-8))], work.Read("s/semivariance.csv")["semivariance"], (a, b) =>
            Math.Abs(a - b) < 1e-14);
    }

    [Theory]
    [InlineData($"explore {Survey} --bin-edges 0,2,1", "rising distances")]
    [InlineData($"explore {Survey} --bin-edges 0,1 --bins 4", "Leave out --bins")]
    [InlineData("explore @survey.csv --formula I(2*x)~x --coords e,n", "explain the outcome exactly")]
    [InlineData("semivariogram gaussian", "with --curve")]
    [InlineData("semivariogram gaussian --curve nugget=1,range=2 --distances 1", "give nugget and partial_sill")]
    [InlineData("semivariogram gaussian --curve nugget=1,range=2,partial_sill=1", "add --distances")]
    [InlineData("semivariogram @nothing", "there is no such folder")]
    public void BadOptionsAreRefused(string line, string message)
    {
        Outcome outcome = work.WithStudy(20, 1).Try($"{line} --out @o");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void NoStudyKeyHasAnothersName() => Assert.DoesNotContain(
        RunCommand.Verb.Options.Union(CheckingKeys.All).CountBy(setting => setting.Name), name => name.Value > 1);

    public void Dispose() => work.Dispose();

    private static JsonNode Reference(string name) =>
        JsonNode.Parse(File.ReadAllText(ReferenceData.PathOf($"classic/reference/{name}.json")))!;
}
