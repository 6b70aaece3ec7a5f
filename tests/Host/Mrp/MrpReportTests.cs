using System.Text.Json.Nodes;
using Krige.Hpc.Host.Tests.Reports;
using static Krige.Hpc.Host.Tests.Mrp.Poll;

namespace Krige.Hpc.Host.Tests.Mrp;

public sealed class MrpReportTests : IDisposable
{
    private readonly Poll poll = new();

    private Workspace Work => poll.Work;

    public void Dispose() => poll.Dispose();

    [Fact]
    public void ThePolygonsOfTheNeighboursAreMappedAndASubgroupIsNot()
    {
        Work.Run(Line("--adjacency @map.geojson --by age --geojson --out @o"));

        var page = new Written(Work["o"]);
        double[] means = Work.Read("o/districts.csv")["mean"][..9];
        Assert.Equal("", page.Gaps);
        Assert.Contains($"y = 1 is {Work.Read("o/summary.csv")["overall_share", "mean"]:F4}", page.Findings[0]);
        Assert.Contains("No respondent has 'age=d'", page.Warnings);
        Assert.Equal(
            means.Select((mean, seat) => $"0{seat + 1} (x): {mean:F4}"),
            Written.Features(page.Figure("map-seat-mean")).Keys.Select(hover => hover[..14]));
        Assert.Equal(13, page.Rows("district").Length);
        Assert.True(File.Exists(Work["o/figures/trace-spatial_sd.svg"]));
        Assert.Equal(
            means,
            JsonNode.Parse(File.ReadAllText(Work["o/seat_estimates.geojson"]))!["features"]!.AsArray()
                .Select(feature => (double)feature!["properties"]!["mean"]!));
    }

    [Fact]
    public void AnOlderFolderKeepsItsWarningsAndSaysHowToGetAMap()
    {
        Work.Run(Line("--no-report --out @o"));
        File.Delete(Work["o/run.json"]);
        File.Delete(Work["o/area_places.csv"]);

        Assert.Contains("krige report --map", Work.Run("report @o").Error);
        Assert.Contains("No respondent has 'age=d'", new Written(Work["o"]).Warnings);
        Work.Run("report @o --map @map.geojson");
        Assert.Equal(9, Written.Features(new Written(Work["o"]).Figure("map-seat-sd")).Count);
    }

    [Fact]
    public void TheTableOfAreasPlacesAndNamesThem()
    {
        // Its rows are in another order than the areas.
        Work.Write(
            "places.csv",
            "seat,name,u,v\n" + string.Concat(Enumerable.Range(1, 9).Select(s => $"0{10 - s},N{s},{s},95\n")));
        Work.Run(Line("--areas @places.csv --area-coords u,v --out @o"));

        Assert.Equal([9, 8, 7, 6, 5, 4, 3, 2, 1], Work.Read("o/area_places.csv")["east"]);
        Assert.Contains(
            Written.Features(new Written(Work["o"]).Figure("map-seat-mean")).Keys,
            hover => hover.StartsWith("02 (N8): ", StringComparison.Ordinal));
        Assert.Contains(
            "row 10, column 'v': '95' is not a latitude",
            Work.Try(Line("--areas @places.csv --area-lonlat u,v")).Error);
        Assert.Contains("no effect without --areas", Work.Try(Line("--area-coords u,v")).Error);
    }
}
