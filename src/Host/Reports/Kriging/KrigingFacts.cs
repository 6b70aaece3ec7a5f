using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Storage;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>What a fit and a forecast say of how they were made, for the record of a run and for its report.</summary>
internal static class KrigingFacts
{
    /// <param name="forecast">Null for a fit alone.</param>
    public static RunRecord Complete(RunRecord record, FitManifest fit, ForecastRecord? forecast) => record with
    {
        Seed = forecast?.Method.Plan?.Seed ?? fit.Sampling.Seed,
        Solver = string.Join("; ", FitPrinter.Solvers(fit).Select(each => each.Choice)),
        Accuracy = [.. Accuracy(fit, forecast)],
    };

    /// <summary>
    /// Ends a command that is one step of a study. It writes its record, and draws no report unasked.
    /// </summary>
    /// <param name="usual">The folder of results, unless --out names another.</param>
    /// <param name="fit">Null on a process that wrote nothing.</param>
    public static void Finish(
        Settings settings, Session session, string usual, FitManifest? fit, ForecastRecord? forecast = null)
    {
        if (session.Writes(settings))
        {
            string folder = settings.Text(Known.Out) ?? usual;
            Reporter.Finish(
                KrigingReport.System, settings, session, folder,
                record => Complete(record, fit!, forecast) with
                {
                    Leftovers = forecast is null
                        ? KrigingReport.Leftovers(folder, [])
                        : KrigingReport.Leftovers(folder, [DistrictEstimate.File], [ValidationPart.OutsideFile]),
                },
                draws: settings.Has(ReportSettings.Map));
        }
    }

    /// <summary>These come from fit.json and forecast.json, so a folder with no record has them too.</summary>
    public static void Add(Page page, FitManifest? fit, ForecastRecord? forecast)
    {
        static string Stamp(string program, string device, double seconds) =>
            $"in {ProgressLog.Duration(TimeSpan.FromSeconds(seconds))}, on {device}" +
            (program == Cli.Version ? "" : $", by {program}");
        if (fit is { Origin: var origin })
        {
            page.Made.AddRange(
            [
                ("Survey", $"{origin.Survey}: {fit.Respondents:N0} of {Wording.Count(origin.RowsRead, "row")}, at " +
                    $"{Wording.Count(fit.Sites, "site")}\n{origin.SurveyChecksum}"),
                ("Omitted", string.Join('\n', origin.Omitted.Select(each => $"{each.Rows:N0}: {each.Reason}"))),
                ("Priors", FitPrinter.Priors(fit.Summit?.Priors ?? fit.Priors)), ("Method", FitPrinter.MethodOf(fit)),
                ("Seed", $"{fit.Sampling.Seed}" +
                    (forecast?.Method.Plan?.Seed is { } seed && seed != fit.Sampling.Seed
                        ? $" for the fit, and {seed} for the forecast"
                        : "")),
                .. FitPrinter.Solvers(fit).Select(each => ("Solver", each.Choice)),
                ("Fitted", Stamp(origin.Program, origin.Device, origin.Seconds)),
            ]);
            fit.Warnings.ToList().ForEach(page.Warn);
        }

        if (forecast is not null)
        {
            page.Made.AddRange(
            [
                ("Population", string.Join('\n', [forecast.Population.Path, .. forecast.Notes])),
                ("Forecast", Stamp(forecast.Program, forecast.Device, forecast.Seconds)),
            ]);
            ForecastPrinter.Warnings(forecast.Method).ToList().ForEach(page.Warn);
            if (fit?.Origin.Bootstrap is not null)
            {
                page.Warn(ForecastPrinter.Pooled);
            }
        }

        if (fit is not null || forecast is not null)
        {
            page.Made.Add(("Measured error", string.Join('\n', Accuracy(fit, forecast))));
        }
    }

    private static IEnumerable<string> Accuracy(FitManifest? fit, ForecastRecord? forecast) =>
    [
        .. fit is null ? [] : FitPrinter.Solvers(fit).Select(each => $"The fit's solver: {each.Accuracy}."),
        .. forecast is null ? [] : ForecastPrinter.Method(forecast.Method, "district"),
        .. new[] { forecast?.WithinVarianceError }.OfType<double>().Select(ForecastPrinter.Within),
    ];
}
