namespace Krige.Hpc.Host.Tests.Workflow;

public sealed class WholeStudyTests : IDisposable
{
    private const string Model = "@survey.csv --formula y~x+g --coords e,n --jitter x --seed 5";

    private const string Priors = "--fix range=0.3 --prior ratio~uniform(0.1,1)";

    private readonly Workspace work = new Workspace().WithStudy(70, 200);

    [Fact]
    public void EveryStepIsAKeyAndGivesWhatItsCommandDoes()
    {
        work.Write("votes.csv", "area,vote\nA,3\nB,1\nC,4\nD,2\n");
        work.Write("areas.csv", "cd,area\n000,A\n011,B\n022,C\n030,D\n031,D\n");
        work.Write("study.toml", """
            data = "survey.csv"
            formula = "y~x+g"
            coords = "e,n"
            jitter = "x"
            seed = 5
            max-trend = 1
            bins = 5
            fix = "range=0.3"
            prior = "ratio~uniform(0.1,1)"
            draws = 40
            export-draws = true
            at = "range=0.3,nugget=0.2,partial_sill=1"
            diagnose = true
            semivariogram = true
            population = "blocks.csv"
            by = "state"
            crosswalk = "areas.csv"
            citizens = 500
            knots = 9
            above = 2
            difference = "A,B"
            cross-validate = true
            against = "votes.csv"
            replicates = 2
            fractions = 0.5
            subsample-counts = 2
            """);
        work.Run("run @study.toml --out @all");
        void Same(string command, string folder, params string[] files)
        {
            work.Run($"{command} --out @own");
            work.AssertSameFiles("own", folder, files);
        }

        Same($"explore {Model} --max-trend 1 --bins 5", "all/exploration", "trends.csv", "semivariance.csv");
        Same($"density {Model} {Priors} --at range=0.3,nugget=0.2,partial_sill=1", "all", "density.csv");
        Same("diagnose @all/fit/draws.csv", "all", "diagnostics.csv");
        Same("semivariogram @all/fit --bins 5", "all", "semivariance.csv");
        Same("forecast @all/fit --population @blocks.csv --by state --crosswalk @areas.csv --citizens 500", "all",
            "districts.csv", "citizen_districts.csv");
        Same("compare @all --above 2 --difference A,B", "all", "thresholds.csv", "differences.csv");
        Same("validate @all --cross-validate true --against @votes.csv", "all", "cross_validation.csv",
            "outside_measures.csv");
        Same("validate @all/citizen_districts.csv --against @votes.csv", "all/citizens", "outside_measures.csv");
        work.Run("smooth @all/fit --knots 9 --out @own/smoother.json");
        work.AssertSameFiles("own", "all", "smoother.json");
        work.Run("brss @all/fit --replicates 2 --fractions 0.5 --subsample-counts 2 --out @own");
        Assert.Equal(work.Read("own/brss.csv")["width"], work.Read("all/brss.csv")["width"]);
    }

    [Theory]
    [InlineData("method = 'ml'\nreplicates = 2", "needs priors")]
    [InlineData("fractions = 0.01", "too few for")]
    [InlineData("knots = 500", "too few for 500 knots")]
    [InlineData("top = 3", "without population")]
    public void AStepThatCannotRunIsRefusedBeforeTheFit(string keys, string message)
    {
        work.Write("study.toml", $"data = 'survey.csv'\nformula = 'y ~ x'\ncoords = 'e,n'\n{keys}");
        Assert.Contains(message, work.Try("run @study.toml --dry-run").Error);
    }

    [ReferenceFact]
    public void CongressionalPolygonsHoldTheFramesOwnPeople()
    {
        work.Write("few.csv", "y,lon,lat\n1,-80,40\n3,-100,35\n2,-120,45\n");
        work.Run(
            "fit @few.csv --formula y~1 --lonlat lon,lat --fix range=500,nugget=1,partial_sill=1 --draws 4 --out @fit");
        string notes = work.Run(
            "forecast @fit --population %us2016/frame.csv.gz --boundaries %us2016/boundaries/cd.geojson --out @cd").Error;
        Assert.Matches(@"agrees with this table's own column for [\d,]+ people \(99(\.\d+)?%\)", notes);
        Assert.Equal(436, work.Read("cd/districts.csv")["population"].Count(people => people > 500_000));
    }

    public void Dispose() => work.Dispose();
}
