using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Checking;

internal static class SemivariogramCommand
{
    private static readonly Setting Source = new(
        "fit-or-family", "FIT|FAMILY", "A fit's folder; or with --curve, a family such as gaussian or powered:1.5.")
    { IsArgument = true };

    public static Verb Verb { get; } = new(
        "semivariogram",
        "A fit's semivariogram: raw, residual, and parametric with its band. --out is a folder (default: " +
        "semivariogram).",
        [Source], [.. SemivariogramStep.Options, Known.Interval, Known.Out, Known.Device, Known.Threads],
        """
        krige semivariogram fit --bins 20 --cutoff 500
        krige semivariogram fit --terms parametric --distances 10,50,100
        krige semivariogram gaussian --curve nugget=0.5,partial_sill=0.5,decay=2.5 --distances 0.1,0.2,0.5
        """,
        (settings, session) => LeadOnly.Run(settings, session, "semivariogram", lead =>
        {
            string source = settings.Required(Source), fit = CheckingVerbs.FitIn(source);
            bool isFamily = !File.Exists(Path.Combine(fit, StoredFit.ManifestFile))
                && Enum.GetNames<Family>().Contains(source.Split(':')[0], StringComparer.OrdinalIgnoreCase);
            if (isFamily && !settings.Has(SemivariogramStep.Parameters))
            {
                throw new InputException($"'{source}' is a family and not a fit. Give its parameters, with --curve.");
            }

            StoredFit? stored = isFamily ? null : StoredFit.Read(fit);
            var step = new SemivariogramStep(settings, session.Streams, stored?.Manifest.Origin.Interval ?? double.NaN);
            SemivarianceTables result = stored is null
                ? step.Run(Covariances.Parse(source))
                : step.Run(stored.Fit, lead.Open(Pairing.Flops(stored.Manifest.Sites)));
            lead.Commit(result.Write);
            step.Print(result);
        }));
}
