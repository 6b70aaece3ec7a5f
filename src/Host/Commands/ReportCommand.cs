using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;

namespace Krige.Hpc.Host.Commands;

internal static class ReportCommand
{
    private static readonly Setting Folder = new("results", "FOLDER", "The --out of an earlier command.")
    { IsPath = true, IsArgument = true };

    public static Verb Verb { get; } = new(
        "report", "Draws saved results as report.html and figures/*.svg. --out is a folder (default: FOLDER).",
        [Folder], [.. ReportSettings.Maps, Known.Out, Known.Threads],
        """
        krige report results
        krige report districts --map cd.geojson --map state.geojson --geojson
        krige report results --map cb_2016_us_cd115_500k.geojson --map-id GEOID --out paper
        """,
        (settings, session) => session.OnLead(() => Run(settings, session)));

    private static void Run(Settings settings, Session session)
    {
        ReportSettings.Check(settings);
        string folder = settings.Required(Folder);
        Page page = Reporter.Draw(folder, settings.Text(Known.Out) ?? folder, settings, session);
        page.Findings.ForEach(session.Streams.Out.WriteLine);
        page.Gaps.Except(page.Faults).ToList().ForEach(gap => session.Streams.Note($"Not shown: {gap}"));
        if (page.Faults.Count > 0)
        {
            string message = "The report was written without the parts named above.";
            throw page.HasOwnFault ? new IOException(message) : new InputException(message);
        }
    }
}
