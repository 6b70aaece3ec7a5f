using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class SmoothCommand
{
    public static Verb Verb { get; } = new(
        "smooth",
        $"Makes a small thin-plate model that predicts without the survey. --out is a file (default: {SmoothStep.File}).",
        [Known.FitFolder], [SmoothStep.Knots, .. Known.Computing],
        """
        krige smooth fit --knots 300 --out smoother.json
        krige predict smoother.json people.csv
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        using Destination target = Destination.File(settings, session, SmoothStep.File);
        string folder = settings.Required(Known.FitFolder);
        (StoredFit stored, var step) = (StoredFit.Read(folder), new SmoothStep(settings));
        target.Produce(
            stored.ForecastFlops, stored.Manifest,
            engine => step.Run(stored.Fit, SummaryTable.Read(folder, stored.Fit.Variables), stored.Manifest.Origin, engine),
            () => step.Write(target.StagingPath), () => step.Print(session.Streams.Out));
    }
}
