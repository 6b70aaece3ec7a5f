using System.Numerics;
using System.Text;
using Apache.Arrow;

namespace Krige.Hpc.Data;

/// <summary>A window on Arrow columns. A cell becomes text only if it is asked for as text.</summary>
internal sealed class ArrowBatch(ColumnarSource source) : TableBatch(source.Header)
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    private readonly CellBuffer texts = new(source.Header.Path);

    /// <summary>For each column and row, one more than the place of its text; 0 until it has one.</summary>
    private readonly int[]?[] textOfCell = new int[source.Header.Names.Count][];

    private char[] scratch = new char[64];
    private SharedColumns? columns;
    private int offset;
    private int count;
    private int rowsBefore;

    public override int Count => count;

    public void MoveTo(SharedColumns shared, int first, int length, int rowsAbove)
    {
        shared.Hold();
        (columns, offset, count, rowsBefore) = (shared, first, length, rowsAbove);
        texts.Clear();
        foreach (var places in textOfCell) places.AsSpan().Clear();
    }

    public override void Decode() => columns!.Decode();

    public override void Release() => Interlocked.Exchange(ref columns, null)?.Leave();

    public override int RowNumber(int row) => rowsBefore + row + 1;

    public override ReadOnlySpan<char> Cell(int row, int column)
    {
        ref var place = ref (textOfCell[column] ??= new int[Capacity])[row];
        if (place > 0) return texts[place - 1];
        try
        {
            texts.Add(TextOf(ArrayOf(column), offset + row));
        }
        catch (Exception e) when (e is not InputException)
        {
            throw Unreadable(row, column, e);
        }

        place = texts.Count;
        return texts[place - 1];
    }

    public override bool IsStoredNumber(int row, int column) => columns!.HoldsNumbers(source.Order[column]);

    public override void ReadNumbers(int column, Span<double> values)
    {
        bool finite;
        try
        {
            finite = ArrayOf(column) switch
            {
                _ when Header.MarksOf(column) is not null => false,
                DoubleArray array => Widen(array, values),
                FloatArray array => Widen(array, values),
                Int64Array array => Widen(array, values),
                Int32Array array => Widen(array, values),
                Int16Array array => Widen(array, values),
                Int8Array array => Widen(array, values),
                UInt32Array array => Widen(array, values),
                UInt16Array array => Widen(array, values),
                UInt8Array array => Widen(array, values),
                _ => false,
            };
        }
        catch (Exception e) when (e is not InputException)
        {
            throw Unreadable(0, column, e);
        }

        // Text serves the rarer types, and names an infinite value.
        if (!finite) base.ReadNumbers(column, values);
    }

    public override void MarkChanges(int column, Span<bool> changed)
    {
        try
        {
            var array = ArrayOf(column) is DictionaryArray coded ? coded.Indices : ArrayOf(column);
            switch (array)
            {
                case StringArray strings: MarkTexts(strings.ValueOffsets, strings.ValueBuffer.Span, changed); break;
                case LargeStringArray large: MarkTexts(large.ValueOffsets, large.ValueBuffer.Span, changed); break;
                case Int8Array numbers: MarkNumbers(numbers.Values, changed); break;
                case Int16Array numbers: MarkNumbers(numbers.Values, changed); break;
                case Int32Array numbers: MarkNumbers(numbers.Values, changed); break;
                case UInt32Array numbers: MarkNumbers(numbers.Values, changed); break;
                case Int64Array numbers: MarkNumbers(numbers.Values, changed); break;
                case DoubleArray numbers: MarkNumbers(numbers.Values, changed); break;
                default: base.MarkChanges(column, changed); break;
            }

            if (array.NullCount == 0) return;
            for (var row = 1; row < count; row++)
            {
                changed[row] |= array.IsNull(offset + row) != array.IsNull(offset + row - 1);
            }
        }
        catch (Exception e) when (e is not InputException)
        {
            throw Unreadable(0, column, e);
        }
    }

    private IArrowArray ArrayOf(int column) => columns![source.Order[column]];

    private void MarkNumbers<T>(ReadOnlySpan<T> values, Span<bool> changed)
        where T : INumber<T>
    {
        values = values.Slice(offset, count);
        for (var row = 1; row < values.Length; row++) changed[row] |= values[row] != values[row - 1];
    }

    private void MarkTexts<T>(ReadOnlySpan<T> starts, ReadOnlySpan<byte> bytes, Span<bool> changed)
        where T : INumber<T>
    {
        starts = starts.Slice(offset, count + 1);
        for (var row = 1; row < count; row++)
        {
            var start = int.CreateChecked(starts[row]);
            var above = bytes[int.CreateChecked(starts[row - 1])..start];
            changed[row] |= !above.SequenceEqual(bytes[start..int.CreateChecked(starts[row + 1])]);
        }
    }

    private InputException Unreadable(int row, int column, Exception cause) => cause is NotSupportedException
        ? Fault(row, column, $"{source.Format} type {cause.Message} cannot be read. Convert or remove the column.")
        : source.Damaged(cause);

    private bool Widen<T>(PrimitiveArray<T> array, Span<double> values)
        where T : struct, INumber<T>
    {
        var stored = array.Values.Slice(offset, count);
        var hasNulls = array.NullCount > 0;
        for (var row = 0; row < stored.Length; row++)
        {
            values[row] = hasNulls && array.IsNull(offset + row) ? double.NaN : double.CreateTruncating(stored[row]);
            if (double.IsInfinity(values[row])) return false;
        }

        return true;
    }

    private ReadOnlySpan<char> TextOf(IArrowArray values, int i) => values switch
    {
        _ when values is NullArray || values.IsNull(i) => default,
        StringArray array => Utf8(array.GetBytes(i)),
        DictionaryArray array => TextOf(array.Dictionary, checked((int)IntegerOf(array.Indices, i))),
        LargeStringArray array => Utf8(array.GetBytes(i)),
        StringViewArray array => Utf8(array.GetBytes(i)),
        DoubleArray array => Real(array.Values[i]),
        FloatArray array => Real(array.Values[i]),
        HalfFloatArray array => Real((double)array.Values[i]),
        BooleanArray array => Cells.TruthLabels[array.GetValue(i) is true ? 1 : 0],
        UInt64Array array => Formatted(array.Values[i]),
        Decimal128Array array => array.GetString(i),
        Date32Array array => Formatted(array.GetDateOnly(i)!.Value, "O"),
        Date64Array array => Formatted(array.GetDateOnly(i)!.Value, "O"),
        TimestampArray array => Formatted(array.GetTimestamp(i)!.Value, "O"),
        _ => Formatted(IntegerOf(values, i)),
    };

    private static long IntegerOf(IArrowArray values, int i) => values switch
    {
        Int32Array array => array.Values[i],
        Int64Array array => array.Values[i],
        Int16Array array => array.Values[i],
        Int8Array array => array.Values[i],
        UInt64Array array => checked((long)array.Values[i]),
        UInt32Array array => array.Values[i],
        UInt16Array array => array.Values[i],
        UInt8Array array => array.Values[i],
        _ => throw new NotSupportedException(values.Data.DataType.Name),
    };

    private ReadOnlySpan<char> Real(double value) =>
        double.IsNaN(value) ? default : Cells.IsWhole(value) ? Formatted((long)value) : Formatted(value);

    private ReadOnlySpan<char> Formatted<T>(T value, string? format = null)
        where T : ISpanFormattable
    {
        value.TryFormat(scratch, out var length, format, null);
        return scratch.AsSpan(0, length);
    }

    private ReadOnlySpan<char> Utf8(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > TableLimits.CellLength) throw TableLimits.LongCell(Header.Path);
        if (bytes.Length > scratch.Length) scratch = new char[bytes.Length];
        return scratch.AsSpan(0, StrictUtf8.GetChars(bytes, scratch));
    }
}
