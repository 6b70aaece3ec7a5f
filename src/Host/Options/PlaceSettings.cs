using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Host.Options;

/// <summary>Turns settings into requests for the tables that have places: the survey and the population.</summary>
internal static class PlaceSettings
{
    public static bool OmitsMissing(this Settings settings) => settings.Choice(Known.Missing, "omit", "fail") == "omit";

    /// <param name="fitted">
    /// The fit's coordinates, where there is one. Other columns may be named, if they give places in the same space.
    /// </param>
    public static CoordinateColumns Coordinates(this Settings settings, CoordinateColumns? fitted = null)
    {
        bool lonLat = settings.Has(Known.LonLat);
        if (settings.Has(Known.Coords) == lonLat && (lonLat || fitted is null))
        {
            throw new InputException(
                "Give either --coords X,Y (planar columns) or --lonlat LON,LAT (columns of degrees), and not both.");
        }

        Setting setting = lonLat ? Known.LonLat : Known.Coords;
        CoordinateColumns columns = !settings.Has(setting) ? fitted!
            : settings.Names(setting) is [string x, string y] ? new(x, y, lonLat)
            : throw settings.Invalid(setting, $"give two column names, as {setting.Value}");
        string? crs = settings.Text(Known.Crs);
        if (crs is not null && (fitted is { OnSphere: true } || (fitted?.Crs ?? crs) != crs))
        {
            throw settings.Invalid(Known.Crs, $"the fit was made with {fitted!.Crs ?? "none"}, so leave this out");
        }

        // A fault in the projection is found before any file is read.
        _ = crs is null ? null : new Projection(crs);
        columns = columns with { Crs = crs ?? fitted?.Crs, Moves = fitted?.Moves };
        return fitted is null || fitted.OnSphere == columns.OnSphere ? columns : throw settings.Invalid(
            setting,
            lonLat
                ? "the fit was made with --coords, so use that, or say with --crs how those were projected"
                : "the fit was made with --lonlat, so use that");
    }

    public static LookUp? LookUp(this Settings settings, LookUp? fitted = null)
    {
        if (settings.Text(Known.Locate) is not { } path)
        {
            settings.Forbid("--locate", Known.Key);
            return null;
        }

        return fitted is not null && !settings.Has(Known.Key) ? fitted with { Path = path }
            : settings.Required(Known.Key).Split('=', StringSplitOptions.TrimEntries) is [string key, string areaKey]
                ? new(path, key) { AreaKey = areaKey }
            : new(path, settings.Required(Known.Key));
    }

    public static SurveyRequest Survey(this Settings settings)
    {
        long seed = settings.Seed() ?? 1;
        (double, double) Uniforms(int row)
        {
            var random = new RandomStream(seed, Purpose.Jitter, row);
            return (random.NextDouble(), random.NextDouble());
        }

        return new(
            settings.Required(Known.Data), settings.Required(Known.Formula), settings.Coordinates(), settings.LookUp(),
            settings.OmitsMissing())
        {
            Jitter = settings.Text(Known.Jitter) is { } areas ? new(areas, Uniforms) : null,
            Trend = settings.Count(Known.Trend, 0, Trend.MostDegree) ?? 0,
            Outlying = [.. settings.Relocations().Select(each => each.Region)],
        };
    }

    /// <summary>Each region that is to be relocated, with the corners of its path on the plane.</summary>
    public static (OutlyingRegion Region, (double X, double Y)[] Path)[] Relocations(this Settings settings)
    {
        (OutlyingRegion Region, (double, double)[])[] all =
            [.. settings.All(Known.Relocate).Select(text => Relocation(settings, text))];
        return all.DistinctBy(each => each.Region).Count() == all.Length
            ? all
            : throw settings.Invalid(Known.Relocate, "name each region once");
    }

    public static PopulationRequest Population(this Settings settings, CoordinateColumns fitted)
    {
        string[] tables = [.. settings.All(Known.Assign), .. settings.All(Known.Crosswalk)];
        IReadOnlyList<string> boundaries = settings.All(Known.Boundaries), ids = settings.All(Known.BoundaryId);
        if (ids.Count > 0 && ids.Count != boundaries.Count)
        {
            throw settings.Invalid(Known.BoundaryId, "give one for each --boundaries, in the same order");
        }

        if (tables is [])
        {
            settings.Forbid("--assign or --crosswalk", Known.Overlaps);
        }

        bool anyNew = tables.Length + boundaries.Count > 0;
        return new(
            settings.Required(Known.Population), settings.Coordinates(fitted),
            anyNew && !settings.Has(Known.By) ? [] : settings.Names(Known.By),
            settings.Text(Known.Size) ?? "population",
            settings.All(Known.Counts))
        { NewDistricts = anyNew ? new(boundaries, ids, tables, settings.Flag(Known.Overlaps)) : null };
    }

    private static (OutlyingRegion, (double, double)[]) Relocation(Settings settings, string text)
    {
        CoordinateColumns columns = settings.Coordinates();
        if (columns.OnSphere)
        {
            throw settings.Invalid(
                Known.Relocate, "a region keeps its shape only on a plane. Add --crs, such as albers");
        }

        InputException Malformed() => settings.Invalid(
            Known.Relocate, "write the region and the corners of its path, as state=15:-125,30:-129,48");
        (double, double) Corner(string pair)
        {
            if (pair.Split(',', StringSplitOptions.TrimEntries) is not [var a, var b]
                || !Cells.TryNumber(a, out double x) || !Cells.TryNumber(b, out double y))
            {
                throw Malformed();
            }

            (double X, double Y) place = columns.LonLat ? new Projection(columns.Crs!).Apply(x, y) : (x, y);
            return double.IsFinite(place.X) && (!columns.LonLat || Math.Abs(y) <= 90) ? place : throw settings.Invalid(
                Known.Relocate, $"'{pair}' is not a longitude and a latitude that --crs can map");
        }

        return text.Split(':') is [var region, _, ..] parts
            && region.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var column, not "" and var value]
            ? (new(column, value), Array.ConvertAll(parts[1..], Corner))
            : throw Malformed();
    }
}
