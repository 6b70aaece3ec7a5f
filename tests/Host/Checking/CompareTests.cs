namespace Krige.Hpc.Host.Tests.Checking;

public sealed class CompareTests : IDisposable
{
    /// <summary>Four draws. Two districts tie in the last, and one has no people.</summary>
    private const string Draws =
        "cd[a],cd[b],\"cd[c, d]\",cd[e],state[a],.draw\n1,2,3,,0,1\n5,6,0,,0,2\n3,4,2,,1,3\n7,7,1,,1,4\n";

    private readonly Workspace work = new();

    [Fact]
    public void AnswersEqualThoseCountedOnPaper()
    {
        work.Write("draws.csv", Draws);
        Outcome outcome =
            work.Run("compare @draws.csv --ranking --above 2.5 --difference b,state[a] --difference cd --out @c");
        (Results gaps, Results ranks) = (work.Read("c/differences.csv"), work.Read("c/ranks.csv"));
        Assert.Equal(["a", "b", "c, d", "c, d"], gaps.Texts("other_district"));
        Assert.Equal([4.25, -0.75, 2.5, 3.25], gaps["mean"]);
        Assert.Equal([1, 0, 0.75, 0.75], gaps["chance_greater"]);
        Assert.Equal(0.5, gaps["sd"][1]);
        Assert.Equal([2.125, 1.375, 2.5, 1], ranks["mean"]);
        Assert.Equal([0.125, 0.625, 0.25, 1], ranks["chance_top"]);
        Assert.Equal([0.25, 0, 0.75, 1], ranks["chance_bottom"]);
        Assert.Equal([0.75, 0.75, 0.25, 0], work.Read("c/thresholds.csv")["chance_above"]);
        Assert.Equal([1.75, 0], work.Read("c/threshold_counts.csv")["mean"]);
        Assert.Equal([0.75, 0], work.Read("c/threshold_counts.csv")["chance_majority"]);
        Assert.Equal([0.25, 0.75, 1], work.Read("c/threshold_distribution.csv")["chance"]);
        Assert.Contains("in no rank or count: 'cd[e]'", outcome.Error);
    }

    [Fact]
    public void AForecastsFolderIsComparedAndDiagnosed()
    {
        work.WithStudy(40)
            .Run("fit @survey.csv --formula y~x --coords e,n --fix range=0.3,ratio=1 --draws 40 --out @fit");
        work.Run("forecast @fit --population @blocks.csv --by state,cd --out @d");
        work.Run("compare @d --top 2 --above -9 --out @c");
        Assert.Equal(2 + 2, work.Read("c/ranks.csv")["chance_top"].Sum(), 1e-12);
        Assert.Equal(
            work.Read("d/districts.csv").Texts("level").CountBy(level => level!).Select(level => (double)level.Value),
            work.Read("c/threshold_counts.csv")["lower"]);
        Assert.False(File.Exists(work["c/differences.csv"]));
        work.Run("diagnose @d --variable state --out @g");
        Assert.Equal(["state[00]", "state[01]", "state[02]"], work.Read("g/diagnostics.csv").Texts("variable"));
        Assert.Contains("is not named LEVEL[DISTRICT]", work.Try("compare @fit/draws.arrow --out @c").Error);
    }

    [Theory]
    [InlineData("--difference a,b", "'a' is in several levels")]
    [InlineData("--difference cd[f],b", "there is no district 'cd[f]'")]
    [InlineData("--difference e,b", "cd[e] has no people")]
    [InlineData("--difference state", "make 0 pairs")]
    [InlineData("--difference county", "give two districts")]
    [InlineData("--above 2,5", "with a decimal point")]
    public void BadQuestionsAreRefused(string options, string message)
    {
        work.Write("draws.csv", Draws);
        Outcome outcome = work.Try($"compare @draws.csv --out @c {options}");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => work.Dispose();
}
