using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Host.Election;

/// <summary>An election night in a simulated city, part of the way through its count.</summary>
internal static class ElectionDemo
{
    public const string Study = """
        # An invented city with a tenth of its electorate counted. truth.csv has its result, and final.csv every count.
        system = "election"
        data = "stations.csv"
        coords = ["x", "y"]
        electorate = "electorate"
        parties = ["red", "blue", "green", "orange", "purple", "yellow", "teal", "other"]
        previous-suffix = "_prev"
        constituency = "constituency"
        seats = "seats"
        threshold = 0.03
        coalition = ["left=red+green+purple", "right=blue+orange+yellow"]

        """;

    private const string SoFar = "stations.csv", Finished = "final.csv", Truth = "truth.csv";

    public static string[] Files => [SoFar, Finished, Truth];

    /// <param name="percent">Of the electorate, that has been counted.</param>
    public static void Write(Func<string, string> pathOf, long seed, int stations = 900, double percent = 10)
    {
        Returns city = SimulatedCity.Create(stations, seed);
        Write(pathOf(Finished), city);
        Write(pathOf(SoFar), Replay.Until(city, city.Arrival!, percent));
        using var truth = new CsvWriter(pathOf(Truth), "option", "value");
        foreach ((string option, double value) in city.Variables.Zip(Replay.Final(city)))
        {
            truth.Row(option, value);
        }
    }

    public static void Compare(string folder, TextWriter output)
    {
        TableBatch truth = TextTable.Read(Path.Combine(folder, Truth)).Batch;
        TableBatch rows = TextTable.Read(Path.Combine(folder, "results", ForecastFiles.Shares)).Batch;
        double[] final = [.. Enumerable.Range(0, truth.Count).Select(row => truth.Number(row, 1))];
        Figure[][] shares =
        [
            .. Enumerable.Range(0, rows.Count)
                .Select(row => new Figure(rows.Number(row, 2), rows.Number(row, 3), rows.Number(row, 4)))
                .Chunk(final.Length),
        ];
        output.WriteLine("\nAgainst the known truth:\n");
        TextColumns.Write(output,
        [
            ["method", "error (points)", "90% intervals that hold the truth"],
            .. Calibration.Of([[new ReplayPoint(0, 0, 0, shares)]], final).Select(string[] (each) =>
            [
                each.Method.Name(), TextColumns.Fixed(each.Error, 2),
                each.Method == Method.Provisional
                    ? ""
                    : $"{each.Coverage * (final.Length - 1):F0} of {final.Length - 1}",
            ]),
        ]);
    }

    private static void Write(string path, Returns returns)
    {
        int[] order = [.. returns.Arrival!.Index().OrderBy(each => each.Item).Select(each => each.Index + 1)];
        IEnumerable<CsvCell> Counts(double[]? votes) =>
            returns.Options.Select(CsvCell (_, k) => votes?[k] ?? double.NaN);
        using var csv = new CsvWriter(path,
        [
            "station", "constituency", "seats", "x", "y", "order", "electorate", .. returns.Options, "electorate_prev",
            .. returns.Options.Select(option => $"{option}_prev"),
        ]);
        foreach ((int j, int area) in returns.ConstituencyOf.Index())
        {
            csv.Row(
            [
                returns.Ids[j], returns.Constituencies[area], returns.Seats![area], returns.Places.X[j],
                returns.Places.Y[j], returns.Votes[j] is null ? double.NaN : order[j], returns.Electorate[j],
                .. Counts(returns.Votes[j]), returns.Previous[j] is null ? double.NaN : returns.PreviousElectorate[j],
                .. Counts(returns.Previous[j]),
            ]);
        }
    }
}
