namespace Krige.Hpc.Host.Tests.Workflow;

/// <summary>
/// A mainland on the unit square, whose opinion rises by 4 from south to north; and two islands far to the west, whose
/// opinion is that of the coast at 0.7.
/// </summary>
public sealed class RelocationTests : IDisposable
{
    private const string Study = """
        data = "survey.csv"
        formula = "y ~ 1"
        coords = "e,n"
        trend = 1
        fix = "range=0.2,partial_sill=0.001,nugget=0.01"
        relocate-step = 0.05
        relocate-gap = 0.02
        population = "blocks.csv"
        by = "state"
        newdata = "blocks.csv"
        draws = 20

        """;

    private readonly Workspace work = new();

    public RelocationTests()
    {
        var random = new Random(4);
        string Rows(int count, string state, double east, double side) =>
            string.Concat(Enumerable.Range(0, count).Select(_ =>
        {
            (double e, double n) = (side * random.NextDouble(), side * random.NextDouble());
            return $"{(state == "main" ? 4 * n : 2.8) + (0.1 * (random.NextDouble() - 0.5))},{east + e},{n},{state},1\n";
        }));
        string All(int count) =>
            $"y,e,n,state,population\n{Rows(10 * count, "main", 0, 1)}{Rows(count, "a", -9, 0.08)}{Rows(count, "b", -5, 0.08)}";
        work.Write("survey.csv", All(20));
        work.Write("blocks.csv", All(30));
    }

    [Fact]
    public void ARegionGoesWhereItIsPredictedBestAndHasRoom()
    {
        work.Write("study.toml", Study + "relocate = ['state=a:-0.1,0:-0.1,1', 'state=b:-0.1,0:-0.1,0.5:-0.1,1']");
        work.Run("run @study.toml --out @out");
        Results curve = work.Read("out/fit/relocation.csv"), districts = work.Read("out/districts.csv");
        int[] chosen = [.. Enumerable.Range(0, 42).Where(i => curve["chosen"][i] == 1)];
        Assert.Equal(0.7, curve["north"][chosen[0]], 1e-9);
        Assert.Equal((0, 1), (curve["overlaps"][..21].Sum(), curve["overlaps"][21 + 14]));
        Assert.InRange(Math.Abs(curve["north"][chosen[1]] - 0.7), 0.09, 0.16);
        Assert.Equal(2.8, districts["mean"][0], 0.06);
        Assert.Equal(4 * curve["north"][chosen[1]], districts["mean"][1], 0.06);

        // The stored fit moves other tables alike, and the curve is the error of its predictions.
        work.Run("forecast @out/fit --population @blocks.csv --by state --out @again");
        work.AssertSameFiles("out", "again", "districts.csv");
        work.Run("predict @out/fit @survey.csv --out @own.csv");
        Results own = work.Read("own.csv");
        Assert.Equal(
            curve["squared_error"][chosen[0]],
            own["y"].Zip(own["mean"], (y, mean) => Math.Pow(y - mean, 2)).Skip(200).Take(20).Sum(), 1e-9);
        Assert.Equal(districts["mean"][0], work.Read("out/predictions.csv")["mean"][300..330].Average(), 1e-9);
    }

    [Fact]
    public void TheFootprintCountsPlacesThatNoRespondentHas()
    {
        work.Write("cape.csv", "e,n,state\n-0.1,0.7,main\n,,main\n");
        work.Write(
            "study.toml", Study + "relocate = ['state=a:-0.1,0:-0.1,1', 'state=b:-1,1']\nfootprint = 'cape.csv'");
        work.Run("run @study.toml --out @out");
        Results curve = work.Read("out/fit/relocation.csv");
        Assert.Equal((1, 0, 1), (curve["overlaps"][14], curve["chosen"][14], curve["chosen"][21]));
    }

    [Theory]
    [InlineData("state=a:0.5,0.3:0.5,0.6", "everywhere on its path")]
    [InlineData("state=c:-1,0", "no complete row has state=c")]
    [InlineData("state=A:-1,0", "'a' would not be relocated as 'A' is")]
    [InlineData("state=a", "corners of its path")]
    [InlineData("region=a:-1,0", "no column 'region'")]
    public void MistakesAreNamed(string relocate, string message)
    {
        work.Write("study.toml", $"{Study}relocate = '{relocate}'");
        Assert.Contains(message, work.Try("run @study.toml").Error);
    }

    [Fact]
    public void DegreesAreProjectedForEveryTable()
    {
        work.Run("fit @survey.csv --formula y~1 --lonlat e,n --crs utm:30 --fix range=30,ratio=1 --relocate " +
            "state=a:-0.2,0:-0.2,1 --out @fit");
        work.Write("degrees.csv", "e,n,state\n-3,0,main\n");
        work.Write("plane.csv", "east,north,state\n500,0,main\n");
        work.Run("predict @fit @degrees.csv --out @a.csv");
        work.Run("predict @fit @plane.csv --coords east,north --out @b.csv");
        Assert.Equal(work.Read("a.csv")["mean"][0], work.Read("b.csv")["mean"][0], 1e-9);
        work.Write("units.csv", "e,n,state,population\n0.5,0.5,main,1\n");
        Assert.Contains(
            "relocates state=a, but no unit",
            work.Run("forecast @fit --population @units.csv --by state --out @d").Error);
        Assert.Contains("made with utm:30", work.Try("predict @fit @degrees.csv --crs albers --out @c.csv").Error);
        Assert.Contains(
            "Add --crs", work.Try("fit @survey.csv --formula y~1 --lonlat e,n --relocate state=a:0,0 --out @no").Error);
    }

    public void Dispose() => work.Dispose();
}
