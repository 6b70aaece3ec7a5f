using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Options;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>What explore found: semivariograms, families, trends and least squares.</summary>
internal static class ExplorationPart
{
    public const string File = "families.csv", Folder = "exploration";

    private static readonly int[] Colours = [Palette.Red, Palette.Green, Palette.Pink];

    public static void Draw(SavedResults saved, Page page, Section section)
    {
        if (Array.Find(["", $"{Folder}/"], folder => saved.Has(folder + File)) is not { } prefix)
        {
            return;
        }

        SavedTable Read(string name) => new(saved.PathOf(prefix + name), saved.Session.Cancellation);
        (SavedTable families, SavedTable trends) = (Read(File), Read("trends.csv"));
        SavedTable.Row best = families.Rows[0];
        bool isInKm = saved.Record?.Text(Known.LonLat) is not null
            && saved.Record.Text(Known.Crs)?.Contains("+units", StringComparison.Ordinal) != true;
        string distance = isInKm ? "Distance (km)" : "Distance";
        if (prefix == "")
        {
            string? doubt = saved.Record?.Warnings.FirstOrDefault(warning => warning == ExploreStep.NoCorrelation);
            page.Finding(doubt ??
                $"Of {families.Rows.Length} covariance families, {best.Text("covariance")} has the best likelihood, " +
                $"with a range of {Number(best["range"])}{(isInKm ? " km" : "")}. By it, place accounts for " +
                $"{Percent(best["partial_sill"] / (best["partial_sill"] + best["nugget"]))} of the variance that the " +
                "predictors and any trend leave.");
        }

        using (var suggestion = new StreamReader(Data.InputFile.Open(saved.PathOf($"{prefix}suggested_fit.txt"))))
        {
            section.Text("The fit that the exploration suggests:");
            section.Code(suggestion.ReadToEnd().Trim());
        }

        section.Figure(
            "explore-semivariograms", "Empirical semivariograms",
            "raw is of the outcome, and residual of what least squares leaves. A rise with distance is spatial " +
            "correlation, and one that never levels off suggests a trend.",
            SemivariogramPart.WithBins(new(distance, "Semivariance"), Read(SemivariogramPart.BinsFile)).Draw());
        Trends(trends, section);

        SavedTable.Row[] bins = Read("family_bins.csv").Rows;
        SavedTable curves = Read(SemivariogramPart.CurvesFile);
        Families(
            section, "likelihood", "The best families by likelihood", distance, bins, curves, "",
            families.Rows.Select(row => row.Text("covariance")));
        Families(
            section, "binned", "The best families for the bins", distance, bins, curves, "binned ",
            families.Rows.Where(row => double.IsFinite(row["binned_misfit"])).OrderBy(row => row["binned_misfit"])
                .Select(row => row.Text("covariance")));

        section.Heading("Families, by likelihood and fitted to the bins");
        section.Table(Table.Of(families, "covariance"));
        section.Heading("Polynomial trends");
        section.Table(Table.Of(trends));
        section.Heading("Least squares");
        section.Text("Its errors and tests take respondents for independent, so they flatter.");
        section.Table(Table.Of(Read("ols.csv"), "variable"));
    }

    private static void Trends(SavedTable trends, Section section)
    {
        var chart = new Chart("Order of the trend", "BIC above its lowest");
        chart.X.MajorStep = chart.X.MinorStep = 1;
        foreach ((string column, string title, int colour) in
            new[] { ("bic", "least squares", Palette.Orange), ("spatial_bic", "spatial", Palette.Blue) })
        {
            double lowest = trends.Numbers(column).Where(double.IsFinite).DefaultIfEmpty().Min();
            (double, double)[] points = [.. trends.Rows.Select(row => (row["order"], row[column] - lowest))];
            chart.Line(points, colour).Points(points, colour, title);
        }

        section.Figure(
            "explore-trends", "Trends",
            "Lower is better. Least squares takes any slow swell for a trend, so go by the spatial BIC.", chart.Draw());
    }

    /// <param name="prefix">Of the curves' terms.</param>
    /// <param name="ranked">The families, from the best on.</param>
    private static void Families(
        Section section, string name, string title, string distance, SavedTable.Row[] bins, SavedTable curves,
        string prefix, IEnumerable<string> ranked)
    {
        SavedTable.Row[] apart = Array.FindAll(bins, row => row["distance"] > 0);
        if (apart is [] || !ranked.Any())
        {
            return;
        }

        double nearest = apart.Min(row => row["distance"]);
        var chart = new Chart(distance, "Semivariance", logX: true);
        foreach ((string family, int colour) in ranked.Zip(Colours))
        {
            chart.Line(
                curves.Rows.Where(row => row.Text("term") == prefix + family && row["distance"] >= 0.8 * nearest)
                    .Select(row => (row["distance"], row["semivariance"])),
                colour, family, dashed: colour == Colours[1]);
        }

        chart.Points(
            apart.Select(row => (row["distance"], row["semivariance"])), Palette.Blue,
            hover: i => $"{Number(apart[i]["semivariance"])}, from {apart[i]["pairs"]:N0} pairs");
        section.Figure(
            $"explore-families-{name}", title,
            $"Against the {apart[0].Text("term")} semivariogram, in bins that widen with distance. The nearest bins " +
            "have few pairs, and so scatter.", chart.Draw());
    }
}
