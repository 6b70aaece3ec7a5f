namespace Krige.Hpc.Data;

/// <summary>Consecutive rows of a table, whatever its format.</summary>
internal abstract class TableBatch(TableHeader header)
{
    /// <summary>Rows in a streamed batch: few enough that a hundred columns of doubles stay in the L2 cache.</summary>
    public const int Capacity = 512;

    public TableHeader Header { get; } = header;

    public abstract int Count { get; }

    /// <summary>Makes the cells readable: the part of reading that threads do side by side.</summary>
    public virtual void Decode()
    {
    }

    /// <summary>Says that the rows are no longer needed.</summary>
    public virtual void Release()
    {
    }

    /// <summary>The row as a spreadsheet numbers it; in Arrow, Parquet or Stata, from 1.</summary>
    public abstract int RowNumber(int row);

    /// <summary>A cell exactly as the file has it, less its quotes.</summary>
    public abstract ReadOnlySpan<char> Cell(int row, int column);

    /// <summary>Whether the file has a cell as a number and not as text, so that its form is not in doubt.</summary>
    public virtual bool IsStoredNumber(int row, int column) => false;

    /// <summary>A cell without the spaces around it; empty if it is missing. Ids are read so.</summary>
    public ReadOnlySpan<char> Text(int row, int column) =>
        Header.MarksOf(column) is { } marks ? marks.Clean(Cell(row, column)) : Cells.Clean(Cell(row, column));

    /// <summary>
    /// As <see cref="Text"/>; but in a column of numbers, one such as 1.234,5 or 12% is given in plain form.
    /// </summary>
    public ReadOnlySpan<char> Value(int row, int column)
    {
        var text = Text(row, column);
        var style = Header.Style[column];
        return text.IsEmpty || !style.HoldsNumbers || IsStoredNumber(row, column)
            || (style.IsPlain && Cells.TryNumber(text, out _))
                ? text
                : style.Plain(this, row, column) ?? text;
    }

    /// <summary>Reads a column of finite numbers, with NaN where one is missing.</summary>
    public virtual void ReadNumbers(int column, Span<double> values)
    {
        var style = Header.MarksOf(column) is null ? Header.Style[column] : null;
        for (int row = 0, count = Count; row < count; row++)
        {
            if (style?.TryQuickly(Cell(row, column), out values[row]) != true) values[row] = Number(row, column);
        }
    }

    /// <summary>
    /// Marks each row after the first whose cell may differ from the one above, and unmarks none. Census tables are
    /// sorted, so most rows need no look-up of their ids.
    /// </summary>
    public virtual void MarkChanges(int column, Span<bool> changed)
    {
        for (var row = 1; row < Count; row++) changed[row] |= !Cell(row, column).SequenceEqual(Cell(row - 1, column));
    }

    /// <summary>A finite number, or NaN if the cell is missing.</summary>
    public double Number(int row, int column)
    {
        var text = Text(row, column);
        if (text.IsEmpty) return double.NaN;
        var style = Header.Style[column];
        if (style.TryQuickly(text, out var value)
            || ((style.IsPlain || IsStoredNumber(row, column)) && Cells.TryNumber(text, out value)))
        {
            return value;
        }

        return style.Plain(this, row, column) is { } plain && Cells.TryNumber(plain, out value)
            ? value
            : throw Fault(row, column, $"{Cells.Show(text)} is not a number. {Cells.NumberCure(text)}.");
    }

    public InputException Fault(int row, int column, string problem) =>
        new($"{Header.Locate(RowNumber(row), column)}: {problem}");

    public InputException Fault(int row, string problem) => new($"{Header.Path}, row {RowNumber(row)}: {problem}");
}
