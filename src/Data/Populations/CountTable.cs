namespace Krige.Hpc.Data;

/// <summary>
/// The join between the population table and a coarser table, on the coarser table's first named column.
/// </summary>
internal sealed class CountTable
{
    private readonly TableHeader header;
    private readonly RowKeys keys;
    private readonly int unitColumn;
    private long unmatched;
    private string example = "";

    public CountTable(TableHeader header, TableHeader population)
    {
        this.header = header;
        KeyColumn = header.Names is ["", _, ..] ? 1 : 0;
        if (KeyName.Contains('=') || header.Names.Count == 1)
        {
            throw new InputException(
                $"{header.Path}: the header starts with {Cells.Show(KeyName)}. A count table needs a first column of "
                + "keys, named as in the population table, and then its counts.");
        }

        header.Require(KeyName, "for the keys");
        keys = new RowKeys(KeyColumn);
        unitColumn = population.Require(KeyName, $"to join {header.FileName} on, whose first column that is");
        Join = new(keys.Index, population.Path, KeyName, header.FileName);
    }

    public int KeyColumn { get; }

    public KeyJoin Join { get; }

    /// <summary>Tells of the units that went on to a coarser table for want of a row.</summary>
    public string? Note => unmatched == 0
        ? null
        : $"{header.FileName} has no row for the {KeyName} of {Wording.Count(unmatched, "unit")} (e.g. {example}).";

    private string KeyName => header.Names[KeyColumn];

    public void Add(TableBatch batch) => keys.Add(batch);

    /// <summary>Finds each unit's row here, or -1. Any thread may ask.</summary>
    /// <param name="rows">The row of the batch for each unit.</param>
    public void Match(TableBatch batch, ReadOnlySpan<int> rows, Span<int> rowOfUnit)
    {
        Span<bool> changed = stackalloc bool[batch.Count];
        batch.MarkChanges(unitColumn, changed);
        for (int unit = 0, end = 0, found = -1; unit < rows.Length; rowOfUnit[unit++] = found)
        {
            if (rows[unit] < end) continue;
            found = Join.Find(batch.Text(rows[unit], unitColumn));
            end = rows[unit] + 1;
            end = changed[end..].IndexOf(true) is >= 0 and var same ? end + same : changed.Length;
        }
    }

    /// <summary>Counts the units that <see cref="Match"/> found no row for. Batches must come in file order.</summary>
    public void CountUnmatched(TableBatch batch, ReadOnlySpan<int> rows, ReadOnlySpan<int> rowOfUnit)
    {
        if (unmatched == 0 && rowOfUnit.IndexOf(-1) is >= 0 and var unit)
        {
            example = Cells.Show(batch.Text(rows[unit], unitColumn));
        }
        unmatched += rowOfUnit.Count(-1);
    }

    /// <summary>Why this table gave a unit nothing.</summary>
    public string Excuse(TableBatch batch, int row)
    {
        var key = batch.Text(row, unitColumn);
        return Join.Find(key) is >= 0 and var found
            ? $"{header.FileName} is blank or zero in row {keys.RowNumber(found)}"
            : $"{header.FileName} has no {KeyName} {Cells.Show(key)}"
                + (Codes.IsRounded(key) ? ", a code that a spreadsheet has rounded" : "");
    }
}
