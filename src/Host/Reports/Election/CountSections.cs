using Krige.Hpc.Data;
using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Host.Reports.Election.ElectionReport;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Election;

/// <summary>Forecasts and their errors against the share counted.</summary>
internal static class CountSections
{
    private const string Counted = "Electorate counted (%)";

    /// <summary>A line passes through all its points, and has a mark at no more than this many.</summary>
    private const int MostMarks = 25;

    public static void History(Section section, Page page, LastRun run, string interval)
    {
        if (run.TableOf(ElectionSettings.Watch, Host.Election.History.Updates) is not { Rows: [.., var last] rows })
        {
            return;
        }

        page.Subtitle = $"{page.Subtitle} Update {last["update"]}, at {last.Text("time").Replace('T', ' ')}.";
        section.Text(
            $"Each update of the watch, in order. The band is cokriging's {interval}. A watch rewrites this page at " +
            "every update, so reload it to see the latest.");
        ByOption(section, "history", rows, row => row["percent"], hasFinal: false);
        if (run.TableOf(ElectionSettings.Watch, Host.Election.History.Corrections) is { } corrections)
        {
            section.Heading("Counts that were corrected or withdrawn");
            section.Table(Table.Of(corrections, "time", "station", "option"));
        }
    }

    public static void Replay(Section section, SavedResults saved, Page page, LastRun run, string interval)
    {
        if (run.TableOf(ElectionSettings.Replay, ReplayStep.Errors) is not { Rows: var rows })
        {
            return;
        }

        Errors(section, page, rows, "replay", "In this order of arrival, cokriging's error is");
        section.Table(ByPercent(rows, row => Cell.Fixed(row["error"], 2), withStations: true));
        if (saved.Table(ReplayStep.Forecasts) is { } forecasts)
        {
            section.Heading("Forecasts as the count goes on");
            section.Text($"The band is cokriging's {interval}, and the dashed line is the final result.");
            ByOption(section, "replay", forecasts.Rows, row => 100 * row["counted"], hasFinal: true);
        }
    }

    public static void Arrivals(Section section, Page page, LastRun run, string interval)
    {
        if (run.TableOf(ElectionSettings.Arrivals, ReplayStep.Study) is not { Rows: var rows })
        {
            return;
        }

        string orders = Wording.Count((int)rows[0]["orders"], "simulated order");
        Errors(section, page, rows, "arrivals", $"Over {orders} of arrival, cokriging's mean error is");
        Row[] forecasts = [.. rows.Where(row => row.Text("method") != Count)];
        double[] held = [.. rows.Where(row => row.Text("method") == Best).Select(row => row["coverage"])];
        string range = string.Join(" to ", new[] { held.Min(), held.Max() }.Select(Percent).Distinct());
        page.Finding($"Cokriging's {interval}s hold {range} of the final shares.");
        double level = 100 * run.Level(ElectionSettings.UsualInterval);
        Chart coverage =
            Lines(new(Counted, "Final shares held (%)"), forecasts, row => (row["percent"], 100 * row["coverage"]));
        section.Figure(
            "arrivals-coverage", "Coverage", $"How often each method's {interval} holds the final share.",
            (level > 0 ? coverage.Guide(level) : coverage)
                .Within(bottom: double.MinNumber(level, 100 * forecasts.Min(row => row["coverage"])) - 5, top: 101)
                .Draw());
        section.Heading("Mean error, in points");
        section.Table(ByPercent(rows, row => Cell.Fixed(row["error"], 2)));
        section.Heading("Final shares that the intervals hold");
        section.Table(ByPercent(forecasts, row => Cell.Percent(row["coverage"])));
    }

    /// <param name="name">Of the figure, which is also saved beside the tables.</param>
    /// <param name="opening">Of the finding.</param>
    private static void Errors(Section section, Page page, Row[] rows, string name, string opening)
    {
        double[] ends = [.. new[] { rows[0], rows[^1] }.Select(row => row["percent"]).Distinct()];
        string At(double percent, string method) =>
            Fixed(rows.First(row => row["percent"] == percent && row.Text("method") == method)["error"], 2);
        page.Finding(
            $"{opening} {string.Join(", and ", ends.Select(at => $"{At(at, Best)} points at {at}% counted"))}. That " +
            $"of the count so far is {string.Join(" and ", ends.Select(at => At(at, Count)))}.");

        const string Title = "Error as the count goes on";
        Drawing plot =
            Lines(new(Counted, "Sum of absolute errors (points)"), rows, row => (row["percent"], row["error"]))
            .Within(0, 1.03 * ends[^1], 0, 1.05 * Math.Max(0.1, rows.Max(row => row["error"]))).Draw();
        section.Figure($"{name}-errors", Title, "The gaps from the final shares, summed over the options.", plot);
        page.Attach("", name, "svg", path => File.WriteAllText(path, plot.ToSvg(Title).ToString()));
    }

    private static Table ByPercent(Row[] rows, Func<Row, Cell> cell, bool withStations = false) => new Table(
    [
        "counted", .. withStations ? ["stations"] : (string[])[], .. rows.Select(row => row.Text("method")).Distinct(),
    ]).Rows(rows.GroupBy(row => row["percent"]), at =>
        [new($"{at.Key}%"), .. withStations ? [(int)at.First()["stations"]] : (Cell[])[], .. at.Select(cell)]);

    private static void ByOption(Section section, string name, Row[] rows, Func<Row, double> counted, bool hasFinal)
    {
        foreach (IGrouping<string, Row> own in rows.GroupBy(row => row.Text("option")))
        {
            var chart = new Chart(Counted, $"{Drawing.Shortened(own.Key, 24)} (%)");
            (double X, double Lower, double Upper)[] band =
            [
                .. own.Where(row => row.Text("method") == Best)
                    .Select(row => (counted(row), 100 * row["lower"], 100 * row["upper"])),
            ];

            // One point of the count has no band to show.
            _ = band.Any(at => at.X != band[0].X)
                ? chart.Band(band, ColourOf(Best))
                : chart.Segments(band.Select(at => ((at.X, at.Lower), (at.X, at.Upper))), ColourOf(Best), opacity: 0.22,
                    thickness: 14).Within(0, 100);
            if (hasFinal)
            {
                double final = 100 * own.First()["final"];
                chart.Line([(0, final), (band[^1].X, final)], Palette.Grey, dashed: true, thickness: 1.2);
            }

            section.Figure(
                $"{name}-{own.Key}", own.Key, "",
                Lines(chart, [.. own], row => (counted(row), 100 * row["share"])).Draw(height: 290));
        }
    }

    /// <summary>Adds a line for each method.</summary>
    private static Chart Lines(Chart chart, Row[] rows, Func<Row, (double X, double Y)> point)
    {
        chart.Model.Legends[0].LegendItemSpacing = 6;
        foreach (IGrouping<string, (double X, double Y)> line in rows.GroupBy(row => row.Text("method"), point))
        {
            (double X, double Y)[] all = [.. line];
            (double X, double Y)[] marks = [.. Samples.Spaced(all.Length, MostMarks).Select(i => all[i])];
            marks[^1] = all[^1];
            chart.Line(all, ColourOf(line.Key), thickness: line.Key == Best ? 2.4 : 1.4).Points(
                marks, ColourOf(line.Key), line.Key, i => $"{line.Key}: {marks[i].Y:F2} at {marks[i].X:0.##}% counted");
        }

        return chart;
    }
}
