using Krige.Hpc.Data;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Figures;

/// <summary>The polygons of a GeoJSON file by id, for drawing alone.</summary>
internal sealed record Outlines
{
    public Outlines(string path, GeoJsonFile file, bool? lonLat)
    {
        var byId = file.Features.GroupBy(feature => feature.Id).ToList();
        (Path, Ids) = (path, [.. byId.Select(same => same.Key)]);
        Polygons = [.. byId.Select(same => same.SelectMany(feature => feature.Polygons).ToArray())];
        Names =
            [.. byId.Select(same => same.Select(feature => feature.Name).Distinct().ToList() is [{ } one] ? one : "")];
        bool fits = Polygons.SelectMany(polygons => polygons).SelectMany(rings => rings[0])
            .All(point => Math.Abs(point.X) <= 360 && Math.Abs(point.Y) <= 90);
        LonLat = fits && lonLat != false;
    }

    public string Path { get; }

    /// <summary>In the file's order. Features with one id are one.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>Empty where the file gives none, or several.</summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<IReadOnlyList<Coordinate[][]>> Polygons { get; }

    public bool LonLat { get; init; }

    /// <inheritdoc cref="Boundaries.Read"/>
    public static Outlines Read(string path, string? idProperty, bool? lonLat = null, string? likelyProperty = null) =>
        new(path, GeoJsonFile.Read(path, idProperty, likelyProperty), lonLat);

    /// <summary>Its features are in the order of <see cref="Ids"/>.</summary>
    public Map ToMap() => Map.OfPolygons(Polygons, LonLat);
}
