using System.Diagnostics;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class PredictCommand
{
    public static Verb Verb { get; } = new(
        "predict", "Predicts at points, from a fit or a smoother. --out is a CSV file (default: predictions.csv).",
        [Known.FitFolder, Known.NewData],
        [Known.Target, .. Known.Places, Known.Exact, Known.Solver, Known.Draws, Known.Seed, Known.Interval,
            .. Known.Running],
        """
        krige predict fit grid.csv --target surface --out surface.csv
        krige predict fit people.csv --locate zips.csv --key zip
        krige predict fit --out fitted.csv
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        if (!settings.Has(Known.NewData))
        {
            settings.Forbid("a NEWDATA file", Known.Places);
        }

        using Destination target = Destination.File(settings, session, "predictions.csv");
        string path = settings.Required(Known.FitFolder);
        if (StoredSmoother.IsAt(path))
        {
            FromSmoother(StoredSmoother.Read(path), settings, session, target);
            return;
        }

        StoredFit stored = StoredFit.Read(path);
        stored = stored with { Fit = stored.Fit.SolvedBy(settings.Solver()) };
        FitOrigin origin = stored.Manifest.Origin;
        var step = new PredictStep(settings, session.Streams, (origin.Coordinates, origin.LookUp), origin.Interval);
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(settings, session, stored.ForecastFlops, engine =>
                (stored.Fit.Parts[0].Solver,
                    [("predict", step.Plan(stored.Fit.Shape(), new Design(origin.Design), engine))]));
            return;
        }

        target.Produce(
            stored.ForecastFlops, stored.Manifest, engine => step.Run(stored.Fit, new Design(origin.Design), engine),
            () => step.Write(stored.ReadSource, target.StagingPath), () => step.Print(stored.Fit));
    }

    private static void FromSmoother(StoredSmoother stored, Settings settings, Session session, Destination target)
    {
        settings.Required(Known.NewData);
        settings.Forbid(
            "a fit in place of the smoother", Known.Target, Known.Exact, Known.Solver, Known.Draws, Known.Seed,
            Known.Interval, Known.DryRun, Known.Part);
        var step = new PredictStep(settings, session.Streams, (stored.Coordinates, stored.LookUp), double.NaN);
        target.Produce(
            0, null, engine => step.Run(stored.Smoother, new Design(stored.Design), engine),
            () => step.Write(() => throw new UnreachableException(), target.StagingPath), () => step.Print(stored.Smoother));
    }
}
