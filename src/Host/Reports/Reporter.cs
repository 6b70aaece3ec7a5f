using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports.Kriging;

namespace Krige.Hpc.Host.Reports;

/// <summary>A system's report.</summary>
/// <param name="System">As a <see cref="RunRecord"/> names it.</param>
/// <param name="Recognises">Whether a folder holds its results.</param>
/// <param name="Draw">Fills the page, all but the record's warnings and how it was made.</param>
internal sealed record ReportKind(string System, Func<SavedResults, bool> Recognises, Action<SavedResults, Page> Draw);

/// <summary>From a folder of results to its report.html and figures. Every command draws through here.</summary>
internal static class Reporter
{
    public const string File = "report.html";

    /// <summary>Kriging is last, since other systems write some files of the same names.</summary>
    private static ReportKind[] Kinds => [.. OtherReports.All, KrigingReport.Kind];

    /// <summary>
    /// On the lead, once a command's results are committed and printed: writes its record and draws its report. A
    /// fault in either is only a warning, since the results are whole without them.
    /// </summary>
    /// <param name="complete">Adds what only the command knows, such as its seed.</param>
    /// <param name="draws">If false, a report is drawn only where an old one would go stale.</param>
    public static void Finish(
        string system, Settings settings, Session session, string folder, Func<RunRecord, RunRecord>? complete = null,
        bool draws = true)
    {
        void Spared(string what, Action work)
        {
            try
            {
                work();
            }
            catch (Exception fault)
            {
                session.Streams.Warn($"The results in {folder} are whole, but {what}: {Page.Describe(fault)}");
            }
        }

        Spared($"{RunRecord.File} could not be written", () =>
        {
            RunRecord record = RunRecord.Of(system, settings, session, folder);
            (complete?.Invoke(record) ?? record).Write(folder);
        });
        Spared("their report could not be drawn", () =>
        {
            bool hasOld = Path.Exists(Path.Combine(folder, File));
            if (!settings.Flag(ReportSettings.NoReport) && (draws || hasOld || settings.Flag(ReportSettings.GeoJson)))
            {
                Draw(folder, folder, settings, session);
            }
            else if (hasOld)
            {
                session.Streams.Note($"The {File} in {folder} is of earlier results. krige report draws it again.");
            }
        });
    }

    /// <param name="target">The folder for the report.</param>
    public static Page Draw(string folder, string target, Settings settings, Session session)
    {
        var page = new Page();
        RunRecord? record = null;
        page.Try("how it was made", () => record = RunRecord.In(folder));
        var saved = new SavedResults(folder, record, settings.Only([.. ReportSettings.All, Known.Threads]), session);
        if (Directory.Exists(target) && Directory.EnumerateFiles(target, "*_estimates.geojson").Any())
        {
            // Layers that were asked for once are kept up to date.
            saved.Asked.Set(ReportSettings.GeoJson, ["true"]);
        }

        ReportKind kind = Kinds.OrderBy(each => each.System != record?.System)
            .FirstOrDefault(each => each.Recognises(saved)) ?? throw new InputException(
                $"'{folder}' {(Directory.Exists(folder) ? "has no results that a report shows" : "is not a folder")}" +
                ". Give the --out of a finished run, fit, forecast, explore, validate, election, ecological or mrp.");

        using StagedOutput output = StagedOutput.Folder(target);
        kind.Draw(saved, page);
        if (settings.Flag(ReportSettings.GeoJson) && !page.HasGeoJson)
        {
            page.Try("--geojson", () => throw new InputException(
                "There is no GeoJSON, for want of boundaries or places. Name GeoJSON files with --map."));
        }

        (record?.Warnings ?? []).ToList().ForEach(page.Warn);
        Provenance.Draw(saved, page);
        page.Write(output.PathOf);
        output.Commit();
        page.Faults.ToList().ForEach(session.Streams.Warn);
        session.Streams.Note($"Drew {Path.Combine(target, File)}.");
        return page;
    }
}
