using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Terminal;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Ecological;

/// <summary>What the totals allow, and the pattern that Goodman's regression leaves in them.</summary>
internal sealed class StructureSections(SavedResults saved, Page page, SavedUnits units)
{
    /// <summary>A running mean has no more steps than this, and no fewer units in a step.</summary>
    private const int Steps = 15;

    private const double Significant = 0.05;

    public void Tomography(Section section)
    {
        Row[] shown = [.. units.Plotted.Select(unit => units.Lines.Rows[unit])];
        section.Figure(
            "tomography", "Tomography lines",
            "A unit's two rates lie somewhere on its line, and its totals say no more. A unit with one group only " +
            $"has no line.{units.Thinning}",
            new Chart("Rate in group b", "Rate in group w").Segments(
                shown.Select(row => ((row["lower_b"], row["upper_w"]), (row["upper_b"], row["lower_w"]))), Palette.Blue,
                thickness: 0.8, opacity: Math.Clamp(6 / Math.Sqrt(shown.Length), 0.1, 1)).Within(0, 1, 0, 1)
                .Draw(height: 440));

        Chart totals = new Chart("Share in group b (X)", "Share with the outcome (T)").Points(
            shown.Select(row => (row["group_share"], row["outcome_share"])), Palette.Blue,
            hover: i => $"{shown[i].Text("id")}: X {shown[i]["group_share"]:F3}, T {shown[i]["outcome_share"]:F3}");
        (double X, double T)[] fitted =
            [.. units.Lines.Rows.Zip(units.Residuals, (unit, fit) => (unit["group_share"], fit["fitted"])).Order()];
        if (fitted is [var low, .., var high])
        {
            double slope = (high.T - low.T) / (high.X - low.X);
            totals.Line([(0, low.T - (slope * low.X)), (1, high.T + (slope * (1 - high.X)))], Palette.Red);
        }

        section.Figure(
            "totals", "The totals",
            (fitted is [] ? "" : "The line is Goodman's regression. Its ends are the rates of w and b.") +
            units.Thinning,
            totals.Within(0, 1, 0, 1).Draw(height: 440));
    }

    public void Residuals(Section section)
    {
        Row[] rows = units.Residuals;
        if (rows is [])
        {
            return;
        }

        double[] residuals = [.. rows.Select(row => row["residual"])], hot = [.. rows.Select(row => row["local_g"])];
        section.Text(
            "A residual is a unit's outcome less what Goodman's regression expects. If each group behaved alike " +
            "everywhere, the residuals would have no pattern.");
        if (units.Map is { } map)
        {
            Drawing Mapped(string title, double[] values, int decimals) => map.Draw(
                Shading.Diverging(title, values, 0), i => $"{units.Ids[i]}: {TextColumns.Fixed(values[i], decimals)}",
                "no neighbour");
            section.Figure("residuals", "Residuals", map.Caption, Mapped("Goodman's residual", residuals, 3));
            if (hot.Any(double.IsFinite))
            {
                section.Figure(
                    "local-g", "Local G", "Beyond 2, a unit's neighbours have unusually high or low residuals.",
                    Mapped("Getis's G, as a z-score", hot, 1));
            }
        }

        string Hover(int i) => $"{units.Ids[units.Plotted[i]]}: {residuals[units.Plotted[i]]:F3}";
        foreach (string column in units.HasPlaces ? ["east", "north", "size"] : (string[])["size"])
        {
            (double X, double Y)[] points = [.. units.Lines.Numbers(column).Zip(residuals)];
            bool isLog = column == "size" && points.Max().X > 20 * points.Min().X;
            section.Figure(
                $"residuals-{column}", $"Against {column}", $"The line is a running mean of all units.{units.Thinning}",
                new Chart(column == "size" ? "People in the unit" : column, "Residual", logX: isLog).Guide(0)
                    .Points(units.Plotted.Select(i => points[i]), Palette.Blue, hover: Hover)
                    .Line(RunningMean(points), Palette.Red).Draw());
        }
    }

    public void Tests(Section section)
    {
        Row[] rows = saved.Table("tests.csv")?.Rows ?? [];
        static string Chance(double p) => p < 1e-4 ? "<0.0001" : TextColumns.Fixed(p, 4);
        if (Array.Find(rows, row => row.Text("test") == "moran-regression") is { } moran && moran["p"] >= 0)
        {
            string figures =
                $"Moran's I is {moran["statistic"]:F2}, p {(moran["p"] < 1e-4 ? "" : "= ")}{Chance(moran["p"])}";
            page.Finding(moran["p"] < Significant
                ? $"Neighbouring units are more alike than Goodman's regression allows ({figures}), so the methods " +
                    "that ignore place miss a real pattern."
                : $"There is no clear spatial pattern in what Goodman's regression leaves ({figures}).");
        }

        if (rows is not [])
        {
            section.Text(
                "A small p means that there is spatial structure. Segregation alone can make the local rates seem to " +
                "vary, so prefer the tests of the residual.");
            section.Table(new Table("test", "of", "statistic", "z", "p").Rows(rows, row =>
            [
                row.Text("test"), row.Text("variable"), row["statistic"], Cell.Fixed(row["z"], 1),
                new(Chance(row["p"])),
            ]));
        }

        if (saved.Table("bandwidths.csv")?.Rows is { Length: > 1 } tried)
        {
            Row chosen = tried.First(row => row["chosen"] == 1);
            section.Figure(
                "bandwidth", "The choice of bandwidth",
                $"Units that are left out are best predicted at {TextColumns.Number(chosen["bandwidth"])}.",
                new Chart("Bandwidth", "Sum of squared errors", logX: true)
                    .Line(tried.Select(row => (row["bandwidth"], row["score"])), Palette.Blue)
                    .Upright(chosen["bandwidth"]).Draw());
        }
    }

    private static IEnumerable<(double, double)> RunningMean((double X, double Y)[] points)
    {
        int steps = Math.Clamp(points.Length / Steps, 1, Steps);
        return points.Order().Index().GroupBy(each => (long)each.Index * steps / points.Length, each => each.Item)
            .Select(step => (step.Average(point => point.X), step.Average(point => point.Y)));
    }
}
