using System.Text.Json;
using System.Xml.Linq;
using CsCheck;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Simulation;
using Krige.Hpc.Models.Storage;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Tests.Reports;

public sealed class MapTests : IDisposable
{
    private readonly Workspace work = new();

    [Theory]
    [InlineData(-110, 26)]
    [InlineData(165, -45)]
    [InlineData(0, 55)]
    public void AreasAreInProportionWithNorthUpAndEastRight(double west, double south)
    {
        // A box of degrees has an area in proportion to the difference of its latitudes' sines.
        Polygon[] drawn = Draw(Box(west, south, 4), Box(west + 13, south + 8, 4), Box(west + 26, south + 16, 4)).Shapes;
        double Zone(double from) => double.SinPi((from + 4) / 180) - double.SinPi(from / 180);
        Assert.Equal(Zone(south + 8) / Zone(south), drawn[1].Area / drawn[0].Area, 0.005);
        Assert.Equal(Zone(south + 16) / Zone(south), drawn[2].Area / drawn[0].Area, 0.005);
        Assert.True(drawn[0].Centroid.X < drawn[1].Centroid.X && drawn[0].Centroid.Y > drawn[1].Centroid.Y);
        Assert.All(drawn, shape => Assert.InRange(shape.NumPoints, 5, 80));
    }

    [Fact]
    public void AlaskaAndHawaiiAreInsetsThatCoverNothing()
    {
        (XElement svg, Polygon[] shapes) = Draw(
            Box(-124, 25, 24), Box(-95, 25, 24), Box(-165, 55, 16), Box(-160, 19, 4), Box(177, 52, 2));
        string[] labels = [.. Written.All(svg, "text").Select(text => text.Value)];
        Assert.Single(labels, label => label.StartsWith("Alaska (scale ", StringComparison.Ordinal));
        Assert.Contains("Hawaii", labels);
        double[] view = [.. Written.All(svg, "svg")[0].Attribute("viewBox")!.Value.Split(' ').Select(double.Parse)];
        Assert.All(shapes, shape => Assert.True(new Envelope(0, view[2], 0, view[3]).Contains(shape.EnvelopeInternal)));
        Assert.All(shapes, shape => Assert.Single(shapes, shape.Intersects));
        Assert.True(shapes[4].Centroid.X < shapes[2].Centroid.X && shapes[2].Centroid.Y > shapes[0].Centroid.Y);

        Coordinate[][][] hawaii = [Box(-160, 19, 4), Box(-178, 28, 0.1)];
        Assert.Contains("Hawaii (main islands)", Written.Svg(
            Map.OfPolygons([[Box(-124, 25, 24)], [Box(-95, 25, 24)], hawaii], true)
                .Draw(Shading.Sequential("", [1, 2, 3]), _ => "")).Value);

        // With any of Canada, nothing is moved.
        Assert.DoesNotContain("Alaska", Draw(Box(-110, 30, 5), Box(-110, 55, 5), Box(-160, 60, 5)).Svg.Value);
    }

    [Fact]
    public void EachValueHasTheColourThatTheLegendGivesIt() =>
        Gen.Select(Gen.Double[-1, 1].Array[3, 60], Gen.Int[-6, 6], Gen.Int[-20, 20], Gen.Bool).Sample(
            (draws, power, shift, diverges) =>
            {
                double[] values = [.. draws.Select(draw => (draw + shift) * Math.Pow(10, power)), double.NaN];
                Shading shading =
                    diverges ? Shading.Diverging("", values, values[0]) : Shading.Sequential("", values);
                var legend = new Markup();
                shading.Legend(legend, 0, 720, "none");
                XElement bar = XElement.Parse(legend.ToString());
                List<string> colours = [.. bar.Elements("path").Select(path => path.Attribute("fill")!.Value)];
                Assert.Equal(colours.Distinct(), colours);
                Assert.Equal(Shading.Missing, shading.ColourOf(draws.Length));

                // A number stands at the left end of the class that is drawn just before it.
                foreach (XElement path in bar.Elements("path"))
                {
                    if (path.NextNode is XElement { Name.LocalName: "text" } label)
                    {
                        double edge = double.Parse(label.Value.Replace('−', '-')), slack = 1e-9 * Math.Pow(10, power);
                        int first = colours.IndexOf(path.Attribute("fill")!.Value);
                        Assert.All(
                            Enumerable.Range(0, draws.Length).Where(i => Math.Abs(values[i] - edge) > slack),
                            i => Assert.Equal(values[i] > edge, colours.IndexOf(shading.ColourOf(i)) >= first));
                    }
                }
            },
            seed: "0000000000B2", iter: 150, threads: 1);

    [Fact]
    public void GeoJsonIsClosedAndWoundAsTheStandardAsks()
    {
        using (var file = new GeoJsonWriter(work["a.geojson"]))
        {
            Coordinate[] clockwise = [new(0, 0), new(0, 4), new(4, 0)];
            Coordinate[] hole = [new(1, 1), new(2, 1), new(1, 2), new(1, 1)];
            file.Polygons([[clockwise, hole]], ("id", "01"), ("mean", 0.1), ("sd", double.NaN));
        }

        JsonElement feature =
            JsonDocument.Parse(File.ReadAllText(work["a.geojson"])).RootElement.GetProperty("features")[0];
        Assert.Equal("""{"id":"01","mean":0.1,"sd":null}""", feature.GetProperty("properties").GetRawText());
        Assert.Equal(
            "[[[[0,0],[4,0],[0,4],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]]",
            feature.GetProperty("geometry").GetProperty("coordinates").GetRawText());
    }

    [Fact]
    public void TheDemosBordersHoldTheirOwnBlocks()
    {
        var random = new Random(3);
        double[] lon = [.. Enumerable.Range(0, 200).Select(_ => -100 + (9 * random.NextDouble()))];
        double[] lat = [.. lon.Select(_ => 35 + (5 * random.NextDouble()))];
        string IdOf(int block) => $"{(int)(-lon[block] / 3)}-{(int)(lat[block] / 2)}";
        new SmallBorders(lon, lat).Write(work["cd.geojson"], "cd", IdOf);
        (Boundaries read, List<int> found) = (Boundaries.Read(work["cd.geojson"], null), []);
        Assert.All(Enumerable.Range(0, lon.Length), block =>
        {
            read.Locate(lon[block], lat[block], found);
            Assert.Equal([IdOf(block)], found.Select(district => read.Ids[district]));
        });
    }

    [Fact]
    public void ThinningKeepsTheCountrysideAndEveryDistrict()
    {
        // A city of 40,000 units in one corner, a hamlet amid it, and 100 farms.
        const int City = 40_000, All = City + 100;
        var random = new Random(5);
        double[] Axis() => [.. Enumerable.Range(0, All).Select(i => random.NextDouble() * (i < City ? 1 : 100))];
        UnitSample.Write(
            work["units.csv"],
            new Population
            {
                Districts = [new("d", "city", 1), new("d", "hamlet", 1), new("d", "farms", 1), new("d", "empty", 0)],
                DistrictRows = [],
                Places = new(Axis(), Axis(), new double[All]),
                Sizes = [],
                GroupOfUnit = [.. Enumerable.Range(0, All).Select(i => i == City - 1 ? 1 : i < City ? 0 : 2)],
                GroupCount = 3,
                GroupDistricts = [0, 1, 2],
                RowsRead = All,
                Notes = [],
            },
            onSphere: false);
        var counts = work.Read("units.csv").Texts("district").CountBy(id => id!).ToDictionary();
        Assert.Equal((1, 100, 3), (counts["hamlet"], counts["farms"], counts.Count));
        Assert.InRange(counts["city"], 10, 100);
    }

    public void Dispose() => work.Dispose();

    /// <summary>A square of degrees, with 100 points to a side.</summary>
    private static Coordinate[][] Box(double west, double south, double side) =>
    [
        [
            .. Enumerable.Range(0, 401).Select(i => new Coordinate(
                Meridian.Wrap(west + (side * Math.Clamp(Math.Min(i, 300 - i), 0, 100) / 100)),
                south + (side * Math.Clamp(Math.Min(i - 100, 400 - i), 0, 100) / 100))),
        ],
    ];

    private static (XElement Svg, Polygon[] Shapes) Draw(params Coordinate[][][] boxes)
    {
        XElement svg = Written.Svg(Map.OfPolygons([.. boxes.Select(box => new[] { box })], lonLat: true)
            .Draw(Shading.Sequential("", new double[boxes.Length]), i => $"{i}"));
        return (svg, [.. boxes.Select((_, i) => Written.Rings(Written.Features(svg)[$"{i}"])[0])]);
    }
}
