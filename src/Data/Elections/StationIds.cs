namespace Krige.Hpc.Data;

/// <summary>The name of each polling station, for messages and results.</summary>
internal static class StationIds
{
    /// <summary>
    /// From the given columns; or else from one called station; or else from the first, if it serves nothing else and
    /// tells the rows apart; or else the row's number.
    /// </summary>
    public static string[] Read(TableBatch rows, string[] given, IEnumerable<string> used)
    {
        var header = rows.Header;
        if (given is [] && header.Find("station") < 0)
        {
            var first = Joined(rows, [0]);
            return used.Contains(header.Names[0]) || first.Contains("") || first.Distinct().Count() < first.Length
                ? [.. first.Select((_, row) => $"row {rows.RowNumber(row)}")]
                : first;
        }

        var columns = Array.ConvertAll(given is [] ? ["station"] : given, name => header.Require(name, "for the ids"));
        var ids = Joined(rows, columns);
        var seen = new Dictionary<string, int>();
        foreach (var (row, id) in ids.Index())
        {
            foreach (var column in seen.ContainsKey(id) ? columns : []) Codes.Whole(rows, row, column);
            if (id.Trim('/') == "") throw rows.Fault(row, columns[0], "the station has no id. Fill it in.");
            if (!seen.TryAdd(id, row))
            {
                throw rows.Fault(
                    row,
                    columns[0],
                    $"station {Cells.Show(id)} is in row {rows.RowNumber(seen[id])} too. Keep one row for it, or give "
                    + "--station all the columns that tell stations apart.");
            }
        }

        return ids;
    }

    private static string[] Joined(TableBatch rows, int[] columns) =>
    [
        .. Enumerable.Range(0, rows.Count)
            .Select(row => string.Join('/', columns.Select(column => rows.Text(row, column).ToString()))),
    ];
}
