using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Checking;

/// <summary>The checking steps that a study's keys ask for.</summary>
internal sealed class StudyChecks
{
    private readonly Session session;
    private readonly FitStep fitting;
    private readonly ExploreStep? exploring;
    private readonly DiagnoseStep? diagnosing;
    private readonly SemivariogramStep? curves;
    private readonly CrossValidationStep? crossing;
    private readonly CompareStep? comparing;
    private readonly OutsideStep? outside;
    private readonly List<(string Folder, Action<Func<string, string>> Write)> files = [];
    private readonly List<Action> tables = [];

    public StudyChecks(Settings settings, Session session, FitStep fitting)
    {
        (this.session, this.fitting, var streams, double interval) =
            (session, fitting, session.Streams, fitting.Interval);
        if (!settings.Has(Known.Population))
        {
            settings.Forbid("population", [.. CompareStep.Options, .. OutsideStep.Options]);
        }

        exploring = ExploreStep.IsWanted(settings) ? new(settings, streams) : null;
        diagnosing = DiagnoseStep.IsWanted(settings) ? new(settings, streams) : null;
        curves = SemivariogramStep.IsWanted(settings) ? new(settings, streams, interval) : null;
        crossing = CrossValidationStep.IsWanted(settings) ? new(settings, streams, interval) : null;
        comparing = CompareStep.IsWanted(settings) ? new(settings, streams, interval) : null;
        outside = OutsideStep.IsWanted(settings) ? new(settings, streams) : null;
        if (exploring is null && curves is null)
        {
            settings.Forbid("explore or semivariogram", BinSettings.Options);
        }
    }

    public Sizing? Plan(FitShape fit) => crossing?.Plan(fit);

    /// <summary>On the lead: finds the faults that can be found now, and explores.</summary>
    public void BeforeFit(IReadOnlyList<District> districts, Engine engine)
    {
        comparing?.Check(districts);
        outside?.Read(districts, engine.Cancellation);
        if (exploring?.Run(fitting.Survey, fitting.Request.Path, engine) is { } exploration)
        {
            files.Add(("exploration", pathOf => exploring.Write(exploration, pathOf)));
            exploring.Print(exploration);
        }
    }

    /// <summary>Collective.</summary>
    public void AfterForecast(DistrictForecast? forecast, Engine engine)
    {
        Fit fit = fitting.Result.Fit;
        CrossValidation? scores = crossing?.Run(fit, engine.ForStep("validate"));
        if (!session.IsLead)
        {
            return;
        }

        Keep(diagnosing?.Run(fit, engine), DiagnoseStep.Write, result => diagnosing!.Print(result));
        Keep(curves?.Run(fit, engine), SemivariogramStep.Write, result => curves!.Print(result));
        Keep(comparing?.Run(forecast!, engine), CompareStep.Write, result => comparing!.Print(result));
        Keep(scores, CrossValidationStep.Write, result => crossing!.Print(result));
        Keep(outside?.Run(forecast!, engine.Cancellation), OutsideStep.Write, result => outside!.Print(result));
        if (outside is not null && forecast!.Citizens is { } citizens)
        {
            DistrictEstimate[] means =
            [
                .. forecast.Districts.Zip(
                    citizens.Tallies,
                    (d, tally) => new DistrictEstimate(d.Level, d.Id, tally.Mean, double.NaN, double.NaN, double.NaN)),
            ];
            tables.Add(() => session.Streams.Out.WriteLine("The same for the means of the citizens:\n"));
            Keep(outside.Run(means, engine.Cancellation), OutsideStep.Write, outside.Print, "citizens");
        }
    }

    public void Write(Func<string, string> pathOf) =>
        files.ForEach(each => each.Write(name => pathOf(Path.Combine(each.Folder, name))));

    public void Print() => tables.ForEach(print => print());

    private void Keep<T>(T? result, Action<T, Func<string, string>> write, Action<T> print, string folder = "")
        where T : class
    {
        if (result is not null)
        {
            files.Add((folder, pathOf => write(result, pathOf)));
            tables.Add(() => print(result));
        }
    }
}
