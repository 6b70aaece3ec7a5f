using System.Collections;

namespace Krige.Hpc.Data;

/// <summary>Rows held as text. To add one, add its cells to <see cref="Buffer"/> and then end it.</summary>
internal sealed class TextBatch(TableHeader header) : TableBatch(header)
{
    private readonly int width = header.Names.Count;
    private readonly List<int> rowNumbers = [];

    /// <summary>Which cells are stored numbers, up to the last that is.</summary>
    private readonly BitArray stored = new(0);

    public CellBuffer Buffer { get; } = new(header.Path);

    public override int Count => rowNumbers.Count;

    public override int RowNumber(int row) => rowNumbers[row];

    public override ReadOnlySpan<char> Cell(int row, int column) => Buffer[(row * width) + column];

    public override bool IsStoredNumber(int row, int column) =>
        (row * width) + column is var cell && cell < stored.Length && stored[cell];

    /// <summary>Adds a cell, which the file has as a number or as text.</summary>
    public void Add(ReadOnlySpan<char> cell, bool isNumber)
    {
        if (cell.Length > TableLimits.CellLength) throw TableLimits.LongCell(Header.Path);
        Buffer.Add(cell);
        if (!isNumber) return;
        if (stored.Length < Buffer.Count) stored.Length = (int)Math.Min(2L * Buffer.Count, int.MaxValue);
        stored[Buffer.Count - 1] = true;
    }

    public void EndRow(int rowNumber) => rowNumbers.Add(rowNumber);

    public void CopyRow(TableBatch source, int row)
    {
        for (var column = 0; column < width; column++)
        {
            Add(source.Cell(row, column), source.IsStoredNumber(row, column));
        }

        EndRow(source.RowNumber(row));
    }

    public void Clear()
    {
        Buffer.Clear();
        rowNumbers.Clear();
        stored.SetAll(false);
    }
}
