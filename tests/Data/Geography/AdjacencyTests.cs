using static Krige.Hpc.Data.Tests.Maps;

namespace Krige.Hpc.Data.Tests;

public sealed class AdjacencyTests : Given
{
    private static readonly string[] Ids = ["03", "01", "02", "04", "05", "06"];

    [Theory]
    [InlineData("a,b,link / 01,02,x / 03,02,x / 06,05,x")]
    [InlineData(",from,to / 1,01,02 / 2,02,01 / 3,02,03 / 4,03,02 / 5,05,06 / 6,05,06")]
    public void PairsMayBeGivenOnceOrBothWays(string rows)
    {
        var adjacency = Read(rows);
        Assert.Equal([[2], [2], [0, 1], [], [5], [4]], adjacency.Neighbours);
        Assert.Equal([(0, 2), (1, 2), (4, 5)], adjacency.Pairs);
        Assert.Equal([[0, 1, 2], [3], [4, 5]], adjacency.Components());
    }

    [Theory]
    [InlineData("a,b / 01,02 / 02,O4", "row 3, column 'b': 'O4' is not in frame.csv, whose nearest id is '04'")]
    [InlineData("a,b / 01,02 / ,03", "row 3, column 'a': the id is missing")]
    [InlineData("a,b / 01,01", "row 2: '01' is paired with itself")]
    [InlineData("01,02 / 02,03", "row 1: '01' and '02' are ids")]
    [InlineData("a / 01", "two named columns")]
    public void ABadPairIsRefused(string rows, string message) => AssertRefused(() => Read(rows), message);

    [Fact]
    public void AMatrixLaidOutAsRowsIsRefused() => AssertRefused(
        () => Read("a,b,w / " + string.Join(" / ", from a in Ids from b in Ids where a != b select $"{a},{b},0")),
        "pairs every area with every other");

    [Fact]
    public void PolygonsThatShareAPointAreNeighbours()
    {
        var map = Boundaries.Read(
            Files.Write("map.json", Of(
                $"west: {Box(170, 0, 180, 10)}", $"east: {Box(-180, 0, -170, 10)}", $"corner: {Box(160, 10, 170, 20)}",
                $"within: {Box(172, 2, 174, 4)}", "slope: 0 0, 3 1, 3 0", "rounded: 1 0.333334, 1 1, 0 1",
                $"island: {Box(3.01, 0, 4, 1)}", $"unused: {Box(0, 0, 180, 1)}")),
            null);
        string[] ids = ["east", "west", "corner", "within", "slope", "rounded", "island"];
        Assert.Equal([(0, 1), (1, 2), (1, 3), (4, 5)], Adjacency.Of(map, ids, "frame.csv").Pairs);
        AssertRefused(() => Adjacency.Of(map, ["wes"], "frame.csv"), "no polygon for 'wes' of frame.csv", "'west'");
    }

    [ReferenceFact]
    public void TheStatesHaveTheirKnownNeighbours()
    {
        var map = Boundaries.Read(ReferenceData.PathOf("us2016/boundaries/state.geojson"), "abbr");
        var adjacency = Adjacency.Of(map, map.Ids, "states");
        Assert.Equal("AL AR GA KY MO MS NC VA", Around("TN"));
        Assert.Equal("AZ KS NE NM OK UT WY", Around("CO"));
        Assert.Equal([1, 1, 49], adjacency.Components().Select(areas => areas.Length).Order());

        string Around(string state) => string.Join(
            ' ', adjacency.Neighbours[map.Ids.ToList().IndexOf(state)].Select(other => map.Ids[other]).Order());
    }

    private Adjacency Read(string rows) => Adjacency.Read(Table("pairs.csv", rows), Ids, "frame.csv");
}
