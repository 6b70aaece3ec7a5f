using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Host.Tests.Reports;

namespace Krige.Hpc.Host.Tests.Election;

public sealed class WatchTests : IDisposable
{
    private readonly Workspace space = new();
    private readonly StringWriter messages = new();
    private readonly Watcher watcher;

    public WatchTests()
    {
        Settings settings = new Settings().Set(ElectionSettings.Stations, [space["s.csv"]]).Set(Known.Coords, ["x,y"])
            .Set(ElectionSettings.Parties, ["a,b,other"]).Set(Known.Draws, ["100"])
            .Set(ElectionSettings.Watch, ["true"]);
        watcher = new(settings, new Session(new Streams(TextWriter.Null, messages)), space["out"], TimeProvider.System);
        Change(Village.Text);
    }

    private IEnumerable<(double Update, double Stations)> Updates =>
        space.Read("out/history.csv") is var history ? history["update"].Zip(history["stations"]).Distinct() : [];

    [Fact]
    public void AChangeIsTakenOnceItHasRestedAndCorrectionsAreKept()
    {
        watcher.Look();
        space.Write("s.csv", Village.Later);
        watcher.Look();
        Assert.Equal([(1, 6)], Updates);
        watcher.Look();
        Assert.Equal([(1, 6), (2, 7)], Updates);

        Change(Village.Later.Replace("200,130,20", "210,120,20", StringComparison.Ordinal));
        Results corrections = space.Read("out/corrections.csv");
        Assert.Equal(["V01", "V01"], corrections.Texts("station"));
        Assert.Equal(
            [(3, 200, 210), (3, 130, 120)], corrections["update"].Zip(corrections["before"], corrections["after"]));
        space.Run($"{Village.Command} --out @fresh");
        space.AssertSameFiles("fresh", "out", "forecast.csv", "station_estimates.csv");

        // A second watch carries the history on.
        space.Run($"{Village.Command} --watch --poll 0.01 --time-limit 0s --out @out");
        Assert.Equal([(1, 6), (2, 7), (3, 7), (4, 7)], Updates);
    }

    [Theory]
    [InlineData("150,240,20", "240,150,20")]
    [InlineData("4,4,1,530", "4,9,1,530")]
    [InlineData("4,4,1,530", "4,4,1,930")]
    public void AChangeToThePastOrThePlacesIsTakenToo(string old, string replacement)
    {
        double before = space.Share("out", "cokriging", "a");
        Change(Village.Text.Replace(old, replacement, StringComparison.Ordinal));
        space.Run($"{Village.Command} --out @fresh");
        space.AssertSameFiles("fresh", "out", "forecast.csv");
        Assert.NotEqual(before, space.Share("out", "cokriging", "a"));
    }

    [Fact]
    public void AFileThatIsCutAnywhereLeavesTheLastForecastStanding()
    {
        byte[] good = File.ReadAllBytes(space["out/forecast.csv"]);
        for (int length = 0; length < Village.Later.Length; length++)
        {
            messages.GetStringBuilder().Clear();
            Change(Village.Later[..length]);
            Assert.EndsWith("Update 1 stands.", messages.ToString().TrimEnd(), StringComparison.Ordinal);
        }

        Assert.Equal(good, File.ReadAllBytes(space["out/forecast.csv"]));
        Change(Village.Later);
        Assert.Equal([(1, 6), (2, 7)], Updates);
    }

    [Fact]
    public void AFaultIsToldOnceAndAMissingFileIsWaitedFor()
    {
        Change(Village.Later.Replace("160,220", "1600,220", StringComparison.Ordinal));
        watcher.Look();
        Assert.Single(
            messages.ToString().Split('\n'), line => line.Contains("'V07' has 1840 votes", StringComparison.Ordinal));
        File.Delete(space["s.csv"]);
        watcher.Look();
        watcher.Look();
        Assert.Contains("There is no file", messages.ToString(), StringComparison.Ordinal);
        Change(Village.Later);
        Assert.Equal([(1, 6), (2, 7)], Updates);
    }

    [Fact]
    public void EachUpdateRedrawsTheReportWithItsOwnWarnings()
    {
        Change(Village.Text.Replace("250,230,30", "30,230,250", StringComparison.Ordinal));
        Assert.Contains("Station 'V04'", new Written(space["out"]).Warnings, StringComparison.Ordinal);

        Change(Village.Later);

        var page = new Written(space["out"]);
        Assert.DoesNotContain("V04", page.Warnings, StringComparison.Ordinal);
        Assert.StartsWith("With 57.16% of", page.Findings[0], StringComparison.Ordinal);
        Assert.Equal(
            ["provisional: 51.02 at 49.57% counted", "provisional: 42.07 at 49.57% counted",
                "provisional: 49.48 at 57.16% counted"],
            Written.All(page.Figure("history-a"), "title").Select(title => title.Value).Take(3));
        Assert.Equal(4, page.Rows("before").Length);
    }

    public void Dispose()
    {
        watcher.Dispose();
        messages.Dispose();
        space.Dispose();
    }

    private void Change(string text)
    {
        space.Write("s.csv", text);
        watcher.Look();
        watcher.Look();
    }
}
