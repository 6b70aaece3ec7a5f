using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Prints a forecast's districts, and what was measured of its shortcuts.</summary>
internal static class ForecastPrinter
{
    public const string Pooled =
        "The fit is pooled from subsamples, so these intervals are those of a survey of a subsample's size, plus the " +
        "scatter between subsamples. They are wider than the whole survey's.";

    /// <summary>Up to this many districts are printed one by one.</summary>
    private const int MostPrinted = 60;

    public static void Print(DistrictForecast forecast, Fit fit, double interval, Streams streams)
    {
        var peopled = forecast.Districts.Zip(forecast.Estimates).Where(each => each.First.Population > 0).ToList();
        if (forecast.Districts.Count <= MostPrinted)
        {
            TextColumns.Write(streams.Out,
            [
                ["level", "district", "population", "mean", "sd", Percent((1 - interval) / 2),
                    Percent((1 + interval) / 2)],
                .. peopled.Select(each => (string[])
                [
                    each.First.Level, each.First.Id, $"{each.First.Population:#,0.##}", Number(each.Second.Mean),
                    Number(each.Second.Sd), Number(each.Second.Lower), Number(each.Second.Upper),
                ]),
            ], leftAligned: 2);
        }
        else
        {
            TextColumns.Write(streams.Out,
            [
                ["level", "districts", "lowest mean", "highest mean", "median sd"],
                .. peopled.GroupBy(each => each.First.Level, each => each.Second).Select(level => (string[])
                [
                    level.Key, $"{level.Count():N0}", Number(level.Min(e => e.Mean)), Number(level.Max(e => e.Mean)),
                    Number(level.Select(e => e.Sd).Order().ElementAt(level.Count() / 2)),
                ]),
            ]);
        }

        streams.Out.WriteLine();
        streams.Out.WriteLine(Within(forecast.Within!.Error));
        PrintMethod(streams, forecast.Method, fit, "district");
        if (forecast.Citizens is { } citizens)
        {
            PrintCitizens(citizens, forecast, streams);
        }

        string[] empty = [.. forecast.Districts.Where(d => d.Population == 0).Select(d => $"{d.Level} {d.Id}")];
        if (empty.Length > 0)
        {
            streams.Warn($"These districts have no people, so their estimates are blank: {Wording.List(empty)}.");
        }
    }

    public static void PrintMethod(Streams streams, ForecastMethod method, Fit fit, string target)
    {
        Method(method, target).ToList().ForEach(streams.Out.WriteLine);
        Warnings(method).ToList().ForEach(streams.Warn);
        if (fit.Parts[0].Members is not null)
        {
            streams.Out.WriteLine(Pooled);
        }

        streams.Out.WriteLine();
    }

    public static string Within(double error) =>
        $"within_variance comes from a sample of people, with an error of about {100 * error:0.0#}%.";

    /// <summary>Which shortcuts were taken, and what was measured of each.</summary>
    public static IEnumerable<string> Method(ForecastMethod method, string target)
    {
        string from =
            $"{Wording.Count(method.Points, "value")} of (range, ratio), by the {SolverReport.NameOf(method.Solver)} " +
            "solver";
        yield return method is { ClosedForm: false, Plan: { } plan }
            ? $"{plan.Draws:N0} joint draws, from {from}."
            : $"Means and sds are in closed form, from {from}.";
        string Checked(string against, Change change) =>
            $"{against}, on {Wording.Count(change.Targets, target)}, no mean moved by more than " +
            $"{change.MeanChange:0.####} sd, and no sd by more than {100 * change.SdChange:0.##}%.";
        if (method.Check is { } check)
        {
            yield return Checked("Between the last two quadrature rules", check);
        }

        if (method.Nodes is { } nodes)
        {
            yield return Checked(
                $"{nodes.Nodes:N0} nodes stand for {nodes.Units:N0} units. Against the direct sum", nodes.Error);
        }

        if (method.Neighbourhood is { } local)
        {
            yield return Checked(
                $"Each place is kriged from {local.Sites:N0} sites. Against half as many", local.Change);
        }
    }

    public static IEnumerable<string> Warnings(ForecastMethod method)
    {
        if (method.Check is { Settled: false })
        {
            yield return
                "The largest quadrature rule did not settle, so these may miss their usual accuracy. Use --exact.";
        }

        if (method.Neighbourhood is { Change.Settled: false })
        {
            yield return "The largest neighbourhoods did not settle, so these may differ from exact kriging by as " +
                "much again. The intervals allow for that. A fit with --solver dense is exact.";
        }
    }

    /// <summary>The citizens' means against the forecast's, in their own standard errors.</summary>
    private static void PrintCitizens(Citizens citizens, DistrictForecast forecast, Streams streams)
    {
        const int Enough = 30;
        TextColumns.Write(streams.Out,
        [
            ["citizens by", "median count", "districts with none", "median se", "gap to the forecast"],
            .. forecast.Districts.Zip(citizens.Tallies, forecast.Estimates).Where(each => each.First.Population > 0)
                .GroupBy(each => each.First.Level, each => (Tally: each.Second, each.Third.Mean)).Select(level =>
                {
                    double Median(Func<CitizenTally, double> figure) =>
                        level.Select(each => figure(each.Tally)).Where(double.IsFinite).Order().ToArray() is [_, ..] all
                            ? all[all.Length / 2]
                            : double.NaN;
                    double gap = level.Where(each => each.Tally is { Count: >= Enough, Error: > 0 })
                        .Select(each => Math.Pow((each.Tally.Mean - each.Mean) / each.Tally.Error, 2))
                        .DefaultIfEmpty(double.NaN).Average();
                    return (string[])
                    [
                        level.Key, $"{Median(tally => tally.Count):N0}",
                        $"{level.Count(each => each.Tally.Count == 0):N0}",
                        Number(Median(tally => tally.Error)), Fixed(Math.Sqrt(gap), 2),
                    ];
                }),
        ]);
        streams.Out.WriteLine(
            $"The gap is a root mean square in standard errors, over districts with {Enough} citizens or more. " +
            "Sampling alone makes it 1.\n");
    }
}
