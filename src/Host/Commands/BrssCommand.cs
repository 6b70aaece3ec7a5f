using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class BrssCommand
{
    public static Verb Verb { get; } = new(
        "brss",
        "Compares pooled subsamples with the whole survey, on surveys simulated from a fit. --out is a folder (default: brss).",
        [Known.FitFolder], [.. BootstrapStudyStep.Options, Known.Seed, Known.Interval, Known.Part, .. Known.Computing],
        """
        krige brss fit
        krige brss fit --replicates 200 --fractions 0.05,0.2 --subsample-counts 10,50
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        using Destination target = Destination.Folder(settings, session, "brss");
        StoredFit stored = StoredFit.Read(settings.Required(Known.FitFolder));
        var step = new BootstrapStudyStep(settings, stored.Fit.Sampling.Seed, stored.Manifest.Origin.Interval);
        target.Produce(
            10 * step.Surveys * stored.ForecastFlops, stored.Manifest, engine => step.Run(stored.Fit, engine),
            () => step.Write(target.PathOf), () => step.Print(session.Streams.Out));
    }
}
