using System.Diagnostics;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Mrp;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Mrp;

internal static class MrpCommand
{
    /// <summary>
    /// The runtime and its code; and a cell of the population, and a type of person, as they are read.
    /// </summary>
    private const double ProgramBytes = 200e6, CellBytes = 40, TypeBytes = 400;

    public static OtherSystem System { get; } = new(
        new Verb(
            "mrp",
            "Estimates each area's share of a yes/no answer by multilevel regression and poststratification. --out " +
            "is a folder (default: mrp).",
            [Known.Data], MrpSettings.All,
            """
            krige mrp survey.csv --formula 'vote ~ age + sex' --area seat --population cells.csv
            krige mrp survey.csv --formula 'vote ~ age*educ + sex' --area seat --population cells.csv --by region,age \
              --areas seats.csv --area-predictors last_vote --region region --adjacency pairs.csv
            krige mrp survey.csv --formula 'vote ~ age + race' --area cd --population blocks.csv --counts tracts.csv \
              --locate zips.csv --key zip --lonlat lon,lat --boundaries cd.geojson --adjacency cd.geojson
            """,
            Run),
        MrpDemo.Study, MrpDemo.Files, MrpDemo.Write, MrpPrinter.CompareDemo);

    private static void Run(Settings settings, Session session)
    {
        var watch = Stopwatch.StartNew();
        (MrpRequest request, Sampling sampling) = (MrpSettings.Request(settings), MrpSettings.Sampling(settings));
        var priors = new MrpPriors(settings.All(MrpSettings.Prior));
        (string folder, double interval) =
            (settings.Text(Known.Out) ?? "mrp", settings.Share(MrpSettings.Interval) ?? 0.95);
        if (settings.Text(Known.Device)?.ToLowerInvariant() is not (null or "auto" or "cpu"))
        {
            throw settings.Invalid(Known.Device, "krige mrp runs only on the CPU. Leave this out");
        }

        CoordinateColumns? coordinates = MrpSettings.AreaCoordinates(settings);
        ReportSettings.Check(settings);
        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        MrpData data = MrpReader.Read(request, session.Cancellation);
        CsvCell[][] places = AreaPlaces.Read(data, coordinates);
        var model = new MrpModel(data, priors, independent: !settings.Flag(MrpSettings.NoIndependent));
        string[] statements = priors.Statements(model);
        var printer = new MrpPrinter(session.Streams, request, model);
        printer.NoteInputs();
        string[] warnings = [.. MrpWarnings.OfModel(model, request.Survey, session.Cancellation)];
        Array.ForEach(warnings, session.Streams.Warn);
        var folds = new MrpCrossValidation(
            model, new(data.WithoutAreas(), priors, independent: false), MrpSettings.Schemes(settings), sampling,
            request.Survey, session.Cancellation);

        double bytes = ProgramBytes + (CellBytes * data.Poststrata.Cells) + (TypeBytes * data.TypeCount)
            + MrpFit.Bytes(model, sampling);
        if (settings.Flag(Known.DryRun))
        {
            double iterations = folds.Iterations + ((double)sampling.Chains * MrpChain.Length(sampling, 0));
            session.OnLead(() => session.Streams.Out.WriteLine(
                $"This needs about {Sizing.Describe(bytes)}, and roughly " +
                $"{ProgressLog.Duration(watch.Elapsed + CoreTime(model, sampling, iterations))} of one core. The " +
                $"chains can use {Wording.Count(sampling.Chains, "core")}."));
            return;
        }

        double numbers = (double)sampling.Draws * Math.Max(model.Variables.Count, data.Poststrata.Districts.Count + 1);
        if (bytes > session.Memory(settings) || numbers > Array.MaxLength)
        {
            throw new InputException(
                $"{sampling.Draws:N0} draws need about {Sizing.Describe(bytes)}, which is more than can be held " +
                "here. Keep fewer --draws, and --thin them; or estimate fewer --by levels.");
        }

        Settings onCpu = settings.OverriddenBy(new Settings().Set(Known.Device, ["cpu"]));
        using Workplace work = session.Open(onCpu, Workplace.In(folder), flops: 0);
        (Score[] scores, string[] rough) = folds.Iterations > 0 ? folds.Run(interval, work.Engine) : ([], []);
        MrpFit? fit = MrpFit.Run(model, sampling, interval, work.Engine);
        if (output is null || fit is null)
        {
            return;
        }

        fit.Write(output.PathOf);
        AreaPlaces.Write(output.PathOf(AreaPlaces.File), places);
        if (scores is not [])
        {
            Score.Write(scores, output.PathOf);
        }

        string[] late = [.. fit.Warnings, .. rough];
        new MrpRecord(
            MrpRecord.Json.Name, MrpRecord.Json.Version, Cli.Version, request, data.Meaning, data.RowsRead,
            data.Answers.Count, data.Omissions, statements, sampling, interval, data.Notes, [.. warnings, .. late],
            Math.Round(watch.Elapsed.TotalSeconds, 2)).Write(output.PathOf(MrpRecord.File));
        work.Commit(output);
        printer.Print(fit, statements, sampling, interval);
        if (scores is not [])
        {
            FoldSettings.PrintScores(session.Streams.Out, scores, interval);
        }

        Array.ForEach(late, session.Streams.Warn);
        session.NoteWritten(folder);
        Reporter.Finish(MrpReport.System, settings, session, folder, record => record with { Seed = sampling.Seed });
    }

    /// <summary>From a few iterations and their poststratification, the second time that they are done.</summary>
    private static TimeSpan CoreTime(MrpModel model, Sampling sampling, double iterations)
    {
        const int Trials = 16;
        static TimeSpan Each(Action work) => Enumerable.Range(0, 2).Min(_ =>
        {
            long start = Stopwatch.GetTimestamp();
            work();
            return Stopwatch.GetElapsedTime(start) / Trials;
        });

        var chain = new MrpChain(model, sampling with { Draws = Trials, Chains = 1, BurnIn = 0, Thin = 1 }, 0);
        var draws = new Matrix(Trials, model.Variables.Count);
        return (Each(() =>
            draws = new(Trials, draws.Columns, [.. chain.Run(0, Trials, default).SelectMany(d => d)])) * iterations)
            + (Each(() => Poststratifier.Shares(model, draws, 0, Trials, default)) * sampling.Draws);
    }
}
