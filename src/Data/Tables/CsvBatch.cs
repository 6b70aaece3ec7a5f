using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Krige.Hpc.Data;

/// <summary>
/// Rows of delimited text. They arrive as bytes, and are cut into cells all at once if they are plain, and otherwise
/// row by row.
/// </summary>
internal sealed class CsvBatch(TableHeader header, char separator) : TableBatch(header)
{
    /// <summary>Characters looked at in one step. The text has this many to spare at its end.</summary>
    private const int Stride = 64;

    private readonly int width = header.Names.Count;
    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly int[] rowNumbers = new int[Capacity];
    private readonly int[] rowStarts = new int[Capacity + 1];
    private readonly CsvRow oneRow = new(separator);

    /// <summary>The cells in row-major order, each followed by one spare character.</summary>
    private char[] text = [];

    private int[] starts = [];
    private int count;
    private bool decoded;

    public override int Count => count;

    public ReadOnlySpan<byte> Bytes => bytes.WrittenSpan;

    /// <summary>Of the bytes. It gives at most one character for each.</summary>
    public Encoding Encoding { get; set; } = TextEncodings.Utf8Text;

    public bool IsFull => count == Capacity || bytes.WrittenCount > CsvLines.LongestRow;

    public void Clear()
    {
        bytes.ResetWrittenCount();
        (count, decoded) = (0, false);
    }

    public void Add(ReadOnlySpan<byte> row, int number)
    {
        var room = bytes.GetSpan(row.Length + 1);
        row.CopyTo(room);
        room[row.Length] = (byte)'\n';
        bytes.Advance(row.Length + 1);
        rowNumbers[count++] = number;
        rowStarts[count] = bytes.WrittenCount;
    }

    public override void Decode()
    {
        if (decoded) return;
        if (text.Length < bytes.WrittenCount + Stride) text = new char[(bytes.WrittenCount * 5 / 4) + Stride];

        // Each cell takes a byte at least, which bounds the room that rows too short for a wide header can ask for.
        var cells = (int)Math.Min((long)count * width, bytes.WrittenCount);
        if (starts.Length <= cells + Stride) starts = new int[cells + Stride + 1];
        if (!TryCutAtOnce(cells)) CutRowByRow();
        decoded = true;
    }

    public override int RowNumber(int row) => rowNumbers[row];

    public override ReadOnlySpan<char> Cell(int row, int column) => CellAt((row * width) + column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ReadNumbers(int column, Span<double> values)
    {
        var style = Header.Style[column];
        if (style.Unit != WrittenNumber.NoUnit || Header.MarksOf(column) is not null)
        {
            base.ReadNumbers(column, values);
            return;
        }

        ReadOnlySpan<char> all = text;
        ReadOnlySpan<int> bounds = starts;
        values = values[..count];
        for (int row = 0, cell = column, step = width; row < values.Length; row++, cell += step)
        {
            var (start, length) = (bounds[cell], bounds[cell + 1] - bounds[cell] - 1);
            var small = Cells.SmallCount(all.Slice(start, Cells.SmallDigits), length);
            values[row] = small >= 0 ? small : LongerNumber(row, column, style);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MarkChanges(int column, Span<bool> changed)
    {
        var above = CellAt(column);
        for (var row = 1; row < count; row++)
        {
            var cell = CellAt((row * width) + column);
            changed[row] |= !cell.SequenceEqual(above);
            above = cell;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<char> CellAt(int cell) => text.AsSpan(starts[cell], starts[cell + 1] - starts[cell] - 1);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private double LongerNumber(int row, int column, ColumnStyle style) =>
        style.TryQuickly(CellAt((row * width) + column), out var value) ? value : Number(row, column);

    /// <summary>Fails if a row is faulty, or has quotes that do more than enclose a plain cell.</summary>
    private bool TryCutAtOnce(int cells)
    {
        var all = text.AsSpan(0, Encoding.GetChars(bytes.WrittenSpan, text));
        if (all.ContainsAny('"', '\0', TextEncodings.Undecodable)
            && (all.ContainsAny('\0', TextEncodings.Undecodable)
                || !CsvQuoting.TryDropPlainQuotes(ref all, separator)))
        {
            return false;
        }

        if (FindStarts(all.Length, cells) != (long)count * width) return false;
        for (var row = 1; row <= count; row++)
        {
            if (text[starts[row * width] - 1] != '\n') return false;
        }

        return true;
    }

    /// <summary>Returns the number of cells, and stops soon after that passes the most expected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindStarts(int length, int most)
    {
        text.AsSpan(length, Stride).Clear();
        var (separators, lineEnds) = (Vector128.Create((byte)separator), Vector128.Create((byte)'\n'));
        Span<int> found = starts;
        var cells = 0;
        for (var at = 0; at < length && cells <= most; at += Stride)
        {
            var wide = MemoryMarshal.Cast<char, Vector128<ushort>>(text.AsSpan(at, Stride));
            var ends = 0UL;
            for (var i = 0; i < Stride / 16; i++)
            {
                var narrow = Vector128.NarrowWithSaturation(wide[2 * i], wide[(2 * i) + 1]);
                var matches = Vector128.Equals(narrow, separators) | Vector128.Equals(narrow, lineEnds);
                ends |= (ulong)matches.ExtractMostSignificantBits() << (16 * i);
            }

            for (; ends != 0; ends &= ends - 1) found[++cells] = at + BitOperations.TrailingZeroCount(ends) + 1;
        }

        return cells;
    }

    private void CutRowByRow()
    {
        for (int row = 0, cell = 0; row < count; row++)
        {
            oneRow.Read(bytes.WrittenSpan[rowStarts[row]..(rowStarts[row + 1] - 1)], rowNumbers[row], Encoding);
            oneRow.RequireAllCells(Header);
            for (var column = 0; column < width; column++, cell++)
            {
                var content = oneRow.Checked(column, Header);
                content.CopyTo(text.AsSpan(starts[cell]));
                starts[cell + 1] = starts[cell] + content.Length + 1;
            }
        }
    }
}
