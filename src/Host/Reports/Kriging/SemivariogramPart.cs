using Krige.Hpc.Host.Figures;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;
using static Krige.Hpc.Models.Exploring.SemivarianceTables;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>A fit's semivariogram over the distances that matter to it, and any that was saved.</summary>
internal static class SemivariogramPart
{
    public const string BinsFile = "semivariance.csv", CurvesFile = "semivariance_curves.csv";

    /// <summary>Every pair of sites is visited, and this many take under a second.</summary>
    private const int MostSites = 16_000;

    private const int MostDraws = 1000, Bins = 15, RangesShown = 5;

    public static void AsSaved(SavedResults saved, StoredFit? stored, Section section)
    {
        if (!saved.Has(ExplorationPart.File) && saved.Table(CurvesFile) is { } curves)
        {
            var chart = new Chart(ModelPart.Distance("Distance", stored?.Manifest), "Semivariance");
            foreach (var rows in curves.Rows.GroupBy(row => row.Text("term")))
            {
                Add(chart, new(
                    rows.Key,
                    [.. rows.Select(r => new TracePoint(r["distance"], r["semivariance"], r["lower"], r["upper"]))]));
            }

            section.Figure(
                "semivariogram-saved", "The semivariogram as saved",
                $"From {BinsFile}. raw is of the outcome, and residual of what least squares leaves.",
                WithBins(chart, saved.Table(BinsFile)).Draw());
        }
    }

    /// <summary>Adds the empirical terms of a semivariance.csv.</summary>
    public static Chart WithBins(Chart chart, SavedTable? bins)
    {
        foreach (var term in (bins?.Rows ?? []).Where(row => row["pairs"] > 0).GroupBy(row => row.Text("term")))
        {
            Add(
                chart, term.Key,
                [.. term.Select(r => new Bin(0, 0, (long)r["pairs"], r["distance"], r["semivariance"]))]);
        }

        return chart;
    }

    public static void OfFit(SavedResults saved, StoredFit stored, Section section)
    {
        (FitManifest manifest, Fit fit, _) = stored;
        bool isThinned = manifest.Sites > MostSites;

        // The residuals are the whole survey's, since a sample of it might lack a level of a factor.
        Respondents residuals = fit.Respondents with { Outcome = new LeastSquares(fit.Respondents).Residuals() };
        fit = fit with
        {
            Respondents = residuals.Subset(isThinned ? Samples.Spaced(residuals.Count, MostSites) : null),
            Draws = [.. Samples.Spaced(fit.Draws.Length, MostDraws).Select(i => fit.Draws[i])],
        };
        int range = fit.Variables.ToList().IndexOf("range");
        double extent = Math.Sqrt(
            new[] { fit.Respondents.Places.X, fit.Respondents.Places.Y, fit.Respondents.Places.Z }
                .Sum(axis => Math.Pow(axis.Max() - axis.Min(), 2)));
        double cutoff = Math.Clamp(
            RangesShown * Samples.Quantile([.. fit.Draws.Select(draw => draw[range]).Order()], 0.5), extent / 100,
            extent / 2);

        int threads = saved.Threads;
        using var device = new CpuDevice(threads, cancellation: saved.Session.Cancellation);
        SemivarianceTables tables = SemivarianceTables.OfFit(
            fit, [Raw, Banded], new(Bins, cutoff), null, null, manifest.Origin.Interval,
            new(device, new Cluster.LocalWorkMap(), NoProgress.Instance, threads, saved.Session.Cancellation));
        var chart = new Chart(ModelPart.Distance("Distance", manifest), "Semivariance");
        Add(chart, tables.Curves[0] with { Term = "the fit" });
        Add(
            chart, Residual,
            [.. tables.Empirical[0].Bins.Prepend(tables.Empirical[0].Together).Where(b => b.Pairs > 0)]);
        section.Figure(
            "semivariogram", "The semivariogram",
            "How unlike two respondents are, by the distance between them. The marks are half the mean squared " +
            "difference of least-squares residuals" +
            (isThinned ? $", among {MostSites:N0} of the {manifest.Respondents:N0} respondents" : "") +
            (tables.Curves[0].Points.Any(at => at.Upper > at.Lower)
                ? $". The band is the {Percent(manifest.Origin.Interval)} interval of the curve, and not of the marks."
                : ".") +
            (manifest.Anisotropy is null ? "" : " Distances are stretched to count as along the longest range."),
            chart.Draw());
    }

    private static void Add(Chart chart, Trace trace)
    {
        int colour = trace.Term switch { PlugIn => Palette.Black, Given => Palette.Pink, _ => Palette.Red };
        chart.Band(trace.Points.Select(at => (at.Distance, at.Lower, at.Upper)), colour).Line(
            trace.Points.Select(at => (at.Distance, at.Semivariance)), colour, trace.Term,
            dashed: trace.Term == PlugIn);
    }

    private static void Add(Chart chart, string term, Bin[] bins) => chart.Points(
        bins.Select(bin => (bin.Distance, bin.Semivariance)),
        term switch { Raw => Palette.Orange, Residual => Palette.Blue, _ => Palette.Green }, term,
        i => $"{Number(bins[i].Semivariance)} at {Number(bins[i].Distance)}, from {bins[i].Pairs:N0} pairs");
}
