using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>Looks at a survey before any fit, and writes and prints what it finds, with a fit to try.</summary>
internal sealed class ExploreStep(Settings settings, Streams streams)
{
    public const string NoCorrelation =
        "No family has a lower AIC than least squares, so the data show no spatial correlation that could choose " +
        "among them. The default is suggested.";

    public static readonly Setting
        Switch = new("explore", null, "Explores the survey first: least squares, trends, semivariograms and families."),
        MostTrend = new("max-trend", "N", "The highest order of polynomial trend to compare. Default: 4.");

    public static readonly Setting[] Options = [MostTrend, .. BinSettings.Options];

    private readonly int mostTrend = settings.Count(MostTrend, 0, Trend.MostDegree) ?? 4;
    private readonly Binning binning = settings.Binning();

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) => settings.Asks(Switch, MostTrend);

    /// <summary>It uses no work map, so the lead may run it alone.</summary>
    /// <param name="source">The survey's file.</param>
    public Exploration Run(Survey survey, string source, Engine engine)
    {
        Respondents all = Respondents.Of(survey, source);

        // A study's own trend is left out, to be compared with the other orders.
        int trendTerms = survey.Design.Recipe.Trend?.Names().Count() ?? 0;
        int[] own = [.. Enumerable.Range(0, all.Design.Columns - trendTerms)];
        return Exploration.Of(
            all with { Coefficients = [.. all.Coefficients.Take(own.Length)], Design = all.Design.SelectColumns(own) },
            mostTrend, binning, engine);
    }

    public void Write(Exploration result, Func<string, string> pathOf)
    {
        result.Write(pathOf);
        File.WriteAllText(pathOf("suggested_fit.txt"), $"{Suggestion(result)}\n");
    }

    public void Print(Exploration result)
    {
        TextWriter output = streams.Out;
        void Table(string title, IReadOnlyList<string[]> rows)
        {
            output.WriteLine($"{title}\n");
            TextColumns.Write(output, rows);
            output.WriteLine();
        }

        Table("Least squares. Its errors and tests take respondents for independent, so they flatter.",
        [
            ["variable", "estimate", "se", "t", "p"],
            .. result.Coefficients.Select(
                c => (string[])[$"beta[{c.Name}]", Number(c.Estimate), Number(c.Se), Fixed(c.T, 2), Fixed(c.P, 4)]),
        ]);
        Table(
            "Polynomial trends in the coordinates, each tested against the order before it. The spatial BIC allows " +
            "for\nan exponential covariance.",
        [
            ["order", "coefficients", "adjusted R2", "sigma", "AIC", "BIC", "F", "p", "spatial BIC", ""],
            .. result.Trends.Select(t => (string[])
            [
                $"{t.Order}", $"{t.Quality.Coefficients}", Fixed(t.Quality.AdjustedRSquared, 4),
                Number(t.Quality.Sigma),
                Fixed(t.Quality.Aic, 1), Fixed(t.Quality.Bic, 1), Fixed(t.F, 2), Fixed(t.P, 4), Fixed(t.SpatialBic, 1),
                t.Order == result.Chosen.Order ? "chosen" : t.IsWhole ? "" : "repeats terms",
            ]),
        ]);
        output.WriteLine("Semivariograms.\n");
        BinSettings.Print(output, result.Semivariograms);
        static string[] Three(Curve? curve) =>
            curve is null ? ["", "", ""] : [Number(curve.Nugget), Number(curve.PartialSill), Number(curve.Range)];
        Table(
            "Families, ranked by " +
            $"{(result.Neighbours is int each ? $"approximate likelihood ({each} neighbours)" : "likelihood")}; a " +
            $"lower AIC is better. On the right, each is fitted instead\nto finer bins of the {result.Fitted.Term} " +
            $"semivariogram, up to {Number(result.Fitted.Bins[^1].To)}.",
        [
            ["covariance", "AIC", "nugget", "partial_sill", "range", "|", "nugget", "partial_sill", "range", "misfit"],
            .. result.Families.Select(f => (string[])
                [f.Covariance, Fixed(f.Aic, 1), .. Three(f.Peak.Curve), "|", .. Three(f.Binned?.Curve),
                    Fixed(f.Binned?.Misfit ?? double.NaN, 1)]),
        ]);
        output.WriteLine($"Next:\n  {Suggestion(result)}\n");
        Warnings(result).ToList().ForEach(streams.Warn);
    }

    private IEnumerable<string> Warnings(Exploration result)
    {
        if (result.Trends[^1].Order < mostTrend)
        {
            yield return $"Trends above order {result.Trends[^1].Order} are not compared: they would have under two " +
                "respondents to a coefficient, or leave no variance.";
        }

        if (result.Families[0].Binned is null)
        {
            yield return $"Fewer than {CurveFit.FewestBins} bins up to {Number(result.Fitted.Bins[^1].To)} hold " +
                "pairs that differ, so no curve is fitted to them. Give a larger --cutoff, if the survey reaches " +
                "further.";
        }

        if (!result.ShowsCorrelation)
        {
            yield return NoCorrelation;
        }
        else if (result.Families[0].Peak.IsAtBound)
        {
            yield return "The best family's range is at a bound of those tried, so the likelihood does not settle it.";
        }
    }

    private string Suggestion(Exploration result)
    {
        Setting[] kept = [Known.Formula, .. Known.Places, Known.Jitter, Known.Seed];
        return Shell.Line(
        [
            "krige", "fit", settings.Required(Known.Data),
            .. kept.Where(settings.Has).SelectMany(setting => setting.Value is null
                ? settings.Flag(setting) ? [$"--{setting.Name}"] : []
                : settings.All(setting).SelectMany(value => new[] { $"--{setting.Name}", value })),
            .. result.Chosen.Order > 0 ? [$"--{Known.Trend.Name}", $"{result.Chosen.Order}"] : Array.Empty<string>(),
            "--covariance", result.ShowsCorrelation ? result.Families[0].Covariance : "exponential",
        ]);
    }
}
