using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Commands;

internal static class RunCommand
{
    public static Verb Verb { get; } = new(
        "run",
        "Runs every step of a study file; options override its keys. --out is a folder (default: results, beside it).",
        [Known.Study], Study.Options,
        """
        krige run study.toml
        krige run study.toml --covariance gaussian --out results-gaussian

        where study.toml is:
          data = "survey.csv"
          formula = "ideology ~ age + educ"
          lonlat = "lon,lat"
          population = "blocks.csv"
          by = ["state", "cd"]
        """,
        (settings, session) => Run(settings.Required(Known.Study), settings, session));

    /// <returns>Null on any process but the lead, and for a dry run.</returns>
    public static (FitResult Fit, DistrictForecast? Forecast)? Run(string study, Settings overrides, Session session)
    {
        Verb? other = StudyFile.SystemOf(study)?.Verb;
        Settings settings =
            StudyFile.Read(study).OverriddenBy(other is null ? overrides : overrides.Only(other.Options));
        using IDisposable reading = ReadingSettings.Apply(settings);
        string folder = settings.Text(Known.Out) ?? StudyFile.Beside(study, "results");
        if (other is not null)
        {
            if (overrides.Given.ExceptBy(other.Options.Append(Known.Study).Select(s => s.Name), s => s.Name)
                .FirstOrDefault() is { } stray)
            {
                throw overrides.Invalid(stray, $"{study} is a study for krige {other.Name}, which has no such option");
            }

            other.Run(settings.Set(Known.Out, [folder]), session);
            return null;
        }

        if (!settings.Has(Known.Data))
        {
            throw new InputException($"{study} does not name the survey. Add a line such as data = \"survey.csv\".");
        }

        using Destination target = Destination.Folder(settings, session, folder);
        return new Study(settings, session).Run(target, folder);
    }
}
