using Krige.Hpc.Data;
using Krige.Hpc.Host.Election;
using static Krige.Hpc.Benchmarks.Runs.Bench;

namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>
/// The speed of <c>krige election</c> on a simulated Madrid, and its errors and coverage in Barcelona.
/// </summary>
internal sealed class ElectionRuns(Bench bench, string referenceData)
{
    private const int Order = 4000, MadridStations = 3217;

    private static readonly string[] Simulated =
        ["--coords", "x,y", "--parties", "red,blue,green,orange,purple,yellow,teal,other"];

    private string[] Barcelona =>
    [
        "election", Path.Combine(referenceData, "election", "stations.csv"), "--coords", "x,y", "--parties",
        "erc,psc,ecp,jxcat,cs,pp,vox,other",
    ];

    /// <param name="names">Among madrid, replay, arrivals and cities; empty for all of them.</param>
    public static void Run(Bench bench, string referenceData, string[] names)
    {
        var runs = new ElectionRuns(bench, referenceData);
        var all = new OrderedDictionary<string, Action>
        {
            ["madrid"] = runs.Madrid,
            ["replay"] = runs.Replay,
            ["arrivals"] = runs.Arrivals,
            ["cities"] = runs.Cities,
        };
        Action[] chosen = [.. names is [] ? all.Values : names.Select(name => all[name])];
        Console.WriteLine("| What | Measured | Target |\n|---|---|---|");
        Array.ForEach(chosen, run => run());
    }

    /// <summary>With new stations, a new party, constituencies and seats. The best of three runs counts.</summary>
    private void Madrid()
    {
        (Launch Run, double Unit) Best(double percent, int repeats)
        {
            ElectionDemo.Write(name => bench[name], seed: 1, MadridStations, percent);
            (Launch Run, double Unit)[] pairs =
            [
                .. Enumerable.Range(0, repeats).Select(_ => (
                    bench.Run(
                    [
                        "election", bench["stations.csv"], .. Simulated, "--constituency", "constituency", "--seats",
                        "seats", "--out", bench["madrid"],
                    ]),
                    Unit(Order, 3))),
            ];
            return (pairs.MinBy(pair => pair.Run.Seconds).Run, pairs.Min(pair => pair.Unit));
        }

        (Launch run, double unit) = Best(25, 3);
        Timed("One update of a simulated Madrid, 25% counted", Order, unit, 25, run);
        (run, unit) = Best(90, 1);
        Row("The same, 90% counted", $"{run.Seconds / unit:F0} U({Order:N0}): {Cost(run)}");
    }

    private void Replay()
    {
        bench.Run([.. Barcelona, "--replay", "order", "--out", bench["replay"]]);
        TextTable table = TextTable.Read(Path.Combine(bench["replay"], "replay.csv"));
        foreach (var at in Numbers(table, "percent").Zip(Texts(table, "method"), Numbers(table, "error"))
            .GroupBy(row => row.First))
        {
            Dictionary<string, double> errors = at.ToDictionary(row => row.Second, row => row.Third);
            Row(
                $"Barcelona's errors at {at.Key}%",
                $"{string.Join(", ", errors.Select(each => $"{each.Key} {each.Value:F2}"))}; cokriging over " +
                $"provisional {errors["cokriging"] / errors["provisional"]:F2}",
                at.Key is 5 or 10 or 25 ? "0.33" : "");
        }
    }

    private void Arrivals()
    {
        Coverage("Barcelona, 200 orders from any side", [[.. Barcelona, "--arrivals", "200"]], "85% to 97%");
        Coverage("From the north", [[.. Barcelona, "--arrivals", "200", "--bearing", "0"]], "85% to 97%");
    }

    /// <summary>One order each, so that the truth is drawn afresh too.</summary>
    private void Cities() => Coverage("100 simulated cities", Enumerable.Range(1, 100).Select(string[] (seed) =>
    {
        ElectionDemo.Write(name => bench[name], seed);
        return ["election", bench["final.csv"], .. Simulated, "--arrivals", "1", "--seed", $"{seed}"];
    }), "");

    private void Coverage(string what, IEnumerable<string[]> commands, string target)
    {
        TextTable[] tables = [.. commands.Select(command =>
        {
            bench.Run([.. command, "--at", "2,10,25", "--out", bench["arrivals"]]);
            return TextTable.Read(Path.Combine(bench["arrivals"], "arrivals.csv"));
        })];
        foreach (var rows in Texts(tables[0], "method").Index().GroupBy(row => row.Item, row => row.Index).Skip(1))
        {
            string Mean(string column, double scale, string format) => string.Join(
                ", ", rows.Select(
                    row => (scale * tables.Average(table => Numbers(table, column)[row])).ToString(format)));
            Row(
                $"{what}: {rows.Key} at 2%, 10% and 25%",
                $"coverage **{Mean("coverage", 100, "F1")}**%; of turnout {Mean("turnout_coverage", 100, "F1")}%; " +
                $"error {Mean("error", 1, "F2")}",
                target);
        }
    }
}
