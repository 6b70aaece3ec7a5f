using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Estimating;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Commands;

internal static class SummaryCommand
{
    private static readonly Setting
        BurnIn = Known.BurnIn with { Help = "Leaves out this many of each chain's stored draws." },
        Last = new("last", "N", "The last of each chain's stored draws to use."),
        Thin = Known.Thin with { Help = "Uses every Nth of the rest, starting with the first." };

    public static Verb Verb { get; } = new(
        "summary", "Prints a fit, over any window of its chains. --out is a folder for summary.csv and draws.csv.",
        [Known.FitFolder], [BurnIn, Last, Thin, Known.Interval, Known.Out],
        """
        krige summary fit
        krige summary fit --burn-in 50 --thin 2 --interval 0.95 --out window
        """,
        (settings, session) => session.OnLead(() => Run(settings, session)));

    private static void Run(Settings settings, Session session)
    {
        string folder = settings.Required(Known.FitFolder);
        string? target = settings.Text(Known.Out);
        if (target is not null && File.Exists(Path.Combine(target, StoredFit.ManifestFile)))
        {
            throw settings.Invalid(
                Known.Out, "that is a fit, whose own summary this would replace. Choose another folder");
        }

        using StagedOutput? output = target is null ? null : StagedOutput.Folder(target);
        (FitManifest manifest, Fit fit, _) = StoredFit.Read(folder);
        double interval = settings.Share(Known.Interval) ?? manifest.Origin.Interval;
        (int Chain, int Iteration)[] all = fit.Sampling.Layout();
        int length = fit.Sampling.LengthOf(0), last = settings.Count(Last, 1, length) ?? length;
        int first = settings.Count(BurnIn, 0, last - 1) ?? 0, thin = settings.Count(Thin, 1, length) ?? 1;
        int[] window = [.. Enumerable.Range(0, all.Length)
            .Where(
                i => all[i].Iteration >= first && all[i].Iteration < last && (all[i].Iteration - first) % thin == 0)];
        (int Chain, int Iteration)[] layout = [.. window.Select(i => all[i])];
        double[][] draws = [.. window.Select(i => fit.Draws[i])];
        bool isWhole = window.Length == all.Length;
        if (!isWhole && (fit.Sampling.IsEstimate || window.Length < 2))
        {
            throw new InputException(fit.Sampling.IsEstimate
                ? $"{folder} is a point estimate, and has no chains to take a window of. Leave those options out."
                : "That window has one draw, and a summary needs two. Widen it.");
        }

        VariableSummary[] summary =
        [
            .. SummaryTable.Read(folder, fit.Variables).Select((stored, i) =>
            {
                var own =
                    VariableSummary.OfDraws(stored.Variable, [.. draws.Select(draw => draw[i])], layout, interval);
                Estimate known = stored.Estimate;
                return !isWhole
                    ? own with { Convergence = Mixing(fit, [.. draws.Select(draw => draw[i])], layout) }
                    : stored with
                {
                    Estimate = fit.Sampling.IsEstimate
                        ? HillClimber.Wald(known.Mean, known.Sd, i < Draw.Scales, interval)
                        : own.Estimate with { Mean = known.Mean, Sd = known.Sd },
                };
            }),
        ];
        string note =
            $"This is from {draws.Length:N0} of the {all.Length:N0} draws: numbers {first + 1} to {last} of each " +
            $"chain{(thin > 1 ? $", thinned by {thin}" : "")}.";
        IEnumerable<string> ofAll =
            manifest.Warnings.Select(warning => $"Of the whole fit, not this window: {warning}");
        FitPrinter.Print(
            isWhole ? manifest : manifest with { Notes = [.. manifest.Notes, note], Warnings = [.. ofAll] }, summary,
            interval,
            session.Streams);
        if (output is not null)
        {
            SummaryTable.Write(output.PathOf(SummaryTable.File), summary);
            SummaryTable.WriteDraws(output.PathOf(SummaryTable.DrawsFile), fit.Variables, draws, layout);
            output.Commit();
            session.NoteWritten(target!);
        }
    }

    /// <summary>
    /// Subsamples differ by design, so R-hat is the worst within one, and the effective sizes are summed.
    /// </summary>
    private static Convergence Mixing(Fit fit, double[] values, (int Chain, int Iteration)[] layout)
    {
        Convergence[] parts =
        [
            .. values.Zip(layout).GroupBy(each => each.Second.Chain, each => each.First)
                .GroupBy(chain => fit.PartOfChain(chain.Key), chain => chain.ToArray())
                .Select(chains => Convergence.Of([.. chains])),
        ];
        return new(parts.Max(part => part.Rhat), parts.Sum(part => part.BulkEss), parts.Sum(part => part.TailEss));
    }
}
