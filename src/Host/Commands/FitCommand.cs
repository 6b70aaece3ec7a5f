using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Commands;

internal static class FitCommand
{
    public static Verb Verb { get; } = new(
        "fit",
        "Fits a survey: the posterior of the coefficients and the spatial covariance. --out is a folder (default: " +
        "fit).",
        [Known.Data], [.. Known.Fitting, .. Known.Running],
        """
        krige fit survey.csv --formula 'ideology ~ age + educ + rural' --locate zips.csv --key zip --lonlat lon,lat --out fit
        krige fit soil.csv --formula 'log(zinc) ~ sqrt(dist)' --coords x,y --covariance matern:1.5 --method mcmc
        krige fit soil.csv --formula 'zinc ~ 1' --coords x,y --prior 'range~uniform(50,2000)' --fix nugget=0
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        if (!settings.Has(Known.Subsamples))
        {
            settings.Forbid("--subsamples", Known.Part);
        }

        using Destination target = Destination.Folder(settings, session, "fit");
        var step = new FitStep(settings, session.Streams, session.Cancellation);
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(settings, session, step.Flops, engine =>
            {
                (FitShape shape, Sizing size) = step.Plan(engine);
                return (shape.Solver, [("fit", size)]);
            });
            return;
        }

        target.Produce(
            step.Flops, null, step.Run, () => step.Write(target.Device, target.PathOf), step.Print, step.IsMemoryBound);
        KrigingFacts.Finish(settings, session, "fit", step.Manifest);
    }
}
