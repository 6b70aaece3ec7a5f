using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class ForecastCommand
{
    public static Verb Verb { get; } = new(
        "forecast", "Gives the joint posterior of every district's mean. --out is a folder (default: districts).",
        [Known.FitFolder],
        [.. Known.Forecasting, Known.Coords, Known.LonLat, Known.Crs, Known.Solver, Known.Draws, Known.Seed,
            Known.Interval, .. ReportSettings.All, .. Known.Running],
        """
        krige forecast fit --population blocks.csv --by state,cd,sldl --counts counts_tract.csv --out districts
        krige forecast fit --population blocks.csv --by cd --size adults --interval 0.95 --exact
        krige forecast fit --population blocks.csv --boundaries proposal.geojson --citizens 250000
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        ReportSettings.Check(settings);
        using Destination target = Destination.Folder(settings, session, "districts");
        StoredFit stored = StoredFit.Read(settings.Required(Known.FitFolder));
        stored = stored with { Fit = stored.Fit.SolvedBy(settings.Solver()) };
        FitOrigin origin = stored.Manifest.Origin;
        var step =
            new ForecastStep(settings, session.Streams, origin.Coordinates, origin.Interval, stored.Fit.Sampling.Seed);
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(settings, session, stored.ForecastFlops, engine =>
                (stored.Fit.Parts[0].Solver,
                    [("forecast", step.Plan(stored.Fit.Shape(), new Design(origin.Design), engine))]));
            return;
        }

        target.Produce(
            stored.ForecastFlops, stored.Manifest, engine => step.Run(stored.Fit, new Design(origin.Design), engine),
            () => step.Write(stored.Fit, target.Device, target.PathOf), () => step.Print(stored.Fit));
        KrigingFacts.Finish(settings, session, "districts", stored.Manifest, step.Record);
    }
}
