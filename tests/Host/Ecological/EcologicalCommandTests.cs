using Krige.Hpc.Cluster;
using Krige.Hpc.Host.Ecological;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Ecological;

public sealed class EcologicalCommandTests : IDisposable
{
    private const string Counts = "ecological @town.csv --group g --outcome y --size N";
    private const string Shares = "ecological @town.csv --group X --outcome T --size N";
    private const string Quick = "--coords e,n --draws 40 --chains 2 --burn-in 40 --starts 2 --permutations 19";
    private const string Header = "id,e,n,N,g,y,gy,X,T,z";
    private const int Count = 30;

    private static readonly string[] Files =
    [
        "estimates.csv", "units.csv", "tomography.csv", "residuals.csv", "gwr.csv", "bandwidths.csv", "tests.csv",
        "parameters.csv", "scores.csv", "densities.csv", "draws.arrow", "notes.txt",
    ];

    private readonly Workspace work = new();

    public EcologicalCommandTests() => WriteTown();

    [Fact]
    public void EveryMethodKeepsUnitsAtTheEdgesAndIsScored()
    {
        Outcome outcome = work.Run($"{Counts} {Quick} --truth gy --covariates-b z --save-draws --out @all");
        Assert.Contains("What no ecological method can rule out", outcome.Out);
        Assert.Contains("2 of them hold one group only", outcome.Error);
        (Results estimates, Results units, Results town) =
            (work.Read("all/estimates.csv"), work.Read("all/units.csv"), work.Read("town.csv"));
        Assert.Equal("method,group,estimate,sd,lower,upper,outside_bounds", string.Join(',', estimates.Names));
        Assert.Equal(
            ["bounds", "goodman", "goodman-weighted", "gw-goodman", "king", "gw-king", "spatial-logit"],
            estimates.Texts("method").Distinct());

        // By method and group: the overall rate and the scores follow from the units' rows and the town's own counts.
        double[][] people = [town["g"], [.. town["N"].Zip(town["g"], (n, g) => n - g)]],
            voters = [town["gy"], [.. town["y"].Zip(town["gy"], (y, gy) => y - gy)]];
        Results scores = work.Read("all/scores.csv");
        foreach ((int row, double[] rates) in units["estimate"].Chunk(Count).Index())
        {
            (double[] members, double[] voted) = (people[row % 2], voters[row % 2]);
            int[] present = [.. Enumerable.Range(0, Count).Where(u => members[u] > 0)];
            Assert.Equal(present, Enumerable.Range(0, Count).Where(u => !double.IsNaN(rates[u])));
            double overall = present.Sum(u => members[u] * rates[u]) / members.Sum();
            Assert.Equal(overall, estimates["estimate"][row], 1e-12);
            Assert.Equal(overall - (voted.Sum() / members.Sum()), scores["error"][row], 1e-12);
            Assert.Equal(
                Math.Sqrt(present.Average(u => Math.Pow(rates[u] - (voted[u] / members[u]), 2))),
                scores["unit_rmse"][row], 1e-12);
        }

        var draws = new ArrowTable(work["all/unit_draws.arrow"]);
        Assert.Equal(units["estimate"][(8 * Count) + 7], draws.Doubles("king.b[007]").Average(), 1e-12);
        Assert.Equal(
            estimates["estimate"][12],
            new ArrowTable(work["all/draws.arrow"]).Doubles("spatial-logit.overall_b").Average(), 1e-12);
        Assert.Contains("slope_b[z]", work.Read("all/parameters.csv").Texts("variable"));
        Results densities = work.Read("all/densities.csv");
        Assert.Equal(1, densities["density"][..201].Sum() * (densities["rate"][1] - densities["rate"][0]), 0.01);
    }

    [Fact]
    public void SharesCountsThreadsAndInterruptionsGiveTheSameBytes()
    {
        work.Run($"{Counts} {Quick} --threads 1 --out @one");
        Assert.Equal(75, work.Try($"{Shares} {Quick} --time-limit 0s --out @other").Status);
        Assert.Contains("Resuming", work.Run($"{Shares} {Quick} --threads 3 --out @other").Error);
        work.AssertSameFiles("one", "other", Files);
    }

    [Fact]
    public void ProjectionPutsEveryLocalEstimateOnItsLineAndOthersAreFlagged()
    {
        const string Command =
            $"{Counts} --coords e,n --methods gw-goodman --no-tests --draws 20 --kernel bisquare --adaptive --weighted";
        work.Run($"{Command} --out @free");
        work.Run($"{Command} --project --out @moved");
        (Results free, Results moved, Results lines) =
            (work.Read("free/units.csv"), work.Read("moved/units.csv"), work.Read("free/tomography.csv"));
        double[] lower = [.. lines["lower_b"], .. lines["lower_w"]], upper = [.. lines["upper_b"], .. lines["upper_w"]];
        Assert.Equal(
            free["estimate"]
                .Select((rate, k) => double.IsNaN(rate) ? rate : rate < lower[k] || rate > upper[k] ? 1 : 0),
            free["outside_bounds"]);
        Assert.Contains(1, free["outside_bounds"]);
        Assert.DoesNotContain(1, moved["outside_bounds"]);
        (double[] rates, double[] x, double[] t) = (moved["estimate"], lines["group_share"], lines["outcome_share"]);
        Assert.All(Enumerable.Range(2, Count - 2), u =>
            Assert.Equal(t[u], (x[u] * rates[u]) + ((1 - x[u]) * rates[Count + u]), 1e-12));
    }

    [Fact]
    public void AnImpossibleOverallRateIsFlaggedAndNoEarlierTableIsLeft()
    {
        work.Run($"{Counts} --coords e,n --methods goodman --permutations 0 --out @out");
        Assert.Equal(7, work.Read("out/tests.csv")["p"].Length);
        work.Write("town.csv", "X,T,N\n0.1,0.1,9\n0.2,0.35,9\n0.3,0.5,9\n");
        Assert.Contains("group b, 1.9167, is impossible", work.Run($"{Shares} --methods goodman --out @out").Error);
        Assert.Equal([1, 1], work.Read("out/estimates.csv")["outside_bounds"]);
        Assert.Equal(["2", "3", "4"], work.Read("out/tomography.csv").Texts("id"));
        Assert.Single(File.ReadAllLines(work["out/tests.csv"]));
    }

    [Fact]
    public void TrueRatesInTheWrongOrderAreNoted()
    {
        work.Write("town.csv", "X,T,N,b,w\n0.25,0.3,8,0.6,0.2\n0,0.4,5,,0.4\n");
        Assert.DoesNotContain("miss", work.Run($"{Shares} --methods bounds --truth b,w --out @out").Error);
        Assert.Equal((1.2 + 2) / 11, work.Read("out/scores.csv")["truth"][1], 1e-12);
        work.Write("town.csv", "X,T,N,b,w\n0.25,0.3,8,0.6,0.2\n");
        Assert.Contains("in 1 unit, from row 2", work.Run($"{Shares} --methods bounds --truth w,b --out @out").Error);
    }

    [Fact]
    public void ARowOfTotalsIsRefused()
    {
        const string Rows = "id,N,g,y\na,10,2,3\nb,20,9,8\nc,30,20,25\n";
        work.Write("town.csv", $"{Rows}d,60,5,36\n");
        work.Run($"{Counts} --methods goodman --out @out");
        work.Write("town.csv", $"{Rows}State,60,31,36\n");
        Assert.Contains("row 5, column 'N': '60' is the sum", work.Try($"{Counts} --methods goodman --out @out").Error);
        work.Write("town.csv", Rows.Replace("b,", "Total,60,5,36\nb,"));
        Assert.Contains("so it is their total", work.Try($"{Counts} --methods goodman --out @out").Error);
    }

    [Fact]
    public void AContiguityListMayNameOmittedUnits()
    {
        WriteTown("098,1,1,0,0,0,0,,,1", "099,,1,9,3,3,1,,,1");
        work.Write(
            "pairs.csv",
            "a,b\n000,098\n099,001\n" + string.Concat(
                Enumerable.Range(1, Count - 2).Select(u => $"{u:000},{u + 1:000}\n")));
        string said = work.Run(
            $"{Counts} --coords e,n --methods goodman --adjacency @pairs.csv --permutations 0 --out @out").Error;
        Assert.All(["Omitted 2 of 32", "the unit has no people", "e is missing", "1 unit with no neighbour"], text =>
            Assert.Contains(text, said));

        double[] e = work.Read("out/residuals.csv")["residual"];
        double cross = Enumerable.Range(1, Count - 1)
            .Sum(u => e[u] * new[] { u - 1, u + 1 }.Where(v => v is > 0 and < Count).Average(v => e[v]));
        Assert.Equal(
            Count / (Count - 1.0) * cross / e.Sum(v => v * v),
            work.Read("out/tests.csv")["moran-regression", "statistic"], 1e-12);
    }

    [Theory]
    [InlineData("099,1,1,9,3,3,1,1.2,0.5,1", Shares, "row 32, column 'X': '1.2' is not a share from 0 to 1")]
    [InlineData("099,1,1,9,3,3,1,0.2,-0.5,1", Shares, "row 32, column 'T': '-0.5' is not a share")]
    [InlineData("099,1,1,9,12,3,1,0.2,0.5,1", Counts, "row 32, column 'g': '12' is not a count from 0 to the")]
    [InlineData("099,1,1,-9,3,3,1,0.2,0.5,1", Counts, "row 32, column 'N': '-9' is not a number of people")]
    [InlineData("099,1,1,9,3,3,1,0.2,,1", $"{Shares} --missing fail", "row 32, column 'T': T is missing")]
    [InlineData("099,1,1,9,3,3,4,0.2,0.5,1", $"{Counts} --truth gy", "column 'gy': '4' is not a whole number")]
    [InlineData("007,1,1,9,3,3,1,0.2,0.5,1", $"{Counts} --id id", "row 32, column 'id': '007' is also in row 9")]
    [InlineData("", $"{Counts} --truth X,z", "column 'z'")]
    [InlineData("", $"{Counts} --values shares", "column 'g'")]
    [InlineData("", "ecological @town.csv --group z --outcome y --size N", "counts or percentages")]
    [InlineData("", $"{Counts} --covariates-w zz", "no column 'zz' for the covariates")]
    [InlineData("", $"{Counts} --covariates X", "the covariate 'X' of group w")]
    [InlineData("", $"{Counts} --methods kings", "there is no method 'kings'")]
    [InlineData("", $"{Counts} --methods king --power 1.5", "no effect without --methods spatial-logit")]
    [InlineData("", $"{Counts} --power 2", "above 0 and below 2")]
    [InlineData("", $"{Counts} --adaptive --bandwidth 30", "below the 30 units")]
    [InlineData("", $"{Counts} --king-prior sigma=1", "'sigma=1' is not NAME=SCALE")]
    [InlineData("", $"{Counts} --methods gw-king --no-tests --bandwidth 1e12", "says no more than the group's share")]
    public void BadInputIsNamedAndWritesNothing(string row, string command, string message)
    {
        WriteTown(row);
        Outcome outcome = work.Try($"{command} --coords e,n --out @out");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
        Assert.False(Directory.Exists(work["out"]));
    }

    [Fact]
    public void TheDemoCityMisleadsGoodmanAndNotTheSpatialTerm()
    {
        work.Run("demo --system ecological --no-run --out @demo");
        File.AppendAllText(work["demo/study.toml"], "methods = [\"goodman\", \"gw-goodman\"]\npermutations = 0\n");
        work.Run("run @demo/study.toml --draws 100");
        double[] errors = work.Read("demo/results/scores.csv")["error"];
        Assert.All(errors[..2], error => Assert.InRange(Math.Abs(error), 0.05, 1));
        Assert.All(errors[2..], error => Assert.InRange(error, -0.01, 0.01));

        using var output = new StringWriter();
        EcologicalCommand.System.CompareDemo(work["demo"], output);
        Assert.Contains("hold both: gw-goodman.", output.ToString());
        Assert.Contains($"{work.Read("demo/results/scores.csv")["truth"][0]:F4} for b", output.ToString());
    }

    [Fact]
    public void TheExperimentTabulatesItsCitiesOnAnyNumberOfThreads()
    {
        foreach (string threads in new[] { "1", "3" })
        {
            var session = new Session(Streams.Silent);
            using Job job = session.Job;
            ExperimentCommand.Verb.Run(
                new Settings().Set(EcologicalSettings.Simulations, ["4"]).Set(EcologicalSettings.Starts, ["1"])
                    .Set(Known.Draws, ["10"]).Set(Known.BurnIn, ["0"]).Set(Known.Threads, [threads])
                    .Set(Known.Out, [work[threads]]),
                session);
        }

        work.AssertSameFiles("1", "3", "table.csv", "simulations.csv", "recovery.csv", "surfaces.csv", "densities.csv");
        (Results table, double[][] cities) =
            (work.Read("1/table.csv"), [.. work.Read("1/simulations.csv")["estimate"].Chunk(8)]);
        Assert.All(
            Enumerable.Range(0, 8), row => Assert.Equal(cities.Average(city => city[row]), table["mean"][row], 1e-12));
        Assert.Equal(0.4, table["gw-goodman", "mean"], 0.05);
        Assert.Equal(0.4, table["gw-king", "mean"], 0.05);
        var page = new Reports.Written(work["1"]);
        Assert.Equal("", page.Gaps);
        Assert.Contains($"{100 * table["goodman", "near"]:F0}% by goodman", page.Findings[0]);
        Assert.All(work.Read("1/recovery.csv")["r_squared"], fit => Assert.InRange(fit, 0.85, 1));
    }

    public void Dispose() => work.Dispose();

    /// <summary>The first four units have X = 0, X = 1, T = 0 and T = 1.</summary>
    private void WriteTown(params string[] more)
    {
        var random = new Random(3);
        IEnumerable<string> rows = Enumerable.Range(0, Count).Select(u =>
        {
            (int e, int n, int size) = (random.Next(1000), random.Next(1000), u is 2 or 3 ? 3 : random.Next(200, 900));
            int g = u == 0 ? 0 : u == 1 ? size : random.Next(1, size);
            int Voters(int of, double rate) =>
                u == 2 ? 0 : u == 3
                    ? of
                    : (int)(of * (rate + (0.15 * Math.Sin(e / 200.0)) + (0.1 * random.NextDouble())));
            int gy = Voters(g, 0.6), y = gy + Voters(size - g, 0.3);
            return $"{u:000},{e},{n},{size},{g},{y},{gy},{(double)g / size},{(double)y / size},{random.Next(50)}";
        });
        work.Write("town.csv", string.Join('\n', [Header, .. rows, .. more]));
    }
}
