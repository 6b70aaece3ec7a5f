using Krige.Hpc.Host.Election;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Host.Reports.Election;

/// <summary>The report of a forecast, a watch or a replay: whichever the folder's last run was.</summary>
internal static class ElectionReport
{
    public const string System = "election", Best = "cokriging", Count = "provisional";

    public static ReportKind Kind { get; } = new(
        System,
        saved => Array.Exists([ForecastFiles.Shares, ReplayStep.Errors, ReplayStep.Study], saved.Has),
        Draw);

    /// <summary>The number in the palette of a method, the same in every figure.</summary>
    public static int ColourOf(string method) => (int)Enum.Parse<Method>(method, ignoreCase: true);

    private static void Draw(SavedResults saved, Page page)
    {
        var run = new LastRun(saved, System);
        string interval = run.IntervalName(ElectionSettings.UsualInterval);
        page.Title = "Replay of an election";
        if (!run.Had(ElectionSettings.Replay) && !run.Had(ElectionSettings.Arrivals) && saved.Has(ForecastFiles.Shares))
        {
            page.Title = "Election forecast";
            var forecast = new ForecastSections(saved, page, interval);
            var places = new PlaceSections(saved, page, run, interval);
            page.Section("Shares of the vote", forecast.Shares);
            page.Section("Seats", section =>
                forecast.Seats(section, run.TableOf(ElectionSettings.Seats, ForecastFiles.Seats)));
            page.Section("Stations", places.Stations);
            page.Section("Stations to check", places.Flags);
            page.Section("Constituencies", places.Constituencies);
            page.Section("By method", forecast.ByMethod);
            page.Section("As the count went on", section => CountSections.History(section, page, run, interval));
        }

        page.Section("Replay", section => CountSections.Replay(section, saved, page, run, interval));
        page.Section("Simulated orders of arrival", section => CountSections.Arrivals(section, page, run, interval));
    }
}
