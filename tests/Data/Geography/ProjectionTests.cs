using CsCheck;

namespace Krige.Hpc.Data.Tests.Geography;

public sealed class ProjectionTests : Given
{
    [ReferenceTheory]
    [InlineData("us2016/ny/survey_2008.csv", "albers", "lon,lat,eastings,northings", 1e-3)]
    [InlineData(
        "classic/WVwells.csv", "+proj=utm +zone=17 +datum=NAD83 +units=m", "LonSrf,LatSrf,UTMESrf,UTMNSrf", 0.2)]
    public void PublishedCoordinatesAreReproduced(string file, string crs, string columns, double within)
    {
        var table = TextTable.Read(ReferenceData.PathOf(file)).Batch;
        var at = Array.ConvertAll(columns.Split(','), table.Header.Find);
        var projection = new Projection(crs);
        var gaps = Enumerable.Range(0, table.Count).Select(row =>
        {
            var (x, y) = projection.Apply(table.Number(row, at[0]), table.Number(row, at[1]));
            return double.Hypot(x - table.Number(row, at[2]), y - table.Number(row, at[3]));
        }).Order().ToList();
        Assert.InRange(gaps[gaps.Count * 9 / 10], 0, within);
    }

    /// <summary>
    /// The first is the EPSG registry's worked example; the others are origins, or a quarter meridian's arc.
    /// </summary>
    [Theory]
    [InlineData("EPSG:3035", 5, 50, 3962.79945, 2999.71885)]
    [InlineData("epsg:2154", 3, 46.5, 700, 6600)]
    [InlineData("EPSG:5070", 264, 23, 0, 0)]
    [InlineData("utm:33s", 15, 0, 500, 10_000)]
    [InlineData("EPSG:32733", 15, -45, 500, 10_000 - (0.9996 * 4984.944378))]
    [InlineData("EPSG:26917", -81, 45, 500, 0.9996 * 4984.944378)]
    public void NamedSystemsGiveKilometres(string crs, double lon, double lat, double east, double north)
    {
        var (x, y) = new Projection(crs).Apply(lon, lat);
        AssertClose([east, north], [x, y], 2e-5);
    }

    [Fact]
    public void WellKnownTextInFeetGivesKilometres()
    {
        const string Text = "PROJCS[\"a\",GEOGCS[\"b\",DATUM[\"c\",SPHEROID[\"d\",6378137,298.257222101]],"
            + "PRIMEM[\"Greenwich\",0],UNIT[\"Degree\",0.017453292519943295]],PROJECTION[\"Transverse_Mercator\"],"
            + "PARAMETER[\"False_Easting\",1000],PARAMETER[\"False_Northing\",0],PARAMETER[\"Central_Meridian\",-81],"
            + "PARAMETER[\"Scale_Factor\",1],PARAMETER[\"Latitude_Of_Origin\",0],UNIT[\"Foot\",0.3048]]";
        var (x, y) = new Projection(Text).Apply(-81, 45);
        AssertClose([0.3048, 4984.944378], [x, y], 2e-5);
    }

    [Fact]
    public void AlbersKeepsAreasEvenAcrossThe180thMeridian()
    {
        var albers = new Projection("albers");
        Gen.Select(Gen.Double[170, 290], Gen.Double[18, 70]).Sample(
            (lon, lat) =>
            {
                const double Step = 1e-4, E2 = 0.00669438002290;
                lon = lon > 180 ? lon - 360 : lon;
                var (a, b, c) = (albers.Apply(lon, lat), albers.Apply(lon + Step, lat), albers.Apply(lon, lat + Step));
                var (sin, cos) = double.SinCosPi(lat / 180);
                var onEllipsoid =
                    Math.Pow(6378.137 * Step * Math.PI / 180, 2) * (1 - E2) * cos / Math.Pow(1 - (E2 * sin * sin), 2);
                Assert.Equal(1, (((b.X - a.X) * (c.Y - a.Y)) - ((b.Y - a.Y) * (c.X - a.X))) / onEllipsoid, 1e-4);
            },
            seed: "0000000000001", threads: 1);
    }

    [Theory]
    [InlineData("mercator", "none of albers")]
    [InlineData("utm:61", "1 to 60")]
    [InlineData("+proj=aea +lat_1=x", "+lat_1=x is not a number")]
    [InlineData("+proj=aea +lat_1=30 +pm=paris", "+pm is not understood")]
    [InlineData("+proj=aea +lon_0=-96", "needs a standard parallel")]
    [InlineData("+proj=aea +lat_1=30 +lat_2=-30", "--crs")]
    [InlineData("+proj=robin", "'robin' is not one of")]
    [InlineData("PROJCS[", "--crs")]
    public void AnUnknownSystemIsRefused(string crs, string message) =>
        AssertRefused(() => new Projection(crs), message);

    [Fact]
    public void MetresAreNotTakenForKilometres()
    {
        var path = Table("s.csv", "y,e,n / 1,500000,4400000 / 2,501000,4400000");
        Survey Read(string crs) => Survey.Read(new(path, "y ~ 1", Planar with { Crs = crs }, null, true), default);
        AssertRefused(() => Read("utm:17"), "row 2, column 'e'", "+units=m");
        Assert.Equal(2, Read("utm:17 +units=m").Count);
        Assert.Equal(500_000, new Projection("utm:17 +units=m").Apply(-81, 40).X, 1e-6);
    }

    [Fact]
    public void APlaceFarFromItsZoneIsRefused() => AssertRefused(
        () => Survey.Read(
            new(Table("s.csv", "y,lon,lat / 1,-80,40 / 2,-120,40"), "y ~ 1", new("lon", "lat", true) { Crs = "utm:17" },
                null, true),
            default),
        "row 3", "(-120, 40) is beyond");
}
