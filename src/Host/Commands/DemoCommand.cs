using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Simulation;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Commands;

internal static class DemoCommand
{
    private static readonly DemoStudy Small = new SmallDemo(), National = new NationalDemo(CountrySize.National);

    private static readonly Setting[] Drawing = [ReportSettings.GeoJson, ReportSettings.NoReport];

    public static Verb Verb { get; } = new(
        "demo", "Makes a synthetic study with known truth, and runs it. --out is a folder (default: krige-demo).",
        [], [Known.System, Known.DemoSize, Known.NoRun, Known.Seed, .. Drawing, .. Known.Running],
        """
        krige demo
        krige demo --no-run --out my-study
        krige demo --size national
        krige demo --system election
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        string folder = settings.Text(Known.Out) ?? "krige-demo";
        if (OtherSystem.Named(settings.Choice(Known.System, OtherSystem.Names)) is { } other)
        {
            RunOther(other, folder, settings, session);
            return;
        }

        DemoStudy study = settings.Choice(Known.DemoSize, "small", "national") == "national" ? National : Small;
        IReadOnlyList<TrueDistrict> truth = [];
        var log = new ProgressLog(session.Streams, TimeProvider.System);
        WriteStudy(folder, study.Files, session, pathOf =>
            truth = study.Write(pathOf, settings.Seed() ?? 1, session.Threads(settings), log, session.Cancellation));

        var overrides = new Settings().OverriddenBy(settings).Set(Known.Out, [Path.Combine(folder, "results")]);
        if (!settings.Flag(Known.NoRun)
            && RunCommand.Run(Path.Combine(folder, DemoStudy.StudyFile), overrides, session) is ({ } fit, { } forecast))
        {
            Compare(study, truth, fit, forecast, session.Streams.Out);
        }
    }

    private static void RunOther(OtherSystem system, string folder, Settings settings, Session session)
    {
        settings.Forbid("--system kriging", Known.DemoSize);
        WriteStudy(folder, [.. system.DemoFiles, DemoStudy.StudyFile], session, pathOf =>
        {
            system.WriteDemo(pathOf, settings.Seed() ?? 1);
            File.WriteAllText(pathOf(DemoStudy.StudyFile), system.DemoStudy);
        });
        if (settings.Flag(Known.NoRun))
        {
            return;
        }

        Settings overrides =
            settings.Only([.. Known.Running, .. system.Verb.Options.Intersect([Known.Seed, .. Drawing])]);
        RunCommand.Run(
            Path.Combine(folder, DemoStudy.StudyFile), overrides.Set(Known.Out, [Path.Combine(folder, "results")]),
            session);
        if (session.Writes(settings))
        {
            system.CompareDemo(folder, session.Streams.Out);
        }
    }

    private static void WriteStudy(
        string folder, IEnumerable<string> files, Session session, Action<Func<string, string>> write) =>
        session.OnLead(() =>
        {
            RefuseToReplace(folder, files);
            using StagedOutput output = StagedOutput.Folder(folder);
            write(output.PathOf);
            output.Commit();
            session.Streams.Note($"Wrote a synthetic study to {(folder == "." ? "this folder" : folder)}.");
        });

    /// <summary>A user's own survey may well be called survey.csv. Only an earlier demo's files are replaced.</summary>
    private static void RefuseToReplace(string folder, IEnumerable<string> files)
    {
        string earlier = Path.Combine(folder, DemoStudy.StudyFile);
        string? text = File.Exists(earlier) ? File.ReadAllText(earlier) : null;
        IEnumerable<string> names = files.Except(
            Small.FilesOf(text) ?? National.FilesOf(text)
            ?? OtherSystem.All.FirstOrDefault(system => system.DemoStudy == text)?.DemoFiles.Append(DemoStudy.StudyFile)
            ?? []);
        if (names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists) is { } theirs)
        {
            throw new InputException(
                $"{theirs} is there already, and the demo would replace it. Choose another --out.");
        }
    }

    private static void Compare(
        DemoStudy study, IReadOnlyList<TrueDistrict> values, FitResult fit, DistrictForecast forecast,
        TextWriter output)
    {
        output.WriteLine("\nAgainst the known truth:\n");
        Write(output,
        [
            ["variable", "truth", "mean", "5%", "95%"],
            .. fit.Summary.Where(row => study.Parameters.ContainsKey(row.Variable)).Select(row => (string[])
            [
                row.Variable, Number(study.Parameters[row.Variable]), Number(row.Estimate.Mean),
                Number(row.Estimate.Lower),
                Number(row.Estimate.Upper),
            ]),
        ]);

        var truth = values.ToDictionary(each => (each.Level, each.District), each => each.Value);
        var districts = forecast.Districts.Zip(
            forecast.Estimates, (d, e) => (d.Level, Estimate: e, Truth: truth[(d.Level, d.Id)])).ToList();
        output.WriteLine();
        Write(output,
        [
            ["level", "districts", "error (rms)", "sd (rms)", "90% intervals that hold the truth"],
            .. districts.GroupBy(each => each.Level).Concat(districts.GroupBy(_ => "all")).Select(level =>
            {
                int held = level.Count(each => each.Estimate.Lower <= each.Truth && each.Truth <= each.Estimate.Upper);
                return (string[])
                [
                    level.Key, $"{level.Count()}",
                    Number(Math.Sqrt(level.Average(each => Math.Pow(each.Estimate.Mean - each.Truth, 2)))),
                    Number(Math.Sqrt(level.Average(each => Math.Pow(each.Estimate.Sd, 2)))),
                    $"{held} ({Percent((double)held / level.Count())})",
                ];
            }),
        ]);
    }
}
