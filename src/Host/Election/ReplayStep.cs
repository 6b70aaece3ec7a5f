using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Election;
using static Krige.Hpc.Host.Election.ElectionPrinter;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Election;

/// <summary>Replays a finished count: in its own order, as the paper's tables do, or in many simulated ones.</summary>
internal static class ReplayStep
{
    public const string Errors = "replay.csv", Forecasts = "replay_forecasts.csv", Study = "arrivals.csv";

    private static readonly Method[] Methods = Enum.GetValues<Method>();

    public static string[] Names => [Errors, Forecasts, Study];

    public static void Run(Settings settings, Session session, string folder)
    {
        double[] percents = settings.Percents();
        int? simulated = settings.Count(ElectionSettings.Arrivals, 1, 100_000);
        double? bearing =
            settings.Number(ElectionSettings.Bearing, angle => Math.Abs(angle) <= 360, "-360 to 360 degrees");
        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        (Returns returns, NightOptions options) = settings.ReadElection(session.Cancellation);
        double[] final = Replay.Final(returns);
        (List<string> unusual, string[] doubts) = Notes(returns, options);
        unusual.ForEach(session.Streams.Note);

        options = options with { Parliament = null, OutlierLimit = null };
        double flops =
            (simulated ?? 1) * percents.Sum(at => UpdateSize.Of(returns, options, returns.Count * at / 100).Flops);
        using Workplace work = session.Open(settings, Workplace.In(folder), flops);
        (ReplayPoint[][] orders, string[] notes) = Replay.Run(
            returns, options, simulated ?? 1,
            number => returns.Arrival ?? ArrivalOrder.Draw(returns, options.Seed, number, bearing), percents,
            work.Engine);
        if (output is null)
        {
            return;
        }

        if (simulated is null)
        {
            WritePoints(orders[0], returns, final, output.PathOf);
            work.Commit(output);
            Print(orders[0], returns, final, session.Streams.Out);
        }
        else
        {
            Calibration[] study = Calibration.Of(orders, final);
            WriteStudy(study, orders.Length, output.PathOf(Study));
            work.Commit(output);
            Print(study, options, session.Streams.Out);
        }

        Array.ForEach(notes, session.Streams.Note);
        session.NoteWritten(folder);
        ElectionCommand.Report(settings, session, folder, options, doubts);
    }

    private static void WritePoints(ReplayPoint[] points, Returns returns, double[] final, Func<string, string> pathOf)
    {
        using var errors = new CsvWriter(pathOf(Errors), "percent", "stations", "method", "error");
        using var forecasts = new CsvWriter(
            pathOf(Forecasts), "percent", "counted", "stations", "method", "option", "share", "lower", "upper",
            "final");
        foreach ((ReplayPoint at, Method method) in points.SelectMany(_ => Methods, (at, method) => (at, method)))
        {
            errors.Row(at.Percent, at.Stations, method.Name(), at.Error(method, final));
            foreach ((string option, Figure share, double end) in returns.Variables.Zip(at.Shares[(int)method], final))
            {
                forecasts.Row(
                    at.Percent, at.Counted, at.Stations, method.Name(), option, share.Value, share.Lower, share.Upper,
                    end);
            }
        }
    }

    private static void WriteStudy(Calibration[] study, int orders, string path)
    {
        using var csv =
            new CsvWriter(path, "percent", "orders", "method", "error", "coverage", "width", "turnout_coverage");
        foreach (Calibration each in study)
        {
            csv.Row(
                each.Percent, orders, each.Method.Name(), each.Error, each.Coverage, each.Width, each.TurnoutCoverage);
        }
    }

    private static void Print(ReplayPoint[] points, Returns returns, double[] final, TextWriter output)
    {
        string[] Row(string name, string polled, string stations, double[] shares, double error = double.NaN) =>
            [name, polled, stations, Points(shares[^1]), .. shares[..^1].Select(Points), Fixed(error, 2)];
        int before = returns.Previous.Count(votes => votes is not null), options = returns.Options.Length;
        string[] previous =
            Row("previous result", "", $"{before:N0}",
                Replay.Result(returns.Previous, returns.PreviousElectorate, options));
        Write(output,
        [
            ["percent", "polled", "stations", Returns.Turnout, .. returns.Options, "error"],
            .. before > 0 ? [previous] : Array.Empty<string[]>(),
            Row("final result", Points(1), $"{returns.Count:N0}", final),
            .. points.SelectMany(at => Methods.Select(method => Row(
                method == Method.Provisional ? method.Name() : $"  {method.Name()}",
                method == Method.Provisional ? Points(at.Counted) : "",
                method == Method.Provisional ? $"{at.Stations:N0}" : "",
                [.. at.Shares[(int)method].Select(share => share.Value)], at.Error(method, final)))),
        ]);
    }

    private static void Print(Calibration[] study, NightOptions options, TextWriter output) => Write(output,
    [
        ["method", "percent", "mean error", $"{Percent(options.Interval)} intervals that hold", "width", "for turnout"],
        .. study.Select(string[] (each) =>
        [
            each.Method.Name(), $"{each.Percent}", Fixed(each.Error, 2),
            .. each.Method == Method.Provisional
                ? ["", "", ""]
                : new[] { Percent(each.Coverage), Fixed(each.Width, 2), Percent(each.TurnoutCoverage) },
        ]),
    ]);
}
