using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Election;

/// <summary>The forecasts that would have been made at one point of a finished count.</summary>
/// <param name="Percent">Of the electorate, as asked for.</param>
/// <param name="Counted">The share that the stations have, which is the first at or above that.</param>
/// <param name="Shares">For each method: those of the options, and then turnout.</param>
internal sealed record ReplayPoint(double Percent, double Counted, int Stations, Figure[][] Shares)
{
    /// <summary>The paper's error: the sum over the options of the absolute errors, in points.</summary>
    public double Error(Method method, double[] final) =>
        100 * final.SkipLast(1).Select((share, k) => Math.Abs(Shares[(int)method][k].Value - share)).Sum();
}

/// <summary>Runs a finished election again. Each order of arrival and point of the count is a work item.</summary>
internal static class Replay
{
    /// <summary>Each option's share of all the votes, and then turnout.</summary>
    public static double[] Result(double[]?[] votes, double[] electorate, int options)
    {
        double[] totals = [.. Enumerable.Range(0, options).Select(k => votes.Sum(each => each?[k] ?? 0))];
        double cast = totals.Sum(), voters = electorate.Where((_, station) => votes[station] is not null).Sum();
        return [.. totals.Select(total => total / cast), cast / voters];
    }

    /// <summary>Refuses an election that is still being counted, since it has no result to compare with.</summary>
    public static double[] Final(Returns returns) =>
        returns.Ids.Where((_, j) => returns.Votes[j] is null && returns.Electorate[j] > 0).FirstOrDefault() is { } id
            ? throw new InputException(
                $"{returns.Path}: station {Cells.Show(id)} has no counts, and a replay needs the final result. Fill " +
                "them in, or remove its row.")
            : Result(returns.Votes, returns.Electorate, returns.Options.Length);

    /// <summary>The election once the first stations of an order hold this percentage of the electorate.</summary>
    public static Returns Until(Returns returns, int[] order, double percent)
    {
        double all = returns.Electorate.Sum(), counted = 0;
        bool[] isIn = new bool[returns.Count];
        foreach (int station in order.TakeWhile(_ => percent == 100 || 100 * counted < percent * all))
        {
            (isIn[station], counted) = (true, counted + returns.Electorate[station]);
        }

        return returns.Only(station => isIn[station]);
    }

    /// <param name="order">The stations in the order of that number.</param>
    /// <returns>For each order, a point for each percentage; and the notes that any of them had.</returns>
    public static (ReplayPoint[][] Orders, string[] Notes) Run(
        Returns returns, NightOptions options, int orders, Func<int, int[]> order, double[] percents, Engine engine)
    {
        // Only the totals are kept, so constituencies would be work for nothing.
        returns = returns with { Constituencies = [""], ConstituencyOf = new int[returns.Count] };
        var night = new Night(returns, options, engine);
        int most = (int)Math.Ceiling(returns.Count * percents.Max() / 100);
        int concurrency = Math.Min(
            engine.Device.Concurrency(most), UpdateSize.Of(returns, options, most).MostInFlight(engine));
        Engine inner = engine with { Threads = Math.Max(1, engine.Threads / concurrency), InFlight = concurrency };
        using IProgressTask progress = engine.Progress.Begin("Replaying", orders * percents.Length);
        IReadOnlyList<RecordBatch> batches = engine.Work.Map(
            new Stage("replay", orders * percents.Length)
            { Concurrency = concurrency, Divisible = true, ItemFinished = () => progress.Advance(1) },
            item =>
            {
                (int number, int at) = Math.DivRem(item.Index, percents.Length);
                return ToBatch(night.Forecast(Until(returns, order(number), percents[at]), inner));
            });
        IEnumerable<ReplayPoint> points = batches.Select((batch, i) => PointOf(batch, percents[i % percents.Length]));
        return ([.. points.Chunk(percents.Length)], [.. batches.SelectMany(NotesOf).Distinct()]);
    }

    /// <summary>How much is counted; the notes' letters; and then each method's figures.</summary>
    private static RecordBatch ToBatch(NightForecast forecast) => Payload.Of(
    [
        [forecast.Tally.Returns.Counted, forecast.Tally.Returns.Reported],
        [.. string.Join('\n', forecast.Notes).Select(letter => (double)letter)],
        .. forecast.Methods.Select(method => method.Outcome.Whole.Shares
            .SelectMany(share => new[] { share.Value, share.Lower, share.Upper }).ToArray()),
    ]);

    private static string[] NotesOf(RecordBatch batch) =>
        string.Concat(batch.Doubles(1).Select(code => (char)code)).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static ReplayPoint PointOf(RecordBatch batch, double percent) => new(
        percent, batch.Doubles(0)[0], (int)batch.Doubles(0)[1],
        [
            .. Enum.GetValues<Method>().Select(method => batch.Doubles(2 + (int)method).Chunk(3)
                .Select(three => new Figure(three[0], three[1], three[2])).ToArray()),
        ]);
}
