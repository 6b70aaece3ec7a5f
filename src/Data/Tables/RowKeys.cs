namespace Krige.Hpc.Data;

/// <summary>The key column of a table that is joined to another: each row has one key, and each key one row.</summary>
internal sealed class RowKeys(int column)
{
    private readonly KeyIndex index = new();
    private readonly List<int> rowNumbers = [];

    public KeyIndex Index => index;

    /// <summary>Takes the keys of the table's next rows.</summary>
    public void Add(TableBatch batch)
    {
        for (var row = 0; row < batch.Count; row++)
        {
            var key = Codes.Whole(batch, row, column);
            var found = index.FindOrAdd(key);
            if (found < 0) throw batch.Fault(row, column, "the key is missing. Fill it in, or remove the row.");
            if (found < rowNumbers.Count)
            {
                throw batch.Fault(
                    row, column, $"{Cells.Show(key)} is also in row {rowNumbers[found]}. Keep one row for each key.");
            }

            rowNumbers.Add(batch.RowNumber(row));
        }
    }

    /// <summary>The index of the row with this key, or -1.</summary>
    public int Find(ReadOnlySpan<char> key) => index.Find(key);

    public int RowNumber(int row) => rowNumbers[row];
}
