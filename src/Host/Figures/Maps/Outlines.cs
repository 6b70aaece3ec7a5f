using Krige.Hpc.Data;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Figures;

/// <summary>The polygons of a GeoJSON file by id, for drawing alone.</summary>
internal sealed record Outlines
{
    private Outlines(string path, GeoJsonFile file)
    {
        var byId = file.Features.GroupBy(feature => feature.Id).ToList();
        (Path, Ids) = (path, [.. byId.Select(same => same.Key)]);
        Polygons = [.. byId.Select(same => same.SelectMany(feature => feature.Polygons).ToArray())];
        Names =
            [.. byId.Select(same => same.Select(feature => feature.Name).Distinct().ToList() is [{ } one] ? one : "")];
        LonLat = Polygons.SelectMany(polygons => polygons).SelectMany(rings => rings[0])
            .All(point => Math.Abs(point.X) <= 360 && Math.Abs(point.Y) <= 90);
    }

    public string Path { get; }

    /// <summary>In the file's order. Features with one id are one.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>Empty where the file gives none, or several.</summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<IReadOnlyList<Coordinate[][]>> Polygons { get; }

    public bool LonLat { get; private init; }

    /// <summary>
    /// Reads a file for the level that it is named after, or else for the one whose ids agree best with its own. Each
    /// level's name is tried for the property that has the ids.
    /// </summary>
    public static (int Level, Outlines Outlines, bool SharesIds) Match(
        string path, string? idProperty, (string Name, string[] Ids)[] levels)
    {
        int named = Array.FindIndex(levels, level => level.Name == System.IO.Path.GetFileName(path).Split('.')[0]);
        int[] likely = named >= 0 ? [named] : [.. Enumerable.Range(0, levels.Length)];
        (List<Outlines> readings, InputException? failure) = ([], null);
        foreach (int level in likely.Take(idProperty is null ? likely.Length : 1))
        {
            try
            {
                readings.Add(new(path, GeoJsonFile.Read(path, idProperty, levels[level].Name)));
            }
            catch (InputException each)
            {
                failure ??= each;
            }
        }

        (int best, Outlines outlines, double agreement) = (
            from level in likely
            from reading in readings is [] ? throw failure! : readings
            let ids = levels[level].Ids
            select (level, reading, (double)reading.Ids.Intersect(ids).Count() / reading.Ids.Union(ids).Count()))
            .MaxBy(match => match.Item3);
        return (best, outlines, agreement > 0);
    }

    /// <summary>Small planar coordinates look like degrees, but then the places lie among the boundaries.</summary>
    /// <param name="places">Empty if they are not known.</param>
    public Outlines BesidePlanar((double X, double Y)[] places) => this with
    {
        LonLat = LonLat && places is not []
            && !new Envelope(Polygons.SelectMany(polygons => polygons).SelectMany(rings => rings[0]))
                .Intersects(new Envelope(places.Select(at => new Coordinate(at.X, at.Y)))),
    };
}
