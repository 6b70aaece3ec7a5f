namespace Krige.Hpc.Data;

/// <summary>Finds each row's area in a look-up table, and says what did not match.</summary>
internal sealed class AreaJoin
{
    private readonly TableBatch table, areas;
    private readonly int column, areaColumn;

    public AreaJoin(TableBatch table, TableBatch areas, LookUp lookUp, int[] coordinateColumns, RowSieve sieve)
    {
        (this.table, this.areas) = (table, areas);
        column = table.Header.Require(lookUp.Key, "to look places up by");
        if (lookUp.AreaKey is null && areas.Header.Find(lookUp.Key) < 0 && KeyJoin.IsZip(lookUp.Key) && Zcta >= 0)
        {
            throw new InputException(
                $"{areas.Header.Path} has no column '{lookUp.Key}', only '{areas.Header.Names[Zcta]}'. A ZCTA is the "
                + "Census's stand-in for a ZIP code: it covers other ground, and many ZIP codes have none. Use a "
                + "table of ZIP codes, or join the two knowingly with --key "
                + $"{Wording.ForShell($"{lookUp.Key}={areas.Header.Names[Zcta]}")}.");
        }

        areaColumn = areas.Header.Require(lookUp.AreaKey ?? lookUp.Key, "to look places up by");
        var keys = new RowKeys(areaColumn);
        keys.Add(areas);
        AreaOfRow =
            new KeyJoin(keys.Index, table.Header.Path, lookUp.Key, areas.Header.FileName).FindAll(table, column);

        sieve.DropMissing(column);
        sieve.Drop(column, row => AreaOfRow[row] < 0, $"{lookUp.Key} matches no row of {areas.Header.FileName}");
        foreach (var coordinate in coordinateColumns)
        {
            sieve.Drop(
                column,
                row => areas.Text(AreaOfRow[row], coordinate).IsEmpty,
                $"{lookUp.Key} has no {areas.Header.Names[coordinate]} in {areas.Header.FileName}");
        }
    }

    /// <summary>For every row of the table, its row of the look-up table or -1.</summary>
    public int[] AreaOfRow { get; }

    private int Zcta => areas.Header.Names.ToList()
        .FindIndex(name => name.StartsWith("zcta", StringComparison.OrdinalIgnoreCase));

    /// <summary>Every key that matches nothing, with the rows that have it, whatever else those lack.</summary>
    public KeyValuePair<string, int>[] Unmatched() =>
    [
        .. Enumerable.Range(0, table.Count).Where(row => AreaOfRow[row] < 0 && !table.Text(row, column).IsEmpty)
            .CountBy(row => table.Text(row, column).ToString()).OrderBy(key => key.Key, StringComparer.Ordinal),
    ];

    /// <summary>Null unless ZIP codes were given the places of ZCTAs.</summary>
    public string? ZctaNote(int[] kept)
    {
        if (Zcta < 0 || !KeyJoin.IsZip(table.Header.Names[column])) return null;
        string Code(int row, int of) => Spelling.Bare(areas.Text(AreaOfRow[row], of));
        var others = kept.Count(row => Code(row, Zcta) != Code(row, areaColumn));
        return $"The places in {areas.Header.FileName} are taken to be those of ZCTAs, "
            + "which only approximate ZIP codes. "
            + (Zcta == areaColumn
                ? "A ZIP code that is no ZCTA matches nothing."
                : $"The ZIP code of {Wording.Count(others, "row")} is no ZCTA, and has the place of another.");
    }
}
