using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>Maps of each level's means and sds: from its boundaries, or else from the census units.</summary>
/// <param name="coordinates">The population's, if the folder says.</param>
internal sealed class DistrictMaps(
    SavedResults saved, Page page, Level[] levels, string outcome, CoordinateColumns? coordinates)
{
    /// <summary>With more districts than this, the map of means has a row to itself.</summary>
    private const int MostSideBySide = 1000;

    private readonly Lazy<SavedTable?> units = new(() => saved.Table(UnitSample.File));

    public void Draw(Section section)
    {
        var bounded = new Dictionary<Level, Outlines>();
        foreach ((string path, string? idProperty) in saved.MapFiles(page, (Known.Boundaries, Known.BoundaryId)))
        {
            page.Try("Maps", () =>
            {
                if (Match(path, idProperty) is var (level, outlines) && !bounded.TryAdd(level, outlines)
                    && Path.GetFullPath(path) != Path.GetFullPath(bounded[level].Path))
                {
                    page.CannotShow($"{path}, since {bounded[level].Path} draws {level.Name} already.");
                }
            });
        }

        foreach (Level level in levels)
        {
            if (bounded.TryGetValue(level, out Outlines? outlines))
            {
                FromBoundaries(level, outlines, section);
            }
            else if (units.Value is { } sample)
            {
                FromUnits(level, sample, section);
            }
        }

        if (levels.Except(bounded.Keys).Select(level => level.Name).ToArray() is [_, ..] bare)
        {
            string cure = $"of {string.Join(", ", bare)}, for want of boundaries. Name GeoJSON files with --map.";
            if (units.Value is null)
            {
                page.CannotShow($"Maps {cure}");
            }

            if (saved.WritesGeoJson)
            {
                page.CannotShow($"GeoJSON {cure}");
            }
        }
    }

    private (Level, Outlines)? Match(string path, string? idProperty)
    {
        (int best, Outlines outlines, bool sharesIds) =
            Outlines.Match(path, idProperty, [.. levels.Select(level => (level.Name, level.ById.Keys.ToArray()))]);
        if (sharesIds)
        {
            return (levels[best], coordinates is { LonLat: false } ? outlines.BesidePlanar(Places()) : outlines);
        }

        (double, double)[] Places() => [.. (units.Value?.Rows ?? []).Select(row => (row["east"], row["north"]))];

        // Boundaries whose districts a crosswalk renamed were never meant for the map.
        return !saved.Asked.All(ReportSettings.Map).Contains(path) ? null : throw new InputException(
            $"{path}: its ids, such as {Wording.List(outlines.Ids.Take(3))}, are those of no district here, such as " +
            $"{Wording.List(levels.Select(each => each.Rows[0].Text("district")))}. Name the property that has the " +
            "ids with --map-id, and check for lost leading zeros.");
    }

    private void FromBoundaries(Level level, Outlines outlines, Section section)
    {
        int[] all = [.. Enumerable.Range(0, outlines.Ids.Count)];
        int[] known = Array.FindAll(all, i => level.ById.ContainsKey(outlines.Ids[i]));
        foreach (int i in known.Where(i => outlines.Names[i] != "" && outlines.Names[i] != outlines.Ids[i]))
        {
            level.Names[outlines.Ids[i]] = outlines.Names[i];
        }

        if (level.ById.Keys.Except(outlines.Ids).ToArray() is [_, ..] lost)
        {
            page.Warn(
                $"{outlines.Path} has no boundary for {lost.Length:N0} of the {level.ById.Count:N0} districts of " +
                $"{level.Name}, so the maps lack {Wording.List(lost)}.");
        }

        // One state's districts would be lost in a file of the whole country.
        int[] drawn = 2 * known.Length < all.Length ? known : all;
        Pair(
            level, Map.OfPolygons([.. drawn.Select(i => outlines.Polygons[i])], outlines.LonLat),
            [.. drawn.Select(i => outlines.Ids[i])], section,
            (outlines.LonLat ? "The projection is equal-area." : "") + (drawn.Length < all.Length
                ? $" {Path.GetFileName(outlines.Path)} has {all.Length - drawn.Length:N0} more, with no estimate."
                : ""));
        if (saved.WritesGeoJson)
        {
            page.Attach("", $"{level.Name}_estimates", "geojson", path => WriteGeoJson(path, level, outlines, known));
        }
    }

    private void FromUnits(Level level, SavedTable sample, Section section)
    {
        bool lonLat = sample.Has("lon");
        (string x, string y) = lonLat ? ("lon", "lat") : ("east", "north");
        var districts = sample.Rows.Where(row => row.Text("level") == level.Name)
            .GroupBy(row => row.Text("district"), row => (row[x], row[y])).ToList();
        Pair(
            level, Map.OfDots([.. districts.Select(dots => dots.ToArray())], lonLat),
            [.. districts.Select(dots => dots.Key)], section,
            "With no boundaries given by --map, each dot is a census unit, in its district's colour. Crowded units " +
            "are thinned." + (coordinates?.Moves is [_, ..] ? " Relocated regions are where the fit put them." : ""));
    }

    private void Pair(Level level, Map map, string[] ids, Section section, string note)
    {
        double[] Values(string column) =>
            Array.ConvertAll(ids, id => level.ById.TryGetValue(id, out SavedTable.Row? row) ? row[column] : double.NaN);
        (double[] means, double[] sds) = (Values("mean"), Values("sd"));
        string Hover(int i) => $"{level.Name} " + (double.IsNaN(means[i])
            ? $"{level.Label(ids[i])}: no estimate"
            : $"{level.IntervalOf(level.ById[ids[i]])}, sd {Number(sds[i])}");
        bool wide = ids.Length > MostSideBySide;
        section.Figure(
            $"map-{level.Name}-mean", $"Mean by {level.Name}",
            $"Blue is below about {Number(level.Mean)}, the overall mean, and red above. {note}",
            map.Draw(Shading.Diverging($"Mean of {outcome}", means, level.Mean), Hover), wide);
        section.Figure(
            $"map-{level.Name}-sd", $"Uncertainty by {level.Name}", "The darker, the less sure the estimate.",
            map.Draw(Shading.Sequential("Posterior sd", sds), Hover), wide);
    }

    private static void WriteGeoJson(string path, Level level, Outlines outlines, int[] features)
    {
        using var file = new GeoJsonWriter(path);
        foreach (int i in features)
        {
            SavedTable.Row row = level.ById[outlines.Ids[i]];
            file.Polygons(outlines.Polygons[i],
            [
                ("level", level.Name), ("district", outlines.Ids[i]),
                ("name", level.Names.GetValueOrDefault(outlines.Ids[i])),
                .. row.Columns.Except(["level", "district", "name"]).Select(name => (name, (object?)row[name])),
            ]);
        }
    }
}
