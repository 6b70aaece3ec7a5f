using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>A fit: its finding, and its coefficients as a table and a plot.</summary>
internal static class ModelPart
{
    public static void Draw(StoredFit stored, string folder, Page page, Section section)
    {
        (FitManifest manifest, Fit fit, _) = stored;
        VariableSummary[] summary = SummaryTable.Read(folder, fit.Variables);
        page.Finding(Finding(stored, summary.ToDictionary(row => row.Variable, row => row.Estimate)));
        section.Text(
            $"{Wording.Count(manifest.Respondents, "respondent")} at {Wording.Count(manifest.Sites, "site")}, with " +
            $"the {manifest.Origin.Covariance} covariance" +
            (manifest.Origin.Design.Trend is { } trend ? $" and a trend of degree {trend.Degree}" : "") +
            ". The nugget is the variance among people at one place, and the partial sill is the variance between " +
            $"places. ratio is the first over the second. The range is in {FitPrinter.Unit(manifest.Origin)}" +
            (manifest.Anisotropy is { } stretch
                ? $", at {stretch.Angle:0.#} degrees from north; across, it is {stretch.Ratio:0.###} of that."
                : "."));

        string[][] rows = FitPrinter.Rows(manifest, summary, manifest.Origin.Interval);
        section.Table(new Table(rows[0]).Rows(rows[1..], row => [row[0], .. row[1..].Select(text => new Cell(text))]));
        manifest.Notes.ToList().ForEach(section.Text);

        Interval[] slopes =
        [
            .. manifest.Coefficients.Zip(summary[^manifest.Coefficients.Count..], (name, row) =>
                new Interval(name, row.Estimate.Mean, row.Estimate.Lower, row.Estimate.Upper))
                .Where(each => each.Label != "(Intercept)"),
        ];
        if (slopes.Length is > 0 and <= IntervalPlot.MostNamed)
        {
            section.Figure(
                "coefficients", "Coefficients",
                $"With {Percent(manifest.Origin.Interval)} intervals. Each is in its own predictor's unit.",
                IntervalPlot.Named("Coefficient", slopes, guide: 0));
        }
    }

    /// <summary>An axis title for distances.</summary>
    public static string Distance(string name, FitManifest? fit) =>
        fit is not null && FitPrinter.Unit(fit.Origin) == "km" ? $"{name} (km)" : name;

    private static string Finding(StoredFit stored, Dictionary<string, Estimate> estimates)
    {
        (FitManifest manifest, Fit fit, _) = stored;
        double Centre(string name) => fit.Sampling.IsEstimate ? estimates[name].Mean : estimates[name].Median;
        double half = Centre("range") * HalfWay(fit.Correlation);
        Estimate ratio = estimates["ratio"];
        string spread = ratio.Upper > ratio.Lower
            ? $" ({Percent(manifest.Origin.Interval)} interval: {Percent(1 / (1 + ratio.Upper))} to " +
                $"{Percent(1 / (1 + ratio.Lower))})"
            : "";
        string[] held =
        [
            .. PriorSet.Read(manifest.Summit?.Priors ?? manifest.Priors).Where(each => each.Prior.Name == "fixed")
                .Select(each => each.Name == "decay" ? "range" : each.Name),
        ];
        bool IsFixed(string name) =>
            held.Contains(name) || (name == "ratio" && held.Contains("nugget") && held.Contains("partial_sill"));
        int omitted = manifest.Origin.Omitted.Sum(each => each.Rows);
        return $"Among {Wording.Count(manifest.Respondents, "respondent")}" +
            $"{(omitted > 0 ? $" ({omitted:N0} more were left out)" : "")}, place accounts for " +
            $"{Percent(1 / (1 + Centre("ratio")))} of the variance that the predictors leave{spread}. The " +
            $"likeness of two places falls by half at a distance of about {Ticks.Rough(half)}" +
            $"{(FitPrinter.Unit(manifest.Origin) == "km" ? " km" : "")}." +
            (IsFixed("ratio"), IsFixed("range")) switch
            {
                (true, true) => " Both figures were fixed, and not estimated.",
                (true, false) => " That share was fixed, and not estimated.",
                (false, true) => " That distance was fixed, and not estimated.",
                _ => "",
            };
    }

    /// <summary>The distance, in ranges, at which the correlation first falls to a half.</summary>
    private static double HalfWay(Correlation correlation)
    {
        double distance = 1e-12;
        while (correlation.At(distance) > 0.5)
        {
            distance *= 2;
        }

        return MathNet.Numerics.RootFinding.Bisection.FindRoot(u => correlation.At(u) - 0.5, 0, distance, 1e-6);
    }
}
