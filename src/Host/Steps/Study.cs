using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Steps;

/// <summary>
/// Every step that a kriging study's keys ask for, in the order of Gill and Monogan's Figure 1. All are made first, and
/// the population is read before the fit, so that a fault costs no time.
/// </summary>
internal sealed class Study
{
    private readonly Settings settings;
    private readonly Session session;
    private readonly FitStep fitting;
    private readonly DensityStep? density;
    private readonly SmoothStep? smoothing;
    private readonly BootstrapStudyStep? simulating;
    private readonly StudyChecks checks;
    private ForecastStep? forecasting;
    private PredictStep? predicting;

    public Study(Settings settings, Session session)
    {
        (this.settings, this.session) = (settings, session);
        ReportSettings.Check(settings);
        if (!settings.Has(Known.Population))
        {
            settings.Forbid("population", [.. Known.Forecasting.Except([Known.Exact]), .. ReportSettings.Maps]);
        }

        if (!settings.Has(Known.NewData))
        {
            settings.Forbid("newdata", Known.Target);
        }

        fitting = new(settings, session.Streams, session.Cancellation);
        density = settings.Has(DensityStep.At) ? new(settings, fitting) : null;
        smoothing = settings.Has(SmoothStep.Knots) ? new(settings) : null;
        simulating = BootstrapStudyStep.Options.Any(settings.Has)
            ? new(settings, fitting.Sampling.Seed, fitting.Interval)
            : null;
        smoothing?.Check(fitting);
        simulating?.Check(fitting);
        checks = new(settings, session, fitting);
        PlaceTables();
    }

    public static Setting[] Options =>
    [
        .. Known.Fitting, .. Known.Forecasting, Known.Target, DensityStep.At, SmoothStep.Knots,
        .. BootstrapStudyStep.Options, .. CheckingKeys.All, .. ReportSettings.All, .. Known.Running,
    ];

    private Design Design => fitting.Survey.Design;

    private Fit Fit => fitting.Result.Fit;

    /// <returns>Null on any process but the lead, and for a dry run.</returns>
    public (FitResult Fit, DistrictForecast? Forecast)? Run(Destination target, string folder)
    {
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(settings, session, fitting.Flops, Plan);
            return null;
        }

        List<string> written = [];
        string PathOf(string name)
        {
            written.Add(name);
            return target.PathOf(name);
        }

        target.Produce(fitting.Flops, null, Compute, () => Write(target.Device, PathOf), Print, fitting.IsMemoryBound);
        if (!session.IsLead)
        {
            return null;
        }

        Reporter.Finish(KrigingReport.System, settings, session, folder, record =>
            KrigingFacts.Complete(record, fitting.Manifest!, forecasting?.Record) with
            {
                Leftovers = KrigingReport.Leftovers(folder, written),
            });
        return (fitting.Result, forecasting?.Result);
    }

    /// <summary>Makes the steps that read other tables, with the fit's coordinates as they now stand.</summary>
    private void PlaceTables()
    {
        forecasting = settings.Has(Known.Population)
            ? new(settings, session.Streams, fitting.Coordinates, fitting.Interval, fitting.Sampling.Seed)
            : null;
        predicting = settings.Has(Known.NewData)
            ? new(settings, session.Streams, (fitting.Coordinates, fitting.Request.LookUp), fitting.Interval)
            : null;
    }

    private (SolverReport, (string, Sizing)[]) Plan(Engine engine)
    {
        (FitShape shape, Sizing size) = fitting.Plan(engine);
        (string Name, Sizing? Size)[] steps =
            [("fit", size), ("forecast", forecasting?.Plan(shape, Design, engine)),
                ("predict", predicting?.Plan(shape, Design, engine)), ("validate", checks.Plan(shape))];
        return (shape.Solver,
            [.. steps.Where(step => step.Size is not null).Select(step => (step.Name, step.Size!.Value))]);
    }

    private void Compute(Engine whole)
    {
        using var kept = new KeptFactor();
        Engine engine = whole with { Kept = kept };
        if (session.IsLead)
        {
            predicting?.Read(Design, session.Cancellation);
            Timed("reading the population", forecasting, step => step.Read(Design, engine));
            checks.BeforeFit(forecasting?.Read(Design, engine).Districts ?? [], whole);
        }

        Timed("density", density, step => step.Run(whole.ForStep("density")));
        Timed("fit", fitting, step => step.Run(engine.ForStep("fit")));
        fitting.Print();
        if (fitting.Coordinates.Moves is not null)
        {
            PlaceTables();
        }

        Timed("forecast", forecasting, step => step.Run(Fit, Design, engine.ForStep("forecast")));
        Timed("predict", predicting, step => step.Run(Fit, Design, engine.ForStep("predict")));
        Timed("smooth", smoothing, step =>
            step.Run(Fit, fitting.Result.Summary, fitting.Origin(""), engine.ForStep("smooth")));
        Timed("checks", checks, step => step.AfterForecast(forecasting?.Result, engine));
        Timed("brss", simulating, step => step.Run(Fit, whole.ForStep("brss")));
    }

    /// <param name="step">Null if the study does not ask for it.</param>
    private void Timed<T>(string name, T? step, Action<T> run)
        where T : class
    {
        if (step is not null)
        {
            session.Log.Time(name, () => run(step));
        }
    }

    private void Write(string device, Func<string, string> pathOf)
    {
        fitting.Write(device, name => pathOf(Path.Combine("fit", name)));
        density?.Write(pathOf);
        forecasting?.Write(Fit, device, pathOf);
        predicting?.Write(() => fitting.Survey.Source, pathOf("predictions.csv"));
        smoothing?.Write(pathOf(SmoothStep.File));
        checks.Write(pathOf);
        simulating?.Write(pathOf);
    }

    private void Print()
    {
        TextWriter output = session.Streams.Out;
        density?.Print(output);
        forecasting?.Print(Fit);
        predicting?.Print(Fit);
        smoothing?.Print(output);
        checks.Print();
        simulating?.Print(output);
    }
}
