using System.Diagnostics;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class UpdateCommand
{
    private static readonly Setting Discard = new("discard", null, "Keeps the new draws alone.");

    public static Verb Verb { get; } = new(
        "update",
        "Continues a fit's chains for --draws more, as if they had never stopped. --out is a folder (default: FIT).",
        [Known.FitFolder], [Known.Draws, Discard, Known.ExportDraws, .. Known.Computing],
        """
        krige update fit --draws 4000
        krige update fit --draws 1000 --discard --out later
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        var watch = Stopwatch.StartNew();
        string folder = settings.Required(Known.FitFolder);
        settings.Required(Known.Draws);
        (FitManifest manifest, Fit fit, var readSource) = StoredFit.Read(folder);
        FitOrigin origin = manifest.Origin;
        FitOptions options = Continuation.Of(
            fit, manifest.Parts[0].Chains, origin.Bootstrap,
            settings.Count(Known.Draws, 1, ModelSettings.MostDraws)!.Value, settings.Flag(Discard), origin.Interval);
        using Destination target = Destination.Folder(settings, session, folder);

        // An export that is there already would otherwise go stale.
        bool exports = settings.Flag(Known.ExportDraws)
            || File.Exists(Path.Combine(settings.Text(Known.Out) ?? folder, SummaryTable.DrawsFile));
        FitResult? result = null;
        void Write()
        {
            double seconds = Math.Round(origin.Seconds + watch.Elapsed.TotalSeconds, 2);
            manifest = FitWriter.Write(
                result! with { Fit = result.Fit with { Anisotropy = fit.Anisotropy } },
                origin with { Program = Cli.Version, Device = target.Device, Seconds = seconds }, readSource(),
                target.PathOf, exports);
            string[] records = [FitStep.UnmatchedFile, RelocationStep.File];
            foreach (string name in records.Where(name => File.Exists(Path.Combine(folder, name))))
            {
                File.Copy(Path.Combine(folder, name), target.PathOf(name));
            }
        }

        target.Produce(
            Sizing.OfUnplannedFit(options, manifest.Respondents, manifest.Sites), manifest,
            engine => result = Fitter.Run(fit.Respondents, options, engine), Write,
            () => FitPrinter.Print(manifest, result!.Summary, origin.Interval, session.Streams));
        KrigingFacts.Finish(settings, session, folder, manifest);
    }
}
