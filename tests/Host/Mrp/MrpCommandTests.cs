using Krige.Hpc.Cluster;
using Krige.Hpc.Host.Tests.Clusters;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Tests.Mrp.Poll;

namespace Krige.Hpc.Host.Tests.Mrp;

public sealed class MrpCommandTests : IDisposable
{
    private static readonly string[] Files =
        ["districts.csv", "district_draws.arrow", "district_diagnostics.csv", "summary.csv", "draws.arrow"];

    private readonly Poll poll = new();

    private Workspace Work => poll.Work;

    public void Dispose() => poll.Dispose();

    [Theory]
    [InlineData("cells.csv", "")]
    [InlineData("units.csv", "--counts @seats.csv")]
    public void EveryDistrictIsThePlainWeightedMeanInEveryDraw(string population, string counts)
    {
        Work.Run(
            Line($"{Whole} {counts} --by ward,zone,age,zone:sex,x --out @o", "y~age*sex+I(x^2)+zone:sex+age:z",
                population));
        (ArrowTable draws, ArrowTable shares) = (poll.Draws("o/draws.arrow"), poll.Draws("o/district_draws.arrow"));
        Dictionary<string, double[]> all = draws.Names.SkipLast(3).ToDictionary(name => name, draws.Doubles);
        double Chance(Cell c, int draw)
        {
            double Beta(string name) => all[$"beta[{name}]"][draw];
            return 1 / (1 + Math.Exp(-(Beta("(Intercept)") + Beta($"age={c.Age}") + (c.Sex == 'm' ? Beta("sex=m") : 0)
                + Beta($"age={c.Age}:sex={c.Sex}") + (c.X * c.X * Beta("I(x^2)")) + Beta($"sex={c.Sex}:zone={c.Zone}")
                + (c.Z * (Beta("z") + Beta($"age={c.Age}:z"))) + Beta($"zone={c.Zone}")
                + all[$"spatial[{c.Seat}]"][draw] + all[$"independent[{c.Seat}]"][draw])));
        }

        double[] Share(IEnumerable<Cell> cells) =>
            [.. Enumerable.Range(0, 16)
                .Select(d => cells.Sum(c => c.People * Chance(c, d)) / cells.Sum(c => c.People))];
        Func<Cell, string>[] levels =
        [
            c => $"seat[{c.Seat}]", c => $"ward[{c.Ward}]", c => $"zone[{c.Zone}]", c => $"age[{c.Age}]",
            c => $"zone:sex[{c.Zone}:{c.Sex}]", c => $"x[{c.X}]",
        ];
        var districts =
            levels.SelectMany(id => poll.Cells.GroupBy(id).OrderBy(d => d.Key, StringComparer.Ordinal)).ToList();
        Assert.Equal([.. districts.Select(d => d.Key), ".chain", ".iteration", ".draw"], shares.Names);
        Assert.All(districts, d => Assert.Equal(Share(d), shares.Doubles(d.Key), Close));
        Assert.Equal(Share(poll.Cells), all["overall_share"], Close);

        Results table = Work.Read("o/districts.csv");
        Assert.Equal(["level", "district", "population", "mean", "sd", "lower", "upper"], table.Names);
        Assert.Equal(districts.Select(d => d.Sum(c => c.People)), table["population"], Close);
        Assert.Equal(districts.Select(d => Share(d).Average()), table["mean"], Close);
        Assert.Equal(
            districts.Select(d => Share(d).Order().ToArray()).Select(s => double.Lerp(s[0], s[1], 15 * 0.025)),
            table["lower"], Close);
        Assert.All(all["spatial[09]"], effect => Assert.Equal(0, effect));
    }

    [Theory]
    [InlineData("y~1", "--no-independent", "")]
    [InlineData("y~sex", "", "beta[sex=m] independent_sd")]
    [InlineData("y~x", "--adjacency @pairs.csv --no-independent", "beta[x] spatial_sd")]
    [InlineData("y~.-x-e-n-age", "--areas @seats.csv --area-predictors z --no-independent", "beta[sex=m] beta[z]")]
    [InlineData("y~factor(x)", "--no-independent", "beta[x=0] beta[x=1] beta[x=2] beta[x=3] sd[x]")]
    public void EachPartCanBeLeftOut(string formula, string options, string variables)
    {
        Work.Run(Line($"{options} --out @o", formula));
        Assert.Equal(
            ["overall_share", "beta[(Intercept)]", .. variables.Split(' ', StringSplitOptions.RemoveEmptyEntries)],
            Work.Read("o/summary.csv").Texts("variable").Where(name => !name!.Contains("[0")));
    }

    [Fact]
    public void WithOnlyAFlatInterceptTheShareIsBeta()
    {
        Work.Run("mrp @survey.csv --formula y~1 --area seat --population @cells.csv --no-independent --out @o");
        double mean = Work.Read("survey.csv")["y"].Average(), sd = Math.Sqrt(mean * (1 - mean) / 201);
        Results summary = Work.Read("o/summary.csv");
        Assert.Equal(mean, summary["overall_share", "mean"], 4 * sd / Math.Sqrt(4000));
        Assert.Equal(sd, summary["overall_share", "sd"], 4 * sd / Math.Sqrt(8000));
    }

    [Fact]
    public void PolygonsAndALookUpTableGiveWhatIdsAndPairsDo()
    {
        Work.Run(Line("--adjacency @pairs.csv --out @ids"));
        poll.Edit("survey.csv", "y,seat", "y,postcode");
        Work.Write(
            "postcodes.csv", "code,seat\n" + string.Concat(Enumerable.Range(1, 8).Select(s => $"0{s},0{s}\n")));
        Work.Run(Line("--adjacency @map.geojson --locate @postcodes.csv --key postcode=code --out @keys"));
        Work.AssertSameFiles("ids", "keys", Files);

        poll.Edit("survey.csv", ",0.5,", ",-0.25,");
        const string Placed = "--adjacency @map.geojson --boundaries @map.geojson --coords e,n";
        Assert.Contains("1: the place is outside map.geojson", Work.Run(Line($"{Placed} --out @o")).Error);
        Assert.Contains("row 2, column 'e'", Work.Try(Line($"{Placed} --missing fail --out @o")).Error);
        Assert.Contains("at most 0.25 away", Work.Run(Line($"{Placed} --snap 0.3 --out @places")).Error);
        Work.AssertSameFiles("ids", "places", Files);
    }

    [Fact]
    public void AnyTwoValuesAreAnOutcome()
    {
        Work.Run(Line("--out @numbers"));
        poll.Recode(row => row[0] = row[0] == "1" ? "yes" : "no");
        Assert.Contains("the share with y = yes", Work.Run(Line("--out @words")).Out);
        Work.Run(Line("--out @logic", "I(y!='no')~age+sex"));
        Work.AssertSameFiles("numbers", "words", Files);
        Work.AssertSameFiles("numbers", "logic", Files);
    }

    [Fact]
    public void AnAreaWithNoPeopleIsBlankAndASubgroupNeedNotBeInTheFormula()
    {
        File.AppendAllText(Work["units.csv"], "10,w1,,0,,,,\n,w1,1,7,1,1,1,1\n");
        Outcome outcome = Work.Run(Line("--by age --out @o", "y~x", "units.csv"));
        Assert.Contains("no people, so their estimates are blank: '10'", outcome.Error);
        Assert.Contains("7 people have a blank seat", outcome.Error);
        Results table = Work.Read("o/districts.csv");
        Assert.Equal(["10"], table.Texts("district").Where((_, row) => double.IsNaN(table["mean"][row])));
        Assert.Equal(poll.Cells.Where(cell => cell.Age == 'd').Sum(cell => cell.People), table["population"][^1], 1e-9);
    }

    [Fact]
    public void ThreadsAndStopsChangeNoByte()
    {
        // The stops fall within the burn-in, whose tuning must be carried over.
        string line =
            $"mrp @survey.csv --formula y~age+sex --population @cells.csv --area seat {Whole} --draws 9 --chains 2 " +
            "--burn-in 1100";
        Work.Run($"{line} --threads 2 --out @whole --trace @trace.json");
        Assert.Equal(5, RunTrace.Read(Work["trace.json"]).ComputedItems);
        Assert.All(Enumerable.Range(0, 3), _ =>
            Assert.Equal(75, Work.Try($"{line} --threads 1 --time-limit 0s --out @steps").Status));
        Assert.Contains("3 finished items", Work.Run($"{line} --threads 3 --out @steps").Error);
        Work.AssertSameFiles("whole", "steps", Files);
        Assert.Equal([1, 1, 1, 1, 1, 2, 2, 2, 2], poll.Draws("steps/draws.arrow").Integers(".chain"));
    }

    [MpiFact]
    public void RanksChangeNoByte()
    {
        string line = Line($"{Whole} --cross-validate respondents --folds 2");
        Work.Run($"{line} --out @alone");
        MpiResult result = MpiProcess.Run(
            MpiProcess.Under(MpiProcess.Mpich, 2, [ClusterStudy.Program, .. Work.Words($"{line} --out @ranks")]));
        Assert.True(result.ExitCode == 0, $"{result}");
        Work.AssertSameFiles("alone", "ranks", [.. Files, "cross_validation.csv"]);
    }

    [Fact]
    public void ADryRunWritesNothing()
    {
        Assert.Contains("of one core", Work.Run(Line($"{Whole} --dry-run --out @o")).Out);
        Assert.False(Directory.Exists(Work["o"]));
    }

    [Fact]
    public void TheDemoRecoversItsTruth()
    {
        Work.Run("demo --system mrp --no-run --out @demo");
        File.AppendAllText(Work["demo/study.toml"], "draws = 400\nchains = 2\n");
        Work.Run("run @demo/study.toml");
        (Results truth, Results found) = (Work.Read("demo/truth.csv"), Work.Read("demo/results/districts.csv"));
        Assert.Equal(truth.Texts("district"), found.Texts("district"));
        Assert.Equal(
            120, Reports.Written.Features(new Reports.Written(Work["demo/results"]).Figure("map-area-mean")).Count);
        double[] scores =
            [.. truth["value"].Zip(found["mean"], found["sd"]).Select(d => (d.First - d.Second) / d.Third)];
        Assert.InRange(Math.Sqrt(scores.Average(z => z * z)), 0.7, 1.3);

        using var printed = new StringWriter();
        Host.Mrp.MrpPrinter.CompareDemo(Work["demo"], printed);
        double error =
            Math.Sqrt(truth["value"].Zip(found["mean"]).Take(120).Average(d => Math.Pow(d.First - d.Second, 2)));
        Assert.Matches($"area +120 +{error:F5}", printed.ToString());
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) <= 1e-12 * Math.Max(1, Math.Abs(a));
}
