namespace Krige.Hpc.Data.Tests.Surveys;

public sealed class PlacingTests : Given
{
    [Theory]
    [InlineData(false, null, 1)]
    [InlineData(true, null, 1)]
    [InlineData(true, "albers", 1)]
    [InlineData(true, "+proj=utm +zone=17 +units=m", 1000)]
    public void JitterIsUniformOverADiscOfTheArea(bool lonLat, string? crs, double unit)
    {
        var rows = string.Concat(Enumerable.Range(0, 4000).Select(i => $" / {i},a"));
        var request = new SurveyRequest(
            Table("s.csv", $"y,zip{rows}"), "y ~ 1", new("e", "n", lonLat) { Crs = crs },
            new(Table("z.csv", $"zip,e,n,area / a,-80,40,{Math.PI * 25} / b,0,0,"), "zip"), true);
        var random = new Random(3);
        var centre = Survey.Read(request, default).Places;
        var places = Survey.Read(
            request with { Jitter = new("area", _ => (random.NextDouble(), random.NextDouble())) }, default).Places;
        var offsets = places.X.Select(
            (x, i) => new[] { x - centre.X[0], places.Y[i] - centre.Y[0], places.Z[i] - centre.Z[0] }).ToList();
        var distances = offsets.ConvertAll(d => Math.Sqrt(d.Sum(v => v * v)) / unit);
        Assert.InRange(distances.Max(), 4.99, 5);
        Assert.InRange(distances.Count(d => d < 2.5) / 4000.0, 0.23, 0.27);
        Assert.All(Enumerable.Range(0, 3), axis => Assert.InRange(offsets.Average(d => d[axis]) / unit, -0.15, 0.15));
        if (request.Coordinates.OnSphere)
        {
            Assert.Equal(
                PlacesBuilder.EarthRadius, double.Hypot(double.Hypot(places.X[7], places.Y[7]), places.Z[7]), 1e-9);
        }
    }

    [Fact]
    public void AMissingAreaIsNamed() => AssertRefused(
        () => Survey.Read(
            new(Placed("s.csv", "y,area / 1,2 / 2, / 3,1"), "y ~ 1", Planar, null, true)
            { Jitter = new("area", _ => (0.5, 0.5)) },
            default),
        "row 3, column 'area'", "is missing");

    [Fact]
    public void ZipCodesAndZctasAreKeptApart()
    {
        var survey = Table("s.csv", "y,zip / 1,01 / 2,02 / 3,03 / 4,09 / ,09 / 5,08");
        Survey Read(string areas, string? areaKey = null) =>
            Survey.Read(
                new(survey, "y ~ 1", Planar, new(Table("z.csv", areas), "zip") { AreaKey = areaKey }, true), default);

        var crossed = Read("zip,zcta,e,n / 01,01,0,0 / 02,01,0,0 / 03,03,1,1");
        Assert.Contains("ZIP code of 1 row is no ZCTA", crossed.ZctaNote);
        Assert.Equal([new("08", 1), new("09", 2)], crossed.UnmatchedKeys);
        Assert.Null(Read("zip,e,n / 01,0,0 / 03,1,1").ZctaNote);

        const string Gazetteer = "ZCTA5,e,n / 01,0,0 / 03,1,1";
        AssertRefused(() => Read(Gazetteer), "--key zip=ZCTA5");
        Assert.Contains("matches nothing", Read(Gazetteer, "ZCTA5").ZctaNote);
    }

    [Fact]
    public void ATrendHasEveryPowerUpToItsDegree()
    {
        var trend = new Trend(3, false, 1, 2, 2);
        var row = new double[10];
        trend.Fill(row, 5, 8, 0);
        Assert.Equal([0, 2, 3, 4, 6, 9, 8, 12, 18, 27], row);
        Assert.Equal(["trend(east^2*north)", "trend(east*north^2)", "trend(north^3)"], trend.Names().TakeLast(3));
    }

    [Fact]
    public void ATrendInDegreesRunsAcrossThe180thMeridian()
    {
        var survey = Survey.Read(
            new(Table("s.csv", "y,lon,lat / 1,179,0 / 2,-179,0 / 4,180,1 / 3,180,-1"), "y ~ 1", new("lon", "lat", true),
                null, true)
            { Trend = 1 },
            default);
        AssertClose([1, -1, 0, 1, 1, 0, 1, 0, 1, 1, 0, -1], survey.Rows, 1e-9);
    }
}
