using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Election;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Election;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Election;

internal static class ElectionCommand
{
    public static Verb Verb { get; } = new(
        "election",
        "Forecasts an election's result from the first polling stations. --out is a folder (default: election).",
        [ElectionSettings.Stations], ElectionSettings.All,
        """
        krige election stations.csv --coords x,y --electorate electorate --parties a,b,other --previous-suffix _prev
        krige election stations.csv --lonlat lon,lat --parties a,b,c --votes cast --seats 41 --coalition a+c --watch
        krige election final.csv --coords x,y --parties a,b,other --replay order --at 1,5,25
        """,
        Run);

    public static OtherSystem System { get; } = new(
        Verb, ElectionDemo.Study, ElectionDemo.Files, (pathOf, seed) => ElectionDemo.Write(pathOf, seed),
        ElectionDemo.Compare);

    /// <summary>The engine of a forecast, which takes seconds and so keeps no checkpoint.</summary>
    public static Engine Open(Settings settings, Session session, double flops)
    {
        ChosenDevice chosen = session.OpenDevice(settings, flops);
        session.Streams.Note(chosen.Reason);
        return new(
            chosen.Device, new LocalWorkMap(), NoProgress.Instance, session.Threads(settings), session.Cancellation)
        {
            Memory = session.Memory(settings),
        };
    }

    /// <summary>Records and draws results that are in place.</summary>
    /// <param name="doubts">Notes that the report is to give as warnings.</param>
    public static void Report(
        Settings settings, Session session, string folder, NightOptions options, string[] doubts) =>
        Reporter.Finish(ElectionReport.System, settings, session, folder, record => record with
        {
            Seed = options.Seed,
            Solver = "dense",
            Warnings = [.. record.Warnings, .. doubts],
        });

    private static void Run(Settings settings, Session session)
    {
        ElectionSettings.Check(settings);
        string folder = settings.Text(Known.Out) ?? "election";
        RefuseToReplaceInputs(settings, folder);
        if (settings.Flag(Known.DryRun))
        {
            session.OnLead(() => Describe(settings, session));
        }
        else if (settings.Replays())
        {
            ReplayStep.Run(settings, session, folder);
        }
        else if (settings.Flag(ElectionSettings.Watch))
        {
            Watcher.Run(settings, session, folder);
        }
        else
        {
            session.OnLead(() => Forecast(settings, session, folder));
        }
    }

    private static void Forecast(Settings settings, Session session, string folder)
    {
        using StagedOutput output = StagedOutput.Folder(folder);
        (Returns returns, NightOptions options) = settings.ReadElection(session.Cancellation);
        Engine engine = Open(settings, session, UpdateSize.Of(returns, options, returns.Reported).Flops);
        using IDevice device = engine.Device;
        NightForecast forecast = new Night(returns, options, engine).Forecast(returns, engine);
        ForecastFiles.Write(forecast, options, output.PathOf);
        output.Commit();
        (List<string> notes, string[] doubts) = ElectionPrinter.Notes(returns, options);
        notes.Concat(forecast.Notes).ToList().ForEach(session.Streams.Note);
        ElectionPrinter.Print(forecast, options, session.Streams);
        session.NoteWritten(folder);
        Report(settings, session, folder, options, [.. doubts, .. forecast.Notes]);
    }

    private static void Describe(Settings settings, Session session)
    {
        (Returns returns, NightOptions options) = settings.ReadElection(session.Cancellation);
        ElectionPrinter.Notes(returns, options).All.ForEach(session.Streams.Note);
        session.Streams.Out.WriteLine($"{ElectionPrinter.Progress(returns)}\n");
        TextColumns.Write(session.Streams.Out,
        [
            ["an update", "memory", "GFLOP"],
            .. new[] { ("now", returns.Reported), ("at the end", returns.Count) }.Select(string[] (when) =>
            {
                Sizing size = UpdateSize.Of(returns, options, when.Item2);
                return [when.Item1, Sizing.Describe(size.Bytes), TextColumns.Fixed(size.Flops / 1e9, 1)];
            }),
        ]);
    }

    private static void RefuseToReplaceInputs(Settings settings, string folder)
    {
        foreach (Setting input in new[] { ElectionSettings.Stations, ElectionSettings.Model })
        {
            if (settings.Text(input) is { Length: > 0 } path && folder != ""
                && ForecastFiles.Names.Concat(History.Names).Concat(ReplayStep.Names)
                    .Any(name => Path.GetFullPath(Path.Combine(folder, name)) == Path.GetFullPath(path)))
            {
                throw new InputException(
                    $"The results could replace {path}. Copy it elsewhere, or choose another --out.");
            }
        }
    }
}
