namespace Krige.Hpc.Data.Tests.Populations;

public sealed class NewDistrictTests : Given
{
    private const string Units =
        "block,d,e,n,population / 1,a,1,1,1 / 2,a,5,5,10 / 3,b,8,8,100 / 4,c,20,20,1000 / 5,c,30,30,0";

    [Fact]
    public void PolygonsMayHaveHolesAndOverlap()
    {
        static string Square(int from, int to) =>
            $"[[{from},{from}],[{to},{from}],[{to},{to}],[{from},{to}],[{from},{from}]]";
        static string Feature(string id, string rings) =>
            $$$"""{"type":"Feature","properties":{"d":"{{{id}}}"},"geometry":{"type":"Polygon","coordinates":[{{{rings}}}]}}""";
        var plan = Files.Write(
            "d.geojson",
            $$"""{"type":"FeatureCollection","features":[{{Feature("a", $"{Square(0, 10)},{Square(4, 6)}")}},{{Feature("b", Square(3, 9))}},{{Feature("z", Square(40, 50))}}]}""");
        var population = Read([], new([plan], [], [], false));
        Assert.Equal([new("d", "a", 101), new("d", "b", 110), new("d", "z", 0)], population.Districts);
        Assert.Contains("d.geojson puts 1,000 people (90.009%) in no d, first in row 5.", population.Notes);
        Assert.Contains(population.Notes, note =>
            note.StartsWith("100 people (9.001%) are in more than one d", StringComparison.Ordinal));
        Assert.Contains(population.Notes, note => note.Contains("own column for 101 people", StringComparison.Ordinal));
    }

    [Fact]
    public void AnAssignmentAndACrosswalkCanBeChained()
    {
        string[] tables =
            [Table("plan.csv", "block,code / 1,X / 2,Y / 3,Z / 9,W"),
                Table("names.csv", "code,name / X,North / Y,North / Z,South")];
        Assert.Equal(
            [new("d", "a", 11), new("d", "b", 100), new("d", "c", 1000), new("name", "North", 11),
                new("name", "South", 100)],
            Read(["d"], new([], [], tables, false)).Districts);
        Assert.Equal(
            [0, 1, 10, 100], Read(["code"], new([], [], tables[..1], false)).Districts.Select(d => d.Population));
        AssertRefused(() => Read([], new([], [], [tables[1], Table("late.csv", "d,code / a,X")], false)), "code");
    }

    [Fact]
    public void AnAmbiguousKeyIsRefusedUnlessDistrictsOverlap()
    {
        string[] table = [Table("names.csv", "d,name / a,One / b,Two / a,One / a,Floterial / b,Floterial")];
        AssertRefused(
            () => Read([], new([], [], table, false)), "row 5, column 'd'", "'a' is ambiguous", "'Floterial'", "'One'");
        var population = Read([], new([], [], table, true));
        Assert.Equal(
            [new("name", "Floterial", 111), new("name", "One", 11), new("name", "Two", 100)], population.Districts);
        Assert.Equal([1, 0, 2, 0], population.GroupDistricts);
    }

    [Fact]
    public void BoundariesThatHoldNobodyAreRefused() => AssertRefused(
        () => Read([], new([], [], [Table("plan.csv", "block,code / 901,X")], false)), "keys are spelt alike");

    private Population Read(string[] by, NewDistricts districts) => Population.Read(
        new(Table("units.csv", Units), Planar, by, "population", []) { NewDistricts = districts },
        Crossed("y ~ 1").Design,
        null, default);
}
