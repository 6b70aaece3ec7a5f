namespace Krige.Hpc.Data;

/// <summary>A whole table in memory, with its cells as the file has them. An empty cell is null.</summary>
internal sealed class TextTable
{
    private readonly TextBatch rows;

    public TextTable(IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<string?>> columns)
    {
        var count = columns.Count == 0 ? 0 : columns[0].Count;
        if (columns.Count != names.Count || columns.Any(column => column.Count != count))
        {
            throw new ArgumentException("There must be one column for each name, all of one length.", nameof(columns));
        }

        rows = new TextBatch(new TableHeader("the table", names));
        for (var row = 0; row < count; row++)
        {
            foreach (var column in columns) rows.Buffer.Add(column[row]);
            rows.EndRow(row + 1);
        }
    }

    private TextTable(TextBatch rows) => this.rows = rows;

    public IReadOnlyList<string> Names => rows.Header.Names;

    public int RowCount => rows.Count;

    /// <summary>All the rows as one batch, for reading them as numbers or keys.</summary>
    public TableBatch Batch => rows;

    public string? this[int row, int column] =>
        rows.Cell(row, column) is { IsEmpty: false } cell ? cell.ToString() : null;

    public static TextTable Read(string path, CancellationToken cancellation = default)
    {
        using var reader = TableReader.Open(path);
        var rows = new TextBatch(reader.Header);
        foreach (var batch in reader.Batches(cancellation))
        {
            for (var row = 0; row < batch.Count; row++) rows.CopyRow(batch, row);
        }

        rows.Header.Style = rows.Header.Style.From(rows);
        return new TextTable(rows);
    }

    public IReadOnlyList<string?> Column(int column) =>
        [.. Enumerable.Range(0, RowCount).Select(row => this[row, column])];

    /// <summary>A table of the given rows, which keep their row numbers.</summary>
    public TextTable Subset(IEnumerable<int> chosen)
    {
        var subset = new TextBatch(rows.Header);
        foreach (var row in chosen) subset.CopyRow(rows, row);
        return new TextTable(subset);
    }
}
