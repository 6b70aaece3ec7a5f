using Krige.Hpc.Host.Ecological;

namespace Krige.Hpc.Host.Reports.Ecological;

internal static class EcologicalReport
{
    public const string System = "ecological";

    public static ReportKind Kind { get; } = new(System, saved => saved.Has("tomography.csv"), Draw);

    private static void Draw(SavedResults saved, Page page)
    {
        var run = new LastRun(saved, System);
        page.Title = "Ecological inference";
        page.Subtitle = run.IsKnown
            ? $"Rates of \"{run.Text(EcologicalSettings.Outcome)}\" in group b, which is " +
                $"\"{run.Text(EcologicalSettings.Group)}\", and in group w, which is everyone else."
            : "Rates of the outcome in group b, and in group w, which is everyone else.";
        page.Warn(InferenceText.Caveat.ReplaceLineEndings(" "));
        ILookup<bool, string> remarks = (saved.Has("notes.txt") ? File.ReadLines(saved.PathOf("notes.txt")) : [])
            .TakeWhile(line => line != "")
            .ToLookup(line => line.StartsWith(InferenceText.WarningMark, StringComparison.Ordinal));
        remarks[true].ToList().ForEach(line => page.Warn(line[InferenceText.WarningMark.Length..]));

        var units = new SavedUnits(saved, page, run);
        var rates = new RateSections(saved, page, units, run.IntervalName(EcologicalSettings.UsualInterval));
        var structure = new StructureSections(saved, page, units);
        page.Section("Overall rates", rates.Overall);
        page.Section("Against the true rates", rates.Scores);
        page.Section("Tomography", structure.Tomography);
        page.Section("Goodman's residuals", structure.Residuals);
        page.Section("Spatial tests", structure.Tests);
        page.Section("Local rates", rates.Local);
        page.Section("The models", section =>
        {
            remarks[false].ToList().ForEach(section.Text);
            if (saved.Table("parameters.csv") is { Rows: not [] } parameters)
            {
                section.Folded("Parameters", inner => inner.Table(Table.Of(parameters, "model", "variable")));
            }
        });
        if (saved.WritesGeoJson)
        {
            page.Try("GeoJSON", units.Export);
        }
    }
}
