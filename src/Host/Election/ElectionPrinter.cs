using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Election;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Election;

/// <summary>A forecast for a person to read.</summary>
internal static class ElectionPrinter
{
    private const int MostWarnings = 5;

    public static string Points(double share) => Fixed(100 * share, 2);

    public static string Span(Figure share) => $"{Points(share.Lower)} to {Points(share.Upper)}";

    /// <param name="isOpen">Whether votes are still to come, so that nothing is certain.</param>
    public static string Chance(double chance, bool isOpen) => chance switch
    {
        <= 0.005 when isOpen => "<1%",
        >= 0.995 when isOpen => ">99%",
        _ => $"{100 * chance:F0}%",
    };

    public static string Progress(Returns returns) =>
        $"{returns.Reported:N0} of {Wording.Count(returns.Count, "station")} in, with {Points(returns.Counted)}% of " +
        "the electorate.";

    /// <summary>What is unusual in the stations, and what was done about it.</summary>
    /// <returns>All of it; and the part that may be a mistake in the table, of which a report warns.</returns>
    public static (List<string> All, string[] Doubts) Notes(Returns returns, NightOptions options)
    {
        var region = new Region(returns, options.Correlation);
        IEnumerable<string> Listed(string what, IEnumerable<string> names, string then) =>
            names.ToList() is [_, ..] all ? [$"{what}: {Wording.List(all)}. {then}"] : [];
        bool hasPast = region.WithPast is not [];
        string[] doubts =
        [
            .. returns.Notes,
            .. Listed(
                "Stations that report no votes",
                returns.Ids.Where((_, j) => returns.Votes[j]?.Sum() == 0 && returns.Electorate[j] > 0),
                "They count as such. If they have not reported, leave their counts blank."),
            .. Listed(
                "Stations far from the rest", region.Strays().Select(station => returns.Ids[station]),
                "Check their coordinates."),
        ];
        return (
        [
            .. doubts,
            .. Listed(
                "Options with no past", returns.Options.Where((_, k) => hasPast && region.PreviousVariance(k) == 0),
                "Each is kriged from tonight's stations."),
            .. Listed(
                "Stations with no past", region.New.Where(_ => hasPast).Select(station => returns.Ids[station]),
                "Their previous result is kriged from their neighbours'."),
        ], doubts);
    }

    public static void Print(NightForecast forecast, NightOptions options, Streams streams)
    {
        (Returns returns, TextWriter output) = (forecast.Tally.Returns, streams.Out);
        Outcome best = forecast[Method.Cokriging].Outcome;
        Method[] order = [Method.Provisional, Method.Historical, Method.Kriging, Method.Cokriging];
        string[] heads = [.. order.Select(method => method.Name()), $"its {Percent(options.Interval)} interval"];
        bool isOpen = forecast.Tally.Open is not [];
        string areas = best.Constituencies is []
            ? ""
            : $" Constituencies complete: {best.Constituencies.Length - forecast.Tally.Open.Length} of " +
                $"{best.Constituencies.Length}.";
        output.WriteLine($"{Progress(returns)}{areas}\n");
        Write(output,
        [
            ["percent", .. heads, "leads"],
            .. returns.Variables.Select(string[] (name, v) =>
            [
                name, .. order.Select(method => Points(forecast[method].Outcome.Whole.Shares[v].Value)),
                Span(best.Whole.Shares[v]), v < returns.Parties ? Chance(best.Whole.Leads[v], isOpen) : "",
            ]),
        ]);
        if (options.Parliament is { } parliament)
        {
            output.WriteLine();
            Write(output,
            [
                [$"of {Wording.Count(parliament.Seats.Sum(), "seat")}", .. heads, $"{parliament.Majority} or more"],
                .. best.Blocs.Select(string[] (bloc, i) =>
                [
                    bloc.Name, .. order.Select(method => $"{forecast[method].Outcome.Blocs[i].Seats.Value}"),
                    $"{bloc.Seats.Lower} to {bloc.Seats.Upper}", Chance(bloc.Majority, isOpen),
                ]),
            ]);
        }

        Warn(forecast, streams);
    }

    private static void Warn(NightForecast forecast, Streams streams)
    {
        Returns returns = forecast.Tally.Returns;
        Outlier[] worst = [.. forecast.Outliers.DistinctBy(each => each.Station)];
        foreach (Outlier each in worst.Take(MostWarnings))
        {
            streams.Warn(
                $"Station {Cells.Show(returns.Ids[each.Station])} has {Points(each.Value)}% for " +
                $"{returns.Variables[each.Variable]}, {Math.Abs(each.Score):F1} sds from the " +
                $"{Points(each.Forecast)}% that the other stations suggest.");
        }

        if (worst is not [])
        {
            streams.Note(
                $"outliers.csv lists {Wording.Count(worst.Length, "station")} to check. A flagged count is still " +
                "used, unless --ignore names it.");
        }
    }
}
