using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Checking;

internal static class ValidateCommand
{
    private static readonly Setting Source = new(
        "validated", "FIT|DISTRICTS",
        "A fit to cross-validate; or with --against, districts.csv or its folder. A study's results serve as both.")
    { IsPath = true, IsArgument = true };

    /// <summary>What only cross-validation uses.</summary>
    private static readonly Setting[] OfFit =
        [Known.Solver, Known.Seed, Known.Interval, Known.DryRun, .. Known.Computing.Except([Known.Out])];

    public static Verb Verb { get; } = new(
        "validate",
        "Cross-validates a fit against least squares, or compares districts with outside measures. --out is a folder " +
        "(default: validation).",
        [Source], [.. CrossValidationStep.Options, .. OutsideStep.Options, Known.Out, .. OfFit],
        """
        krige validate fit
        krige validate fit --cross-validate blocks --block-size 200 --folds 10
        krige validate districts --against states.csv --against house.csv --measures vote,nominate
        krige validate districts --against senators.csv --against-key sldu=state+district --party caucus
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        string source = settings.Required(Source), folder = settings.Text(Known.Out) ?? "validation";
        OutsideStep? comparing = OutsideStep.IsWanted(settings) ? new(settings, session.Streams) : null;
        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        OutsideComparison? comparison = null;
        if (comparing is not null)
        {
            string file = CheckingVerbs.FileIn(source, "krige forecast", DistrictEstimate.File);
            session.OnLead(() =>
                comparison = comparing.Run(DistrictEstimate.Read(file, session.Cancellation), session.Cancellation));
        }

        Func<RunRecord, RunRecord>? complete = null;
        if (comparing is null || CrossValidationStep.Options.Any(settings.Has))
        {
            complete = CrossValidate(source, folder, settings, session, output, comparison);
        }
        else
        {
            settings.Forbid("--cross-validate", [.. OfFit.Except([Known.Threads, Known.Device, Known.Memory])]);
            if (output is not null)
            {
                OutsideStep.Write(comparison!, output.PathOf);
                output.Commit();
            }
        }

        if (output is not null)
        {
            comparing?.Print(comparison!);
            session.NoteWritten(folder);
            string[] written =
                [complete is null ? "" : Score.File, comparing is null ? "" : ValidationPart.OutsideFile];
            Reporter.Finish(
                KrigingReport.System, settings, session, folder,
                record => (complete?.Invoke(record) ?? record) with
                {
                    Leftovers = KrigingReport.Leftovers(folder, written, []),
                },
                draws: false);
        }
    }

    /// <returns>What it adds to the record of the run.</returns>
    private static Func<RunRecord, RunRecord>? CrossValidate(
        string source, string folder, Settings settings, Session session, StagedOutput? output,
        OutsideComparison? comparison)
    {
        string fit = CheckingVerbs.FitIn(source);
        if (!File.Exists(Path.Combine(fit, StoredFit.ManifestFile))
            && (File.Exists(source) || File.Exists(Path.Combine(source, DistrictEstimate.File))))
        {
            throw new InputException(
                $"'{source}' is not a fit, so it cannot be cross-validated. Give a fit's folder; or, to compare " +
                "districts with outside measures, use --against FILE alone.");
        }

        StoredFit stored = StoredFit.Read(fit);
        stored = stored with { Fit = stored.Fit.SolvedBy(settings.Solver()) };
        var step = new CrossValidationStep(settings, session.Streams, stored.Manifest.Origin.Interval);
        if (settings.Flag(Known.DryRun))
        {
            DryRun.Run(
                settings, session, stored.ForecastFlops,
                _ => (stored.Fit.Parts[0].Solver, [("validate", step.Plan(stored.Fit.Shape()))]));
            return null;
        }

        // The checkpoint knows the fit by its manifest, and holds nothing of the outside measures.
        using Workplace work = session.Open(
            settings.Only([.. CrossValidationStep.Options, .. OfFit]), Workplace.In(folder), stored.ForecastFlops,
            stored.Manifest);
        CrossValidation result = step.Run(stored.Fit, work.Engine);
        if (output is not null)
        {
            CrossValidationStep.Write(result, output.PathOf);
            comparison?.Write(output.PathOf);
            work.Commit(output);
            step.Print(result);
        }

        return record => record with
        {
            Seed = settings.Seed() ?? stored.Fit.Sampling.Seed,
            Solver = SolverReport.NameOf(stored.Fit.Parts[0].Solver.Kind),
            Accuracy = [.. CrossValidationStep.Accuracy(result)],
        };
    }
}
