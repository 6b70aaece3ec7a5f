namespace Krige.Hpc.Data.Tests;

public sealed class DoubtTests : Listening
{
    [Theory]
    [InlineData("lon,lat", "lat,lon", true, -75, 40, null, "lat is taken as the longitude", "--lonlat lon,lat")]
    [InlineData("a,b", "a,b", true, 40, -75, null, "every place near a pole", "--lonlat b,a")]
    [InlineData("lon,lat", "lon,lat", false, -100, 40, null, "look like degrees", "--lonlat lon,lat")]
    [InlineData("my lon,my lat", "my lat,my lon", false, -100, 40, null, "--lonlat 'my lon,my lat'")]
    [InlineData("lon,lat", "lon,lat", true, -100, 40, "0,0", "row 14: (0, 0) is used as the place of 1 row")]
    [InlineData("e,n", "e,n", false, 500, 4000, "0,0", "row 14: (0, 0)")]
    [InlineData("e,n", "e,n", false, 0, 0, "-9999,-9999", "row 14: (-9999, -9999)")]
    [InlineData("lon,lat", "lon,lat", true, 10, 50, "51,11", "row 14: (51, 11)", "longitude and latitude swapped")]
    [InlineData("lon,lat", "lon,lat", true, -80, 40, "79,41", "row 14", "the other sign")]
    [InlineData("lon,lat", "lon,lat", true, -100, 40, "-150,61")]
    [InlineData("lon,lat", "lon,lat", false, 5000, 4000, null)]
    [InlineData("e,n", "e,n", false, 0, 0, null)]
    public void CoordinatesAreObeyedAndDoubted(
        string names, string given, bool lonLat, int x, int y, string? extra, params string[] said)
    {
        var rows = Enumerable.Range(0, 12).Select(i => $"{i},{x + (i % 4)},{y + (i / 4)}");
        var path =
            Table("s.csv", string.Join(" / ", [$"y,{names}", .. rows, .. extra is null ? [] : new[] { $"1,{extra}" }]));
        var columns = new CoordinateColumns(given.Split(',')[0], given.Split(',')[1], lonLat);
        var survey = Told(() => Survey.Read(new(path, "y ~ 1", columns, null, true), default), said);
        Assert.Equal((extra is null ? 12 : 13, lonLat), (survey.Count, survey.Places.Z.Any(z => z != 0)));
    }

    [Theory]
    [InlineData(500, 4000, 1000, 0, "100% of its places", "1,000 times as small")]
    [InlineData(500, 4000, 0.001, 0, "1,000 times as large")]
    [InlineData(-50, -50, 0.001, 0, "a speck", "1,000 times as large")]
    [InlineData(500, 4000, 1 / 0.3048, 0, "from feet to metres")]
    [InlineData(500, 4000, 1, 900, "100% of its places are further from the survey than the survey is wide")]
    [InlineData(500, 4000, 1, 100)]
    [InlineData(-50, -50, 0.2, 0)]
    public void APopulationElsewhereIsDoubted(double x, double y, double scale, double shift, params string[] said)
    {
        Places Grid(double by, double east) => Places.Of(
            [.. Enumerable.Range(0, 100)
                .Select(i => (((x + (i % 10 * 10)) * by) + east, (y + (i / 10 * 10)) * by, 0.0))]);
        Told(() => Remote(Grid(scale, shift), Grid(1, 0), onSphere: false), said);
    }

    [Theory]
    [InlineData(10, 50, 50, 10, "longitude and latitude were swapped")]
    [InlineData(-80, 40, 77, 40, "the other sign")]
    [InlineData(178, -18, -179, -18)]
    public void APopulationElsewhereOnTheGlobeIsDoubted(int x, int y, int lon, int lat, params string[] said)
    {
        static Places Grid(int west, int south) => Places.Of(
        [
            .. from i in Enumerable.Range(0, 16)
               let a = double.SinCosPi((west + (i % 4)) / 180.0)
               let b = double.SinCosPi((south + (i / 4)) / 180.0)
               select (b.CosPi * a.CosPi, b.CosPi * a.SinPi, b.SinPi),
        ]);
        Told(() => Remote(Grid(lon, lat), Grid(x, y), onSphere: true), said);
    }

    [Theory]
    [InlineData("18 40 90", "-99", "row 14, column 'x': -99 may stand for a missing value", "from 18 to 90")]
    [InlineData("0 50 100", "998 999", "998 and 999 may stand")]
    [InlineData("1 3 5", "9", "9 may stand")]
    [InlineData("1 5 7", "-1", "-1 may stand")]
    [InlineData("18 40 90", "99")]
    [InlineData("4 5 6", "7 8 9")]
    [InlineData("0 1 2", "-1")]
    [InlineData("1 3 5", "1000")]
    public void AMissingCodeIsUsedAndDoubted(string usual, string others, params string[] said)
    {
        string[] values = [.. Enumerable.Repeat(usual.Split(' '), 4).SelectMany(all => all), .. others.Split(' ')];
        var survey = Told(() => SurveyOf("y ~ x", $"y,x{string.Concat(values.Select((x, i) => $" / {i},{x}"))}"), said);
        Assert.Equal(double.Parse(values[^1]), survey.Rows[^1]);
    }

    [Fact]
    public void TheCensusesMissingCodeIsDoubtedInAnyBatch()
    {
        var rows = Enumerable.Range(0, 1200).Select(i => $" / A,1,{(i == 1100 ? -666666666 : 30_000 + i)}");
        Told(() => PopulationOf($"d,size,x{string.Concat(rows)}"), "units.csv, row 1102, column 'x': -666666666 may");
    }

    [Theory]
    [InlineData("race", "race", "1 2 3", "race is taken as a quantity", "write factor(race)")]
    [InlineData("home state", "`home state`", "6 36 48", "factor(`home state`)")]
    [InlineData("q7", "q7", "01 02 10", "such as '01'")]
    [InlineData("race", "factor(race)", "1 2 3")]
    [InlineData("race", "I(race == 2)", "1 2 3")]
    [InlineData("gender", "gender", "1 2 1")]
    [InlineData("educ", "educ", "1 2 3")]
    public void CodesTakenAsAQuantityAreDoubted(string name, string term, string codes, params string[] said)
    {
        var rows = $"{codes} {codes}".Split(' ').Select((code, i) => $" / {i * i},{code}");
        Told(() => SurveyOf($"y ~ {term}", $"y,{name}{string.Concat(rows)}"), said);
    }

    [Theory]
    [InlineData("Total")]
    [InlineData("STATE TOTALS:")]
    [InlineData("All")]
    public void ATotalIsNoDistrict(string label) => AssertRefused(
        () => PopulationOf($"d,size,x / A,2,1 / {label},5,1 / B,3,1"), $"d '{label}'", "(5), so it is their total");

    [Theory]
    [InlineData("Total,7", "'Total' sounds like a total")]
    [InlineData("Ohio,15", "'Ohio' has as many people as all the others together")]
    [InlineData("Totalan,7")]
    [InlineData(",15")]
    public void WhatMayBeATotalIsDoubted(string last, params string[] said) =>
        Told(() => PopulationOf($"x,d,size / 1,A,1 / 1,B,2 / 1,C,3 / 1,D,4 / 1,E,5 / 1,{last}"), said);

    private static bool Remote(Places table, Places survey, bool onSphere)
    {
        Remoteness.Check("blocks.csv", table, survey, onSphere);
        return true;
    }
}
