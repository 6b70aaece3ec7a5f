using Krige.Hpc.Host.Ecological;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Ecological;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Ecological;

/// <summary>The Monte Carlo experiment: the paper's Table 1, its densities, and the recovered surfaces.</summary>
internal static class ExperimentReport
{
    public const string System = "ecological-experiment";

    public static ReportKind Kind { get; } = new(System, saved => saved.Has("recovery.csv"), Draw);

    private static void Draw(SavedResults saved, Page page)
    {
        page.Title = "Ecological methods in simulated cities";
        page.Subtitle = "Calvo and Escolar's Monte Carlo experiment.";
        page.Section("Estimates", section => Estimates(section, saved, page));
        page.Section("The spatial term", section => Recovery(section, saved, page));
    }

    private static void Estimates(Section section, SavedResults saved, Page page)
    {
        Row[] rows = saved.Table("table.csv")!.Rows, ofB = [.. rows.Where(row => row.Text("group") == "b")];
        string interval = new LastRun(saved, System).IntervalName(EcologicalSettings.UsualInterval);
        string cities = $"{saved.Table("recovery.csv")!.Rows.Length:N0} cities";
        IEnumerable<string> near = ofB.OrderByDescending(row => row["near"])
            .Select(row => $"{100 * row["near"]:F0}% by {row.Text("method")}");
        page.Finding(
            $"Of the estimates for group b in {cities}, these are within 0.05 of its designed rate of " +
            $"{Experiment.Design[0]}: {string.Join(", ", near)}.");
        page.Warn(
            "In these cities a group behaves alike whatever its share of a unit, as all four methods assume. Real " +
            "people need not, so a method that does well here can still be wrong.");
        Row[] densities = saved.Table("densities.csv")!.Rows;
        foreach ((string group, double design) in Units.Groups.Zip(Experiment.Design))
        {
            section.Figure(
                $"densities-{group}", $"Group {group}",
                $"Each method's estimates over the cities. The upright line is the designed rate, {design}.",
                DensityChart.Of(densities, group).Upright(design).Draw());
        }

        section.Table(
            new Table("method", "group", "mean", "sd", "least", "most", "within 0.05", $"{interval}s that hold").Rows(
                rows.OrderBy(row => row.Text("group"), StringComparer.Ordinal), row =>
                [
                    row.Text("method"), row.Text("group"), Cell.Fixed(row["mean"], 3), Cell.Fixed(row["sd"], 3),
                    Cell.Fixed(row["min"], 2), Cell.Fixed(row["max"], 2), Cell.Percent(row["near"]),
                    Cell.Percent(row["coverage"]),
                ]));
    }

    private static void Recovery(Section section, SavedResults saved, Page page)
    {
        double[] fits = saved.Table("recovery.csv")!.Numbers("r_squared");
        page.Finding(
            $"The r² between the true and the recovered spatial term averages {fits.Average():F3}, and its least is " +
            $"{fits.Min():F3}.");
        Row[] first = [.. saved.Table("surfaces.csv")!.Rows.Where(row => row["simulation"] == 1)];
        Map map = Map.OfPoints([.. first.Select(row => (row["east"], row["north"]))], lonLat: false);
        double[] Centred(string column)
        {
            double mean = first.Average(row => row[column]);
            return [.. first.Select(row => row[column] - mean)];
        }

        foreach ((string column, string title) in new[] { ("truth", "True term"), ("spatial_term", "Recovered term") })
        {
            double[] values = Centred(column);
            section.Figure(
                $"surface-{column}", title, $"Less its mean, at the first city's units.",
                map.Draw(Shading.Diverging(title, values, 0, Centred("truth")), i => $"{values[i]:F3}"));
        }

        section.Figure(
            "recovery", "Recovery", "The r² between the true and the recovered term, over the cities.",
            new Chart("r²", "Share of cities at or below").Within(bottom: 0)
                .Line(fits.Order().Select((fit, i) => (fit, (i + 1.0) / fits.Length)), Palette.Blue).Draw());
    }
}
