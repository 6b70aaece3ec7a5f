namespace Krige.Hpc.Data.Tests;

/// <summary>Writes GeoJSON from a short notation.</summary>
internal static class Maps
{
    /// <summary>
    /// Features such as "a: 0 0, 1 0, 0 1", with " | " before a hole and " + " before another polygon.
    /// </summary>
    public static string Of(params IEnumerable<string> features) => Collection(
        features.Select(feature => feature.Split(": ")).Select(f => Feature($"\"id\":\"{f[0]}\"", f[1])));

    public static string Collection(params IEnumerable<string> features) =>
        $$"""{"type":"FeatureCollection","features":[{{string.Join(",", features)}}]}""";

    public static string Feature(string members, string polygons = "0 0, 1 0, 0 1") =>
        $$$"""{"type":"Feature",{{{members}}},"geometry":{"type":"MultiPolygon","coordinates":[[[[{{{polygons
            .Replace(" + ", "]]],[[[").Replace(" | ", "]],[[").Replace(", ", "],[").Replace(' ', ',')}}}]]]]}}""";

    public static string Box(double west, double south, double east, double north) =>
        $"{west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}";

    /// <summary>The ids of the districts that hold a point, run together.</summary>
    public static string At(this Boundaries map, double x, double y)
    {
        List<int> found = [-1];
        map.Locate(x, y, found);
        return string.Concat(found.Select(district => map.Ids[district]));
    }
}
