using System.Text.Json.Nodes;
using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Reports.Election;
using Krige.Hpc.Host.Tests.Reports;

namespace Krige.Hpc.Host.Tests.Election;

public sealed class ElectionReportTests : IDisposable
{
    private const string Seated = $"{Village.Command} --constituency ward --seats seats --coalition all=a+b";

    private readonly Workspace space = new();

    [Fact]
    public void TheReportGivesTheForecastAndMapsEachStationsLeader()
    {
        space.WithVillage().Run($"{Seated} --geojson --out @out");

        // By hand: 3,460 of 6,980 voters are in, a has 1,255 of 2,460 votes, and V05 is tied.
        var page = new Written(space["out"]);
        Assert.StartsWith(
            $"With 49.57% of the electorate counted, b is forecast {100 * space.Share("out", "cokriging", "b"):F1}% " +
            "of the votes (90% interval", page.Findings[0], StringComparison.Ordinal);
        Assert.Contains("has a ahead, with 51.0%", page.Findings[1], StringComparison.Ordinal);
        Assert.Contains(
            "(4 or more) is >99%, for all, which is forecast 7 seats", page.Findings[2], StringComparison.Ordinal);
        Assert.Equal("", page.Gaps);
        Assert.Equal(
            [["east", "100.0%", "a", "100%"], ["west", "0.0%", "b", ">99%"]], page.Rows("leader").Select(r => r[..4]));

        string[] Colours(string figure) =>
        [
            .. Written.Features(page.Figure(figure)).OrderBy(dot => dot.Key, StringComparer.Ordinal)
                .Select(dot => dot.Value.Attribute("stroke")!.Value),
        ];
        (string a, string b, string none) = ("#0072b2", "#e69f00", Shading.Missing);
        Assert.Equal([a, a, a, a, none, b, none, none, none, none, none, none], Colours("stations-counted"));
        Assert.Equal([a, a, a, a, none, b, b, b, b, b, b, b], Colours("stations"));
        Assert.Contains("V01, counted: a 57.1%", Written.Features(page.Figure("stations")).Keys);

        JsonNode feature = JsonNode.Parse(File.ReadAllText(space["out/station_estimates.geojson"]))!["features"]![3]!;
        Assert.Equal("[2,1]", feature["geometry"]!["coordinates"]!.ToJsonString());
        Assert.Equal(
            ("V04", 230.0 / 510),
            ((string?)feature["properties"]!["station"], (double?)feature["properties"]!["b_share"]));
    }

    [Fact]
    public void BoundariesGoToTheConstituenciesWhoseIdsTheyHave()
    {
        space.WithVillage().Write("wards.geojson", """
            {"type":"Feature","properties":{"ward":"west"},
             "geometry":{"type":"Polygon","coordinates":[[[3,0],[7,0],[7,6],[3,0]]]}}
            """);
        space.Run($"{Seated} --map @wards.geojson --out @out");

        var page = new Written(space["out"]);
        Assert.Contains("no boundary for the constituency 'east'", page.Warnings, StringComparison.Ordinal);
        Assert.StartsWith(
            "west: b ",
            Written.Features(page.Figure("constituencies")).Single(each => Written.Rings(each.Value) is [_]).Key,
            StringComparison.Ordinal);
    }

    [Fact]
    public void WhatAnEarlierRunLeftIsNotShownAndAnOlderFolderSaysWhatItLacks()
    {
        space.WithVillage().Run($"{Seated} --no-report --out @out");
        space.WithVillage("250,230,30", "30,230,250").Run($"{Village.Command} --out @out");
        var page = new Written(space["out"]);
        Assert.Empty(page.Sections.Intersect(["Seats", "Constituencies"]));
        Assert.Contains("uses 1 flagged station,", page.Warnings, StringComparison.Ordinal);
        Assert.Equal(["V04"], page.Rows("expected").Select(row => row[0]).Distinct());

        File.Delete(space["out/run.json"]);
        File.Delete(space["out/station_leads.csv"]);
        Assert.Contains(
            "With 49.57% of the electorate counted", space.Run("report @out").Out, StringComparison.Ordinal);
        Assert.Contains("A map of the stations", new Written(space["out"]).Gaps, StringComparison.Ordinal);
    }

    [Fact]
    public void AFaultInDrawingLosesNoResult()
    {
        space.WithVillage().Run($"{Village.Command} --no-report --out @plain");
        Directory.CreateDirectory(space["out/report.html"]);

        Assert.Contains(
            "could not be drawn", space.Run($"{Village.Command} --out @out").Error, StringComparison.Ordinal);
        space.AssertSameFiles("plain", "out", "forecast.csv", "station_estimates.csv", "station_leads.csv");
    }

    [Fact]
    public void APartyThatIsNamedAfterAColourHasIt()
    {
        string[] parties = ["labour", "Greens", "red", "reds"];
        Shading all = PartyColours.Shade("", parties, parties, parties);

        Assert.Equal(["#0072b2", "#009e73", "#d55e00", "#cc79a7"], parties.Select((_, i) => all.ColourOf(i)));
        Assert.Equal(all.ColourOf(3), PartyColours.Shade("", ["reds"], ["reds"], parties).ColourOf(0));
    }

    [Theory]
    [InlineData(0.995, true, ">99%")]
    [InlineData(0.005, true, "<1%")]
    [InlineData(0.99, true, "99%")]
    [InlineData(1, false, "100%")]
    public void NothingIsCertainWhileVotesAreToCome(double chance, bool isOpen, string text) =>
        Assert.Equal(text, ElectionPrinter.Chance(chance, isOpen));

    public void Dispose() => space.Dispose();
}
