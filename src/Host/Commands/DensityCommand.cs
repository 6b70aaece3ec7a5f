using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;

namespace Krige.Hpc.Host.Commands;

internal static class DensityCommand
{
    public static Verb Verb { get; } = new(
        "density", "Gives the log-likelihood and the log-posterior at a point. --out is a folder (default: density).",
        [Known.Data], [DensityStep.At, .. Known.Modelling, Known.Seed, .. Known.Computing],
        """
        krige density soil.csv --formula 'log(zinc) ~ sqrt(dist)' --coords x,y --at range=200,partial_sill=0.15,nugget=0.05
        krige density data.csv --formula 'y ~ x' --coords e,n --prior krige --at decay=1,partial_sill=1,nugget=1,beta=0,2
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        using Destination target = Destination.Folder(settings, session, "density");
        var step = new DensityStep(settings, new FitStep(settings, session.Streams, session.Cancellation));
        target.Produce(step.Flops, null, step.Run, () => step.Write(target.PathOf), () => step.Print(session.Streams.Out));
    }
}
