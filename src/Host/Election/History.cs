using Krige.Hpc.Data;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Host.Election;

/// <summary>
/// Every update of a watch, and every count that changed after it came in. A new watch carries it on.
/// </summary>
internal sealed class History(string folder)
{
    public const string Updates = "history.csv", Corrections = "corrections.csv";

    private static readonly string[]
        UpdateColumns = ["update", "time", "stations", "percent", "method", "option", "share", "lower", "upper"],
        CorrectionColumns = ["update", "time", "station", "option", "before", "after"];

    private List<CsvCell[]> updates = Read(Path.Combine(folder, Updates), UpdateColumns);
    private List<CsvCell[]> corrections = Read(Path.Combine(folder, Corrections), CorrectionColumns);

    public static string[] Names => [Updates, Corrections];

    /// <summary>The number of the last update.</summary>
    public int Last => updates is [.., var row] ? int.Parse(row[0].Text!) : 0;

    /// <summary>Each count that differs from one reported before. A withdrawn one is NaN.</summary>
    public static List<(string Station, string Option, double Before, double After)> Changes(
        Returns before, Returns now)
    {
        Dictionary<string, double[]?> latest = now.Ids.Zip(now.Votes).ToDictionary();
        return
        [
            .. before.Ids.Zip(before.Votes).SelectMany(station => (station.Second ?? []).Select((votes, k) =>
                    (station.First, now.Options[k], Before: votes, After: latest[station.First]?[k] ?? double.NaN)))
                .Where(change => change.Before != change.After),
        ];
    }

    /// <summary>Writes both tables with one more update, which is remembered only once they are in place.</summary>
    public void Commit(NightForecast forecast, Returns? before, DateTimeOffset time, StagedOutput output)
    {
        Returns now = forecast.Tally.Returns;
        CsvCell[] when = [Last + 1, time.ToString("yyyy-MM-ddTHH:mm:sszzz")];
        CsvCell[] state = [.. when, now.Reported, 100 * now.Counted];
        IEnumerable<CsvCell[]> Rows(MethodForecast each) => each.Outcome.Whole.Shares.Zip(
            now.Variables,
            CsvCell[] (share, name) => [.. state, each.Method.Name(), name, share.Value, share.Lower, share.Upper]);
        List<CsvCell[]> allUpdates = [.. updates, .. forecast.Methods.SelectMany(Rows)];
        List<CsvCell[]> allCorrections =
        [
            .. corrections,
            .. Changes(before ?? now, now).Select(CsvCell[] (each) =>
                [.. when, each.Station, each.Option, each.Before, each.After]),
        ];
        Write(output, Updates, UpdateColumns, allUpdates);
        Write(output, Corrections, CorrectionColumns, allCorrections);
        output.Commit();
        (updates, corrections) = (allUpdates, allCorrections);
    }

    private static void Write(StagedOutput output, string name, string[] columns, List<CsvCell[]> rows)
    {
        if (rows is not [])
        {
            using var csv = new CsvWriter(output.PathOfLog(name), columns);
            rows.ForEach(row => csv.Row(row));
        }
    }

    private static List<CsvCell[]> Read(string path, string[] columns)
    {
        if (!File.Exists(path))
        {
            return [];
        }

        TextTable table = TextTable.Read(path);
        return table.Names.SequenceEqual(columns) && table.Column(0).All(update => int.TryParse(update, out _))
            ? [.. Enumerable.Range(0, table.RowCount)
                .Select(row => columns.Select((_, i) => new CsvCell(Inert.Restored(table[row, i] ?? ""))).ToArray())]
            : throw new InputException($"{path} is not the history of a watch. Move it away, or choose another --out.");
    }
}
