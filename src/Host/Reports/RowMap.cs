using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Reports;

/// <summary>The rows of a result, such as stations or precincts, that a map may show.</summary>
/// <param name="Noun">What one is called.</param>
internal sealed record MappedRows(string Noun, string[] Ids)
{
    /// <summary>Empty if they have none.</summary>
    public (double X, double Y)[] Places { get; init; } = [];

    /// <summary>Null if it is not known whether the places are degrees.</summary>
    public bool? LonLat { get; init; }

    /// <summary>The column of the ids, after which a map's property may be named.</summary>
    public string? IdColumn { get; init; }

    /// <summary>Boundaries to draw if no --map has the ids.</summary>
    public (string Path, string? IdProperty)? Fallback { get; init; }
}

/// <summary>A feature for each row: its polygons if a --map has the ids, and otherwise a dot at its place.</summary>
internal sealed class RowMap
{
    private readonly MappedRows rows;
    private readonly IReadOnlyList<Coordinate[][]>[]? polygons;
    private readonly Map map;

    private RowMap(MappedRows rows, Outlines? outlines, Page page)
    {
        this.rows = rows;
        if (outlines is null)
        {
            map = Map.OfPoints(rows.Places, rows.LonLat == true, Room(rows.Places));
            Caption = $"Each {rows.Noun} is a dot, which is smaller where they crowd." +
                (rows.LonLat is null ? " The coordinates are taken as planar, since the folder does not say." : "");
            return;
        }

        Names = [.. outlines.Ids.Zip(outlines.Names).Where(each => each.Second != "" && each.Second != each.First)];
        var byId = outlines.Ids.Zip(outlines.Polygons).ToDictionary();
        polygons = Array.ConvertAll(rows.Ids, id => byId.GetValueOrDefault(id) ?? []);
        if (rows.Ids.Except(outlines.Ids).ToArray() is [_, ..] lost)
        {
            page.Warn($"{outlines.Path} has no boundary for the {rows.Noun} {Wording.List(lost)}, which maps lack.");
        }

        map = Map.OfPolygons(polygons, (rows.LonLat == false ? outlines.BesidePlanar(rows.Places) : outlines).LonLat);
    }

    public string Caption { get; } = "";

    /// <summary>What the boundaries call their features, where they do.</summary>
    public (string Id, string Name)[] Names { get; } = [];

    /// <summary>Each --map goes to the rows whose ids agree best with its own.</summary>
    /// <returns>Null for rows that have neither boundaries nor places.</returns>
    public static RowMap?[] OfEach(SavedResults saved, Page page, params MappedRows[] all)
    {
        var outlines = new Outlines?[all.Length];
        foreach ((string path, string? idProperty) in saved.MapFiles(page))
        {
            page.Try("maps", () =>
            {
                (int best, Outlines found) = Match(path, idProperty, all);
                outlines[best] = outlines[best] is { } first
                    ? throw new InputException($"{first.Path} and {path} both draw each {all[best].Noun}. Give one.")
                    : found;
            });
        }

        foreach ((int i, MappedRows rows) in all.Index())
        {
            if (outlines[i] is null && rows.Fallback is var (path, idProperty))
            {
                page.Try("maps", () => outlines[i] = Match(path, idProperty, [rows]).Outlines);
            }
        }

        return
        [
            .. all.Zip(outlines, (rows, own) => own is null && rows.Places is [] ? null : new RowMap(rows, own, page)),
        ];
    }

    /// <inheritdoc cref="Map.Draw"/>
    public Drawing Draw(Shading shading, Func<int, string> hover, string missing = "no estimate") =>
        map.Draw(shading, hover, missing);

    /// <summary>Saves NOUN_estimates.geojson with the page.</summary>
    /// <param name="properties">Of the row of each index, after its id.</param>
    public void Export(Page page, Func<int, IEnumerable<(string, object?)>> properties)
    {
        // They are read now, so that a fault in a table costs this file and not the page.
        (string, object?)[][] all =
            [.. rows.Ids.Select((string, object?)[] (id, i) => [(rows.Noun, id), .. properties(i)])];
        page.Attach("", $"{rows.Noun}_estimates", "geojson", path =>
        {
            using var file = new GeoJsonWriter(path);
            foreach ((int i, (string, object?)[] own) in all.Index())
            {
                if (polygons is null)
                {
                    file.Point(rows.Places[i].X, rows.Places[i].Y, own);
                }
                else
                {
                    file.Polygons(polygons[i], own);
                }
            }
        });
    }

    /// <summary>One over the number of places in each one's cell of a grid, if that cell is crowded.</summary>
    private static double[] Room((double X, double Y)[] places)
    {
        const double Crowd = 16;
        var box = new Envelope(places.Select(at => new Coordinate(at.X, at.Y)));
        double side = box.MaxExtent * Math.Sqrt(Crowd / 2 / places.Length);
        (double, double) Cell((double X, double Y) at) => (Math.Floor(at.X / side), Math.Floor(at.Y / side));
        var counts = places.CountBy(Cell).ToDictionary();
        return [.. places.Select(at => 1 / Math.Max(Crowd, counts[Cell(at)]))];
    }

    private static (int Best, Outlines Outlines) Match(string path, string? idProperty, MappedRows[] all)
    {
        (int best, Outlines outlines, bool sharesIds) =
            Outlines.Match(path, idProperty, [.. all.Select(rows => (rows.IdColumn ?? rows.Noun, rows.Ids))]);
        return sharesIds
            ? (best, outlines)
            : throw new InputException(
                $"{path} has none of the ids here, such as {Wording.List(all.SelectMany(rows => rows.Ids.Take(2)))}. " +
                "Name the property that has them with --map-id, and check for lost leading zeros.");
    }
}
