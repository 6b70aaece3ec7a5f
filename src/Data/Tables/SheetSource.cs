namespace Krige.Hpc.Data;

/// <summary>The table in one sheet of a workbook, found as it is in a text file.</summary>
internal sealed class SheetSource : IBatchSource
{
    private readonly Workbook book;
    private readonly TableOptions options;
    private readonly TableLayout layout;

    /// <summary>Rows that have been read, and are in no batch yet.</summary>
    private readonly Queue<(RawRow Row, bool[] IsNumber)> ahead = [];

    /// <summary>From the first to the last column that has a name, or a cell in the top rows.</summary>
    private readonly Range columns;

    private int lastTaken;
    private bool ended;

    public SheetSource(Unpacked file)
    {
        (book, options) = (new(file), TableOptions.Of(file.Path));
        try
        {
            var top = new List<(RawRow Row, bool[] IsNumber)>();
            while (top.Count < TableLayout.RowsSeen && book.Next() is { } next)
            {
                if (!(next.Row.Number < options.HeaderRow)) top.Add(next);
            }

            layout = top is [var (first, _), ..] && first.Number == (options.HeaderRow ?? first.Number)
                ? new(file.Path, options, top.ConvertAll(each => each.Row))
                : throw TableLayout.Empty(file.Path, options);
            layout.Tell();
            List<RawRow> seen = [layout.Header, .. layout.Body];
            int last = seen.Max(row => Array.FindLastIndex(row.Cells, cell => cell != ""));
            columns = seen.Min(row => Array.IndexOf(row.Cells, row.Lead))..(last + 1);
            Header = new(file.Path, layout.Header.Cells[columns]);

            var sample = new TextBatch(Header);
            foreach (var row in top.Where(each => IsData(each.Row)))
            {
                ahead.Enqueue(row);
                Add(sample, row);
            }

            (Header.Style, lastTaken) = (new(Header, sample, null), layout.FirstRow - 1);
            WarnOfMergedCells();
        }
        catch
        {
            book.Dispose();
            throw;
        }
    }

    public TableHeader Header { get; }

    public TableBatch NewBatch() => new TextBatch(Header);

    public bool Fill(TableBatch batch)
    {
        var rows = (TextBatch)batch;
        for (rows.Clear(); rows.Count < TableBatch.Capacity; lastTaken = rows.RowNumber(rows.Count - 1))
        {
            ReadAhead();
            if (!ahead.TryDequeue(out var row)) break;
            Add(rows, row);
        }

        return rows.Count > 0;
    }

    public void Dispose() => book.Dispose();

    private bool IsData(RawRow row) => row.Number >= layout.FirstRow && !(row.Number > options.LastRow);

    private void Add(TextBatch rows, (RawRow Row, bool[] IsNumber) row)
    {
        for (var i = columns.Start.Value; i < columns.End.Value; i++) rows.Add(row.Row.Cells[i], row.IsNumber[i]);
        rows.EndRow(row.Row.Number);
    }

    /// <summary>Keeps more rows in hand than there can be notes, and drops the notes once the end is seen.</summary>
    private void ReadAhead()
    {
        while (!ended && ahead.Count <= TableLayout.MostNotes)
        {
            if (book.Next() is { } next && !(next.Row.Number > options.LastRow))
            {
                if (IsData(next.Row)) ahead.Enqueue(next);
                continue;
            }

            var (rest, width) = (ahead.ToList(), layout.Header.Width);
            var sure = rest.FindLastIndex(each => !layout.MayEnd(each.Row, width)) + 1;
            var data = layout.DataAmong(
                rest[sure..].ConvertAll(each => each.Row), sure > 0 ? rest[sure - 1].Row.Number : lastTaken, width);
            ahead.Clear();
            rest[..(sure + data)].ForEach(ahead.Enqueue);
            ended = true;
        }
    }

    private void WarnOfMergedCells()
    {
        foreach (var (row, column) in book.MergedBelow(layout.Header.Number).DistinctBy(cell => cell.Column))
        {
            var index = column - columns.Start.Value;
            if (index < 0 || index >= Header.Names.Count) continue;
            Header.OnUse(index, () => Notes.Warn(
                $"{Header.Locate(row, index)}: cells are merged, and all but the first are read as missing. Unmerge "
                + "them, and fill in each row."));
        }
    }
}
