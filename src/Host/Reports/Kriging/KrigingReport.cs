using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>The report of a kriging study, or of any of its steps.</summary>
internal static class KrigingReport
{
    public const string System = "kriging";

    private const string CitizenFile = "citizen_districts.csv";

    /// <summary>The file by which each part, other than the fit, is known to be there.</summary>
    private static readonly string[] Parts =
    [
        DistrictEstimate.File, Score.File, ValidationPart.OutsideFile, SemivariogramPart.CurvesFile,
        ExplorationPart.File, $"{ExplorationPart.Folder}/{ExplorationPart.File}",
    ];

    public static ReportKind Kind { get; } =
        new(System, saved => Parts.Any(saved.Has) || FitIn(saved.Folder) is not null, Draw);

    /// <summary>
    /// The parts in a folder that a command has outdated, or an earlier one had, with their checksums.
    /// </summary>
    /// <param name="written">The names of the command's own files.</param>
    /// <param name="outdated">The parts that rest on what it replaces. By default all, as for a study.</param>
    public static Dictionary<string, string> Leftovers(
        string folder, IEnumerable<string> written, IEnumerable<string>? outdated = null) =>
        (outdated ?? Parts).Where(name => File.Exists(Path.Combine(folder, name)))
            .Select(name => KeyValuePair.Create(name, Checksum.Of(Path.Combine(folder, name))))
            .Concat(RunRecord.Replaced(folder)?.Leftovers ?? new Dictionary<string, string>())
            .ExceptBy(written.Select(name => name.Replace('\\', '/')), each => each.Key).ToDictionary();

    private static void Draw(SavedResults saved, Page page)
    {
        (StoredFit? fit, ForecastRecord? forecast) = (null, null);
        string? fitFolder = FindFit(saved, page);
        bool hasDistricts = saved.Has(DistrictEstimate.File);
        page.Try("the fit", () => fit = fitFolder is null ? null : StoredFit.Read(fitFolder));
        page.Try("how the forecast was made", () => forecast = hasDistricts ? ForecastRecord.In(saved.Folder) : null);

        string formula = fit?.Manifest.Origin.Design.Formula ?? saved.Record?.Text(Known.Formula) ?? "";
        string outcome = formula.Split('~')[0].Trim();
        string heading = hasDistricts ? "District estimates" : fitFolder is not null ? "Kriging fit"
            : saved.Has(ExplorationPart.File) ? "Exploration"
            : saved.Has(SemivariogramPart.CurvesFile) ? "Semivariogram" : "Validation";
        (page.Title, page.Subtitle) = (outcome == "" ? heading : $"{heading} of {outcome}", formula);
        KrigingFacts.Add(page, fit?.Manifest, forecast);
        page.Try("how the fit was made", () => RecallFit(saved, fitFolder, page));

        if (hasDistricts)
        {
            page.Try("the districts", () => DistrictPart.Draw(
                saved, page, outcome == "" ? "the outcome" : outcome,
                forecast?.Interval ?? fit?.Manifest.Origin.Interval,
                forecast?.Population.Coordinates ?? fit?.Manifest.Origin.Coordinates));
        }
        else if (fitFolder is not null)
        {
            page.CannotShow("Districts and their maps, since the folder has no forecast. krige forecast makes one.");
        }

        if (fit is not null)
        {
            page.Section("The model", section => ModelPart.Draw(fit, fitFolder!, page, section));
        }

        page.Section("Spatial correlation", section =>
        {
            if (fit is not null)
            {
                SemivariogramPart.OfFit(saved, fit, section);
                SurfacePlot.Draw(fit, section);
            }

            SemivariogramPart.AsSaved(saved, fit, section);
        });
        ValidationPart.Draw(saved, page);
        if (fit is not null)
        {
            page.Section("Relocation", section => RelocationPart.Draw(fit.Manifest, fitFolder!, section));
            page.Section("Traces and densities", section => DrawsPart.Draw(fit.Fit, page, section));
        }

        page.Section("Before the fit", section => ExplorationPart.Draw(saved, page, section));
        if (hasDistricts && saved.Has(CitizenFile))
        {
            page.CannotShow($"The simulated citizens, whose means are in {CitizenFile}.");
        }

        foreach (string name in Parts.Where(saved.IsLeftOver))
        {
            page.CannotShow($"{name}, which an earlier run left in this folder.");
        }
    }

    /// <summary>What was doubted of the survey bears on every estimate, whichever run read it.</summary>
    private static void RecallFit(SavedResults saved, string? fitFolder, Page page)
    {
        if (fitFolder is null)
        {
            return;
        }

        // A study keeps its record beside its fit.
        string fit = Path.TrimEndingDirectorySeparator(Path.GetFullPath(fitFolder));
        string home = File.Exists(Path.Combine(fit, RunRecord.File)) || Path.GetFileName(fit) != "fit"
            ? fit
            : Path.GetDirectoryName(fit)!;
        RunRecord[] makers =
        [
            .. (saved with { Record = RunRecord.In(home) }).Records
                .Where(record => record.Command is ["fit" or "update" or "run" or "demo", ..]),
        ];
        makers.SelectMany(record => record.Warnings).ToList().ForEach(page.Warn);
        if (home != Path.TrimEndingDirectorySeparator(Path.GetFullPath(saved.Folder)))
        {
            page.Sources.AddRange(makers);
        }
    }

    /// <summary>The fit that a forecast was made from, wherever it is; or else the folder's own.</summary>
    private static string? FindFit(SavedResults saved, Page page)
    {
        if (saved.Has(DistrictEstimate.File)
            && saved.Records.FirstOrDefault(record => record.Command is ["forecast" or "run" or "demo", ..])
                is { Command: ["forecast", ..] } forecast
            && forecast.Inputs.FirstOrDefault(input => input.Option == Known.FitFolder.Name) is { } source)
        {
            string? found = source.Find(saved.Folder) ?? (source with { FromResults = "." }).Find(saved.Folder);
            if (found is null)
            {
                page.CannotShow($"The model, since the fit in {source.Path} has moved or changed.");
            }

            return found is null ? null : FitIn(found);
        }

        string? own = FitIn(saved.Folder);
        if (own is null && saved.Has(DistrictEstimate.File))
        {
            page.CannotShow("The model, since the folder does not say where its fit is. Give krige report the fit.");
        }

        return own;
    }

    private static string? FitIn(string folder) =>
        CheckingVerbs.FitIn(folder) is var fit && File.Exists(Path.Combine(fit, StoredFit.ManifestFile)) ? fit : null;
}
