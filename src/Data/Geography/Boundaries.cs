using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>Districts as polygons. Threads may ask about points at once.</summary>
internal sealed class Boundaries
{
    private readonly PatchTree tree;
    private readonly Lazy<BorderTree> borders;

    private Boundaries(string path, GeoJsonFile file, bool lonLat)
    {
        (Path, IdProperty, LonLat) = (path, file.IdProperty, lonLat);
        var ids = new KeyIndex();
        Patch[] patches =
        [
            .. from feature in file.Features
               let district = ids.FindOrAdd(feature.Id)
               from polygon in feature.Polygons
               let rings = polygon.Where(ring => ring.Length > 0).Select(Closed).ToArray()
               from copy in lonLat ? Meridian.Unroll(rings) : [rings]
               orderby district
               select new Patch(district, copy),
        ];
        (Ids, Patches) = (ids.Keys, patches);

        var extent = new Envelope();
        foreach (var patch in patches) extent.ExpandToInclude(patch.Box);
        var side = extent.MaxExtent;
        extent.ExpandToInclude(extent.MinX + side, extent.MinY + side);
        tree = new(patches, extent);
        borders = new(() => new(patches, lonLat));
    }

    public string Path { get; }

    /// <summary>The property that gave the ids; null if they are the features' own.</summary>
    public string? IdProperty { get; }

    /// <summary>Whether x and y are longitude and latitude in degrees, and distances chords in km.</summary>
    public bool LonLat { get; }

    /// <summary>The districts' ids, in order of first appearance. Features with one id are one district.</summary>
    public IReadOnlyList<string> Ids { get; }

    /// <summary>The polygons, by district. One that meets the 180th meridian is here twice, 360 apart.</summary>
    public IReadOnlyList<Patch> Patches { get; }

    /// <summary>Reads a GeoJSON FeatureCollection, plain or gzipped.</summary>
    /// <param name="idProperty">
    /// The property that holds the ids. If null they are the features' own ids, or else an evident property: the only
    /// one, the one that the file is named after, or the only one of id, geoid, district and code.
    /// </param>
    /// <param name="lonLat">
    /// Whether the coordinates are degrees. If null they are, as GeoJSON has it, unless some cannot be. A small planar
    /// map looks the same, so a caller that knows should say.
    /// </param>
    /// <param name="likelyProperty">Stands for a null <paramref name="idProperty"/> if the file has it.</param>
    public static Boundaries Read(string path, string? idProperty, bool? lonLat = null, string? likelyProperty = null)
    {
        var file = GeoJsonFile.Read(path, idProperty, likelyProperty);
        var beyond = file.Features
            .SelectMany((feature, i) => feature.Polygons.SelectMany(rings => rings).SelectMany(ring => ring)
                .Where(point => Math.Abs(point.X) > 360 || Math.Abs(point.Y) > 90)
                .Select(point => $"feature {i + 1} ({Cells.Show(feature.Id)}): [{point.X}, {point.Y}]"))
            .FirstOrDefault();
        return lonLat == true && beyond is not null
            ? throw new InputException(
                $"{path}, {beyond} is not a longitude and a latitude. Save the boundaries in degrees (WGS 84).")
            : new(path, file, lonLat ?? beyond is null);
    }

    /// <summary>
    /// Clears <paramref name="found"/> and puts there each district that holds the point, as rising indices of
    /// <see cref="Ids"/>. A point on a border goes to the district east of it, or else north; if there is none, to the
    /// first whose border it is.
    /// </summary>
    public void Locate(double x, double y, List<int> found)
    {
        found.Clear();
        if (!double.IsFinite(x) || !double.IsFinite(y)) return;
        if (LonLat) x = Meridian.Wrap(x);

        var touched = -1;
        foreach (var patch in tree.Near(x, y))
        {
            if (patch.Holds(x, y, out var onBorder) && (found.Count == 0 || found[^1] != patch.District))
            {
                found.Add(patch.District);
            }

            if (onBorder && touched < 0) touched = patch.District;
        }

        if (found.Count == 0 && touched >= 0) found.Add(touched);
    }

    /// <summary>The district nearest to a finite point, and its distance, which is 0 if it holds the point.</summary>
    public (int District, double Distance) Nearest(double x, double y)
    {
        List<int> found = [];
        Locate(x, y, found);
        return found.Count > 0 ? (found[0], 0) : borders.Value.Nearest(x, y);
    }

    private static Coordinate[] Closed(Coordinate[] ring) =>
        ring.Length > 1 && ring[0].Equals2D(ring[^1]) ? ring : [.. ring, ring[0]];
}
