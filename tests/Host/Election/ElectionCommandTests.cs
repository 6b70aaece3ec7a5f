using System.Xml.Linq;
using Krige.Hpc.Host.Election;

namespace Krige.Hpc.Host.Tests.Election;

public sealed class ElectionCommandTests : IDisposable
{
    private const string City = "--coords x,y --parties red,blue,green,orange,purple,yellow,teal,other --draws 50";

    private readonly Workspace space = new();

    [Fact]
    public void TheCountIsWorkedOutByHandAndTheForecastOverturnsIt()
    {
        Outcome outcome = space.WithVillage().Run(
            $"{Village.Command} --constituency ward --seats seats --coalition all=a+b --out @out");
        Results forecast = space.Read("out/forecast.csv"), seats = space.Read("out/seats.csv");
        Assert.Equal(["method", "option", "share", "lower", "upper"], forecast.Names);
        Assert.Equal(["provisional", "kriging", "cokriging", "historical"], forecast.Texts("method").Distinct());
        Assert.Equal([1255.0 / 2460, 1070.0 / 2460, 135.0 / 2460, 2460.0 / 3460], forecast["share"][..4]);
        Assert.Equal((1255.0 / 5980, 4775.0 / 5980), (forecast["lower"][0], forecast["upper"][0]));
        Assert.True(space.Share("out", "cokriging", "b") > space.Share("out", "cokriging", "a"));

        // Only the east has a count, and cokriging gives the west's four seats too.
        Assert.Equal(["a", "b", "all"], seats.Texts("party").Take(3));
        Assert.Equal([2, 1, 3], seats["seats"][..3]);
        Assert.Equal((7, 1), (seats["seats"][8], seats["majority_chance"][8]));
        Assert.Equal(["a", "b", "a", "b"], space.Read("out/leads.csv").Texts("party"));
        Assert.Equal([1, 0], space.Read("out/constituencies.csv")["counted"].Distinct());
        Assert.Equal((6 * 4) + (6 * 3 * 4), space.Read("out/station_estimates.csv")["share"].Length);
        Assert.Contains("no past: 'V12'", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("6 of 12 stations in, with 49.57%", outcome.Out, StringComparison.Ordinal);
        Assert.Contains("Constituencies complete: 1 of 2.", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void BallotsForNoPartyFormTheLastOptionWhereverItIsListed()
    {
        space.WithVillage().Run($"{Village.Command} --out @listed");
        space.Run("election @s.csv --coords x,y --parties a,b --votes cast --draws 100 --out @rest");
        space.Run("election @s.csv --coords x,y --parties other,a,b --draws 100 --out @first");
        space.AssertSameFiles("listed", "rest", "forecast.csv");
        space.AssertSameFiles("listed", "first", "forecast.csv");
    }

    [Fact]
    public void TheVariogramsOfARunGiveItsForecastAgain()
    {
        space.WithVillage().Run($"{Village.Command} --out @fitted");
        space.Run($"{Village.Command} --model @fitted/variograms.csv --out @fixed");
        Assert.All(new[] { "forecast.csv", "station_estimates.csv" }, name => Assert.Equal(
            space.Read($"fitted/{name}")["share"], space.Read($"fixed/{name}")["share"],
            (a, b) => Math.Abs(a - b) < 1e-12));
    }

    [Fact]
    public void AWildCountIsNamedAndCanBeSetAside()
    {
        Outcome outcome = space.WithVillage("250,230,30", "30,230,250").Run($"{Village.Command} --out @out");
        Assert.Contains("Warning: Station 'V04'", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(["V04"], space.Read("out/outliers.csv").Texts("station").Distinct());
        space.Run($"{Village.Command} --ignore V04 --out @ignored");
        space.WithVillage("510,250,230,30", ",,,").Run($"{Village.Command} --out @blank");
        space.AssertSameFiles("blank", "ignored", "forecast.csv", "outliers.csv");
    }

    [Theory]
    [InlineData("b_prev", "c_prev", "Options with no past: 'b'")]
    [InlineData("_prev", "_old", "no previous election")]
    [InlineData("electorate_prev", "roll", "over today's electorate")]
    [InlineData("530,,,,", "530,0,0,0,0", "report no votes: 'V07'")]
    [InlineData("4,4,1,530", "4,4000,1,530", "far from the rest: 'V07'.")]
    public void WhatIsUnusualIsSaid(string old, string replacement, string note) => Assert.Contains(
        note, space.WithVillage(old, replacement).Run($"{Village.Command} --out @out").Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("200,130,20", "400,130,20", "", "row 2, column 'electorate': station 'V01' has 550 votes but only 500")]
    [InlineData("190,150,20", "390,150,20", "", "column 'electorate_prev': station 'V01' has 560 votes")]
    [InlineData("500,350", "500,340", "--votes cast", "station 'V01' has 350 votes but only 340 ballots")]
    [InlineData("200,130,20", "200,,20", "", "row 2, column 'b': it is blank, but station 'V01' has other counts")]
    [InlineData("200,130,20", "200,-1,20", "", "'-1' is no count for station 'V01'")]
    [InlineData("200,130,20", "0.57,0.37,0.06", "", "'0.57' is no count")]
    [InlineData("2,1,700", "2,1,1.000", "", "'1.000' is no count for station 'V04'")]
    [InlineData("4,1,530", "4,1,", "", "row 8, column 'electorate': it is blank for station 'V07'")]
    [InlineData("4,4,1,530", "4,,1,530", "", "row 8, column 'x': the coordinate is missing")]
    [InlineData("V02", "V01", "", "row 3, column 'station': station 'V01' is in row 2 too")]
    [InlineData("V08,west", "V08,West", "--constituency ward", "'West' is 'west' in row 8")]
    [InlineData("V08,west,4", "V08,west,5", "--constituency ward --seats seats", "5 seats here, and 4 in row 8")]
    [InlineData("V01", "V01", "--previous-suffix _2019", "no column 'a_2019'")]
    [InlineData("V01", "V01", "--seats seats", "give a number, or --constituency too")]
    [InlineData("V01", "V01", "--seats 5 --threshold 3", "0.03 for 3%")]
    [InlineData("V01", "V01", "--seats 5 --coalition left=a+other", "different parties from 'a', 'b'")]
    [InlineData("V01", "V01", "--coalition a+b", "no effect without --seats")]
    [InlineData("V01", "V01", "--ignore V1", "no station 'V1'")]
    [InlineData("V01", "V01", "--ignore V01,V02,V03,V04,V05,V06", "no station has reported")]
    [InlineData("V01", "V01", "--replay x", "station 'V07' has no counts, and a replay needs the final result")]
    [InlineData("V01", "V01", "--replay x --at 0,5", "above 0 and at most 100")]
    [InlineData("V01", "V01", "--replay x --watch", "cannot be used with --watch")]
    public void BadInputIsNamedAndNothingIsWritten(string old, string replacement, string options, string message)
    {
        Outcome outcome = space.WithVillage(old, replacement).Try($"{Village.Command} {options} --out @out");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(space["out"]));
    }

    [Theory]
    [InlineData("a,2,1e-4,1e-3,1e-4,1e-3,0,2e-3", "column 'cross_partial_sill': '2e-3' will not do")]
    [InlineData("a,2,1e-4,1e-3,1e-4,1e-3,2e-4,0", "column 'cross_nugget': '2e-4' will not do")]
    [InlineData("c,2,1e-4,1e-3,,,,", "'c' is no option")]
    [InlineData("a,2,1e-4,1e-3,,,,\na,3,1e-4,1e-3,,,,", "row 3, column 'option': 'a' has this model in an earlier row")]
    [InlineData("a,2,0,1e-3,,,,", "cannot tell station 'V03' from its neighbours")]
    public void AnInvalidModelIsRefused(string rows, string message)
    {
        space.WithVillage().Write(
            "m.csv",
            "option,range,nugget,partial_sill,previous_nugget,previous_partial_sill,cross_nugget,cross_partial_sill\n" +
            $"{rows}\n");
        Outcome outcome = space.Try($"{Village.Command} --model @m.csv --out @out");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AReplayIsTheForecastsThatWouldHaveBeenMade()
    {
        ElectionDemo.Write(name => space[name], seed: 2, stations: 70, percent: 30);
        space.Run($"election @stations.csv {City} --out @night");
        Outcome outcome = space.Run($"election @final.csv {City} --replay order --at 100,30 --out @out");
        Results replay = space.Read("out/replay.csv");
        double[] truth = space.Read("truth.csv")["value"];
        Assert.Equal(["percent", "stations", "method", "error"], replay.Names);
        Assert.Equal(space.Read("stations.csv")["red"].Count(votes => votes >= 0), replay["stations"][0]);
        Assert.Equal(
            [.. space.Read("night/forecast.csv")["share"].Chunk(9).Select(shares =>
                100 * shares[..8].Zip(truth, (share, final) => Math.Abs(share - final)).Sum()), 0, 0, 0, 0],
            replay["error"], (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Contains("Options with no past: 'teal'", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("previous result", outcome.Out, StringComparison.Ordinal);
        Assert.Contains(
            $"error is {replay["error"][2]:F2} points at 30% counted, and 0.00 points at 100% counted",
            new Reports.Written(space["out"]).Findings[0], StringComparison.Ordinal);
        Assert.Subset(
            XDocument.Load(space["out/replay.svg"]).Descendants().Where(node => node.Name.LocalName == "text")
                .Select(text => text.Value).ToHashSet(),
            new HashSet<string> { "provisional", "kriging", "cokriging", "historical", "Electorate counted (%)" });
    }

    [Fact]
    public void ThreadsChangeNoByteAndAStoppedStudyResumes()
    {
        ElectionDemo.Write(name => space[name], seed: 3, stations: 70, percent: 30);
        string study = $"election @final.csv {City} --arrivals 3 --at 20";
        Assert.Equal(75, space.Try($"{study} --time-limit 0s --out @3").Status);
        foreach (int threads in new[] { 1, 3 })
        {
            space.Run($"{study} --threads {threads} --out @{threads}");
            space.Run($"election @stations.csv {City} --constituency constituency --seats 9 --threads {threads} " +
                $"--out @night{threads}");
        }

        space.AssertSameFiles("1", "3", ["arrivals.csv", "arrivals.svg"]);
        space.AssertSameFiles("night1", "night3", [.. ForecastFiles.Names]);
    }

    [Fact]
    public void ADryRunChecksTheTableAndAnInputIsNeverReplaced()
    {
        Outcome outcome = space.WithVillage().Run($"{Village.Command} --dry-run --out @out");
        Assert.Contains("no past: 'V12'", outcome.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(space["out"]));
        space.Write("forecast.csv", Village.Text);
        Assert.Equal(2, space.Try("election @forecast.csv --coords x,y --parties a,b,other --out @.").Status);
        Assert.Equal(Village.Text, File.ReadAllText(space["forecast.csv"]));
    }

    [Fact]
    public void TheDemoBeatsItsProvisionalCount()
    {
        Outcome outcome = space.Run("demo --system election --out @demo");
        Results truth = space.Read("demo/truth.csv");
        double Error(string method) => truth.Texts("option").SkipLast(1)
            .Sum(option => 100 * Math.Abs(space.Share("demo/results", method, option!) - truth[option!, "value"]));
        Assert.InRange(Error("cokriging"), 0, Error("provisional") / 3);
        Assert.Matches($@"cokriging +{Error("cokriging"):F2} +\d of 8", outcome.Out);
    }

    public void Dispose() => space.Dispose();
}
