using System.IO.Compression;
using System.Text;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using static Krige.Hpc.Data.Tests.Maps;

namespace Krige.Hpc.Data.Tests;

public sealed class BoundariesTests : Given
{
    [Fact]
    public void HolesPartsAndOverlapsAreHonoured()
    {
        var map = Read(Of(
            $"a: {Box(0, 0, 400, 400)} | {Box(100, 100, 200, 200)} + {Box(500, 0, 600, 100)}",
            $"b: {Box(100, 100, 150, 200)}", $"c: {Box(300, 300, 550, 500)}", $"a: {Box(350, 350, 450, 380)}"));
        Assert.False(map.LonLat);
        Assert.Equal(["a", "b", "c"], map.Ids);
        (int X, int Y)[] points = [(50, 50), (120, 150), (170, 150), (550, 50), (360, 360), (420, 360), (-1, 0)];
        Assert.Equal(["a", "b", "", "a", "ac", "ac", ""], points.Select(p => map.At(p.X, p.Y)));
        Assert.Equal((1, 20.0), map.Nearest(170, 150));
        Assert.Equal((0, 5.0), map.Nearest(603, -4));
        Assert.Equal((1, 0.0), map.Nearest(120, 150));
    }

    [Fact]
    public void EveryPointOfATilingIsInExactlyOneTile()
    {
        const int Side = 9;
        var random = new Random(3);
        var corners = new (double X, double Y)[Side + 1, Side + 1];
        for (var i = 0; i <= Side; i++)
        {
            for (var j = 0; j <= Side; j++) corners[i, j] = (Shaken(i), Shaken(j));
        }

        var tiles = Enumerable.Range(0, Side * Side).Select(t => (I: t / Side, J: t % Side))
            .Select(t =>
                new[] { corners[t.I, t.J], corners[t.I + 1, t.J], corners[t.I + 1, t.J + 1], corners[t.I, t.J + 1] })
            .ToList();
        var map = Read(Of(tiles.Select((tile, t) => $"{t}: {string.Join(", ", tile.Select(p => $"{p.X} {p.Y}"))}")));
        List<int> found = [];
        foreach (var (a, b) in tiles.SelectMany(tile => tile.Zip([.. tile.Skip(1), tile[0]])))
        {
            foreach (var share in new[] { 0, 0.5, random.NextDouble() })
            {
                map.Locate(a.X + (share * (b.X - a.X)), a.Y + (share * (b.Y - a.Y)), found);
                Assert.Single(found);
            }
        }

        double Shaken(int line) => line is 0 or Side ? line : line + (random.Next(-3, 4) / 10.0);
    }

    [Fact]
    public void RandomPolygonsAgreeWithAPlainSearch()
    {
        var random = new Random(8);
        var rings = Enumerable.Range(0, 60).Select(_ => (X: Next(1000), Y: Next(1000), Size: Next(200)))
            .Select(c =>
                Enumerable.Range(0, 12).Select(_ => new Coordinate(c.X + Next(c.Size), c.Y + Next(c.Size))).ToArray())
            .Select(ring => ring.Append(ring[0]).ToArray()).ToList();
        var map = Read(Of(rings.Select((ring, r) => $"{r}: {string.Join(", ", ring.Select(p => $"{p.X} {p.Y}"))}")));
        List<int> found = [];
        for (var i = 0; i < 1000; i++)
        {
            var point = new Coordinate(Next(1400) - 100, Next(1400) - 100);
            map.Locate(point.X, point.Y, found);
            Assert.Equal(Enumerable.Range(0, 60).Where(r => PointLocation.IsInRing(point, rings[r])), found);
            if (found.Count > 0) continue;

            var plain = rings.Select((ring, r) => (DistanceComputer.PointToSegmentString(point, ring), r)).Min();
            var (district, distance) = map.Nearest(point.X, point.Y);
            Assert.Equal(plain.r, district);
            Assert.Equal(plain.Item1, distance, 1e-9);
        }

        double Next(double most) => random.NextDouble() * most;
    }

    [Theory]
    [InlineData("170 0, -170 0, -170 10, 170 10 | -175 2, -172 2, -172 4, -175 4")]
    [InlineData("170 0, 190 0, 190 10, 170 10 | 185 2, 188 2, 188 4, 185 4")]
    [InlineData("-190 0, -170 0, -170 10, -190 10 | 185 2, 188 2, 188 4, 185 4")]
    [InlineData("170 0, 180 0, -180 0, -170 0, -170 10, -180 10, 180 10, 170 10 | -175 2, -172 2, -172 4, -175 4")]
    [InlineData("170 0, 180 0, 180 10, 170 10 + -180 0, -170 0, -170 10, -180 10 | -175 2, -172 2, -172 4, -175 4")]
    public void ADistrictMayCrossThe180thMeridian(string shape)
    {
        var map = Read(Of($"a: {shape}", $"b: {Box(-170, 0, -160, 10)}"));
        Assert.All(new[] { 171, 180, -180, -171, 189 }, lon => Assert.Equal("a", map.At(lon, 3)));
        Assert.All(new[] { 0, 169, -173, 187 }, lon => Assert.Equal("", map.At(lon, 3)));
        Assert.Equal("b", map.At(190, 3));

        var (district, distance) = map.Nearest(-179, 11);
        Assert.Equal(0, district);
        Assert.Equal(2 * 6371.0088 * double.SinPi(0.5 / 180), distance, 0.002);
    }

    [Theory]
    [InlineData("-180 -90, 180 -90, 180 -60, -180 -60")]
    [InlineData("-180 -60, -60 -60, 60 -60, 180 -60, 180 -90, -180 -90")]
    [InlineData("-120 -60, 0 -60, 120 -60")]
    public void ADistrictMayCircleAPole(string shape)
    {
        var map = Read(Of($"a: {shape}"));
        Assert.All(new[] { -180, -120, 0, 150 }, lon => Assert.Equal(("a", ""), (map.At(lon, -70), map.At(lon, -50))));
    }

    [Fact]
    public void ASmallPlanarMapIsNotWrapped()
    {
        var map = Boundaries.Read(Files.Write("map.json", Of($"a: {Box(0, 0, 300, 50)}")), null, lonLat: false);
        Assert.Equal(("a", ""), (map.At(100, 10), map.At(-100, 10)));
        Assert.Equal((0, 100.0), map.Nearest(-100, 10));
    }

    [Theory]
    [InlineData("\"id\":7,\"properties\":{\"code\":\"x\"}", null, "7")]
    [InlineData("\"id\":7,\"properties\":{\"code\":\" 01 \"}", "code", "01")]
    [InlineData("\"id\":7,\"properties\":null", "id", "7")]
    [InlineData("\"properties\":{\"seat\":101.0}", null, "101")]
    [InlineData("\"properties\":{\"name\":\"x\",\"GEOID\":12345678901234567890}", null, "12345678901234567890")]
    [InlineData("\"properties\":{\"code\":\"x\",\"map\":\"y\"}", null, "y")]
    public void IdsAreText(string members, string? property, string id) =>
        Assert.Equal([id], Read(Collection(Feature(members)), property).Ids);

    [Fact]
    public void GzipAndByteOrderMarksAreRead()
    {
        var (text, path) = (Of($"é: {Box(0, 0, 1, 1)}"), Files.PathOf("map"));
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            using (var writer = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Fastest), encoding))
            {
                writer.Write(text);
            }

            Assert.Equal("é", Boundaries.Read(path, null).At(0.5, 0.5));
        }

        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^12]);
        AssertRefused(() => Boundaries.Read(path, null), "cut short");
        File.WriteAllText(path, text, Encoding.Latin1);
        Assert.Equal("é", Boundaries.Read(path, null).At(0.5, 0.5));
    }

    [Fact]
    public void BadFilesAreRefusedByName()
    {
        var unnamed = Collection(Feature("\"properties\":{\"a\":1,\"b\":2}"), Feature("\"properties\":{\"a\":null}"));
        AssertRefused(() => Read(unnamed), "name the property", "'a', 'b'");
        AssertRefused(() => Read(unnamed, "c"), "no property 'c'", "'a', 'b'");
        AssertRefused(() => Read(unnamed, "a"), "feature 2: property 'a' is missing");
        AssertRefused(() => Read(Collection("{\"id\":1,\"geometry\":null}")), "feature 1 ('1')", "no polygon");
        AssertRefused(() => Read(Of("a: 0 0, 1 \"1\", 0 1")), "feature 1 ('a'): '[1,\"1\"]'");
        AssertRefused(() => Read(Of("a: 0 0, 1 1e999, 0 1")), "'[1,1e999]'");
        AssertRefused(() => Read(Collection()), "no features");
        AssertRefused(() => Read("{\"type\":\"Topology\"}"), "TopoJSON");
        AssertRefused(() => Read("a,b\n1,2"), "line 1", "not JSON");
        AssertRefused(
            () => Boundaries.Read(Files.Write("m", Of("a: 0 0, 5000 0, 0 1")), null, lonLat: true), "[5000, 0] is not");
    }

    [ReferenceFact]
    public void CentresOfCountiesAreInTheirStates()
    {
        var map = Boundaries.Read(ReferenceData.PathOf("us2016/boundaries/state.geojson"), null);
        var counties = TextTable.Read(ReferenceData.PathOf("us2016/counties.csv"));
        var astray = Enumerable.Range(0, counties.RowCount).Count(row =>
            map.Ids[map.Nearest(counties.Batch.Number(row, 2), counties.Batch.Number(row, 3)).District]
            != counties[row, 1]);

        // The outlines are simplified to 2 km, and a few towns are nearer than that to another state.
        Assert.InRange(astray, 0, 6);
        Assert.Equal("02", map.At(173.1, 52.9));
    }

    private Boundaries Read(string text, string? property = null) =>
        Boundaries.Read(Files.Write("map.geojson", text), property);
}
