using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Mrp;
using Krige.Hpc.Host.Reports.Kriging;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Mrp;

/// <summary>Maps of the areas, and of any other level that has boundaries. A subgroup has none.</summary>
internal static class AreaMaps
{
    /// <param name="levels">The areas are the first.</param>
    public static void Draw(
        Section section, SavedResults saved, Page page, LastRun run, MrpRecord record, Level[] levels)
    {
        var places = (saved.Table(AreaPlaces.File)?.Rows ?? []).ToDictionary(row => row.Text("area"));
        MappedRows[] rows = [.. levels.Select(level => new MappedRows(level.Name, [.. level.ById.Keys]))];
        bool isPlaced = places.Values.Any(row => !double.IsNaN(row["east"]));
        rows[0] = rows[0] with
        {
            Places = isPlaced ? [.. rows[0].Ids.Select(id => (places[id]["east"], places[id]["north"]))] : [],
            LonLat = !isPlaced ? record.Inputs.Coordinates?.LonLat
                : run.IsKnown ? run.Had(MrpSettings.AreaLonLat) : null,
            Fallback = OwnBoundaries(saved, page, record.Inputs),
        };
        foreach (Row row in places.Values.Where(row => row.Text("name") != "" && row.Text("name") != row.Text("area")))
        {
            levels[0].Names[row.Text("area")] = row.Text("name");
        }

        RowMap?[] maps = RowMap.OfEach(saved, page, rows);
        if (maps[0] is null)
        {
            page.CannotShow(
                "Maps of the areas, for want of boundaries. Name a GeoJSON file with krige report --map, or run " +
                "again with --area-lonlat or --area-coords, for a dot at each area.");
        }

        foreach ((Level level, RowMap? map) in levels.Zip(maps).Where(each => each.Second is not null))
        {
            Pair(section, level, map!);
            if (saved.WritesGeoJson)
            {
                map!.Export(page, i =>
                [
                    ("name", level.Names.GetValueOrDefault(level.Rows[i].Text("district"))),
                    .. level.Rows[i].Columns.Except(["level", "district"])
                        .Select(name => (name, (object?)level.Rows[i][name])),
                ]);
            }
        }
    }

    /// <summary>The polygons that the run placed its respondents in, or took its neighbours from.</summary>
    private static (string Path, string? IdProperty)? OwnBoundaries(SavedResults saved, Page page, MrpRequest inputs)
    {
        foreach ((RecordedInput input, string? path) in
            saved.Inputs(MrpSettings.Boundaries).Concat(saved.Inputs(MrpSettings.Adjacency)))
        {
            if (path is not null && GeoJsonFile.Resembles(path))
            {
                return (path, inputs.BoundaryId);
            }

            if (path is null && input.Option == MrpSettings.Boundaries.Name)
            {
                page.CannotShow($"The boundaries in {input.Path} have moved or changed. Name them with --map.");
            }
        }

        return null;
    }

    private static void Pair(Section section, Level level, RowMap map)
    {
        foreach ((string id, string name) in map.Names)
        {
            level.Names.TryAdd(id, name);
        }

        double[] means = [.. level.Rows.Select(row => row["mean"])], sds = [.. level.Rows.Select(row => row["sd"])];
        string Hover(int i) => double.IsNaN(means[i])
            ? $"{level.Label(level.Rows[i].Text("district"))}: no people"
            : $"{level.IntervalOf(level.Rows[i])}, sd {Number(sds[i])}";
        section.Figure(
            $"map-{level.Name}-mean", $"Share by {level.Name}",
            $"Blue is below the overall share of {Number(level.Mean)}, and red above. {map.Caption}",
            map.Draw(Shading.Diverging("Estimated share", means, level.Mean), Hover, "no people"));
        section.Figure(
            $"map-{level.Name}-sd", $"Uncertainty by {level.Name}", "The darker, the less sure the estimate.",
            map.Draw(Shading.Sequential("Posterior sd", sds), Hover, "no people"));
    }
}
