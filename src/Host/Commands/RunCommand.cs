using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Commands;

internal static class RunCommand
{
    public static Verb Verb { get; } = new(
        "run",
        "Runs every step of a study file; options override its keys. --out is a folder (default: results, beside it).",
        [Known.Study], Known.WholeStudy,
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
        Settings settings = StudyFile.Read(study).OverriddenBy(overrides);
        string folder = settings.Text(Known.Out) ?? StudyFile.Beside(study, "results");
        if (StudyFile.SystemOf(study) is { Verb: var other })
        {
            if (overrides.Given.Except([Known.Study, .. other.Options]).FirstOrDefault() is { } stray)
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

        if (!settings.Has(Known.Population))
        {
            settings.Forbid("population", Known.By, Known.Size, Known.Counts);
        }

        if (!settings.Has(Known.NewData))
        {
            settings.Forbid("newdata", Known.Target);
        }

        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        var fitting = new FitStep(settings, session.Streams, session.Cancellation);
        (Design design, SurveyRequest survey) = (fitting.Survey.Design, fitting.Request);
        ForecastStep? forecasting = settings.Has(Known.Population)
            ? new(settings, session.Streams, survey.Coordinates, fitting.Interval)
            : null;
        PredictStep? predicting = settings.Has(Known.NewData)
            ? new(settings, session.Streams, (survey.Coordinates, survey.LookUp), fitting.Interval)
            : null;
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(settings, session, fitting.Flops, engine =>
            {
                (FitShape shape, Sizing size) = fitting.Plan(engine);
                (string, Sizing? Size)[] steps =
                    [("fit", size), ("forecast", forecasting?.Plan(shape, design, engine)),
                        ("predict", predicting?.Plan(shape, design, engine))];
                return (shape.Solver,
                    [.. steps.Where(step => step.Size is not null).Select(step => (step.Item1, step.Size!.Value))]);
            });
            return null;
        }

        using Workplace work =
            session.Open(settings, Workplace.In(folder), fitting.Flops, isMemoryBound: fitting.IsMemoryBound);
        using var kept = new KeptFactor();
        Engine EngineFor(string step) => work.EngineFor(step) with { Kept = kept };
        if (session.IsLead)
        {
            forecasting?.Read(design, work.Engine);
            predicting?.Read(design, session.Cancellation);
        }

        FitResult result = fitting.Run(EngineFor("fit"));
        fitting.Print(result);
        DistrictForecast? forecast = forecasting?.Run(result.Fit, design, EngineFor("forecast"));
        Prediction? prediction = predicting?.Run(result.Fit, design, EngineFor("predict"));
        if (output is null)
        {
            return null;
        }

        fitting.Write(result, work.Engine.Device.Name, name => output.PathOf(Path.Combine("fit", name)));
        forecasting?.Write(forecast!, result.Fit, work.Engine.Device.Name, output.PathOf);
        predicting?.Write(prediction!, () => fitting.Survey.Source, output.PathOf("predictions.csv"));
        work.Commit(output);
        forecasting?.Print(forecast!, result.Fit);
        predicting?.Print(prediction!, result.Fit);
        session.NoteWritten(folder);
        return (result, forecast);
    }
}
