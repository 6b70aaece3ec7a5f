using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host.Reports;

/// <summary>The settings of a report. None changes a result, so none is part of a checkpoint's identity.</summary>
internal static class ReportSettings
{
    public static readonly Setting
        Map = new("map", "GEOJSON", "Repeatable: boundaries to draw, joined by id. They reassign no unit.")
        { IsPath = true, Repeats = true },
        MapId = new("map-id", "PROPERTY", "For each --map: the property that has the ids.") { Repeats = true },
        GeoJson = new("geojson", null, "Also writes the mapped results as GeoJSON, for QGIS."),
        NoReport = new("no-report", null, "Draws no report. krige report can do so later.");

    public static readonly Setting[] Maps = [Map, MapId, GeoJson], All = [.. Maps, NoReport];

    /// <summary>Finds a mistake in these before any time is spent.</summary>
    public static void Check(Settings settings)
    {
        if (settings.Flag(GeoJson) & settings.Flag(NoReport))
        {
            throw settings.Invalid(GeoJson, "it is written with the report. Leave out --no-report");
        }

        if (settings.Has(MapId) && settings.All(MapId).Count != settings.All(Map).Count)
        {
            throw settings.Invalid(MapId, "give one for each --map, in the same order");
        }

        if (settings.All(Map).FirstOrDefault(path => !File.Exists(path)) is { } lost)
        {
            InputFile.Open(lost).Dispose();
        }
    }
}
