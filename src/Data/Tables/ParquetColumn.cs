using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using Parquet;
using Parquet.Schema;

namespace Krige.Hpc.Data;

/// <summary>One column of a Parquet row group, decoded to an Arrow array so that both formats read alike.</summary>
internal sealed class ParquetColumn : IDisposable
{
    private readonly ParquetRowGroupReader group;
    private readonly DataField field;
    private readonly int length;
    private byte[] storage = [];

    /// <exception cref="NotSupportedException">The column's type, which the message names, cannot be read.</exception>
    public ParquetColumn(ParquetRowGroupReader group, Parquet.Schema.Field column)
    {
        field = column is DataField { IsArray: false } flat
            ? flat
            : throw new NotSupportedException(column is DataField ? "List" : $"{column.SchemaType}");
        (this.group, length) = (group, checked((int)group.RowCount));
        if (group.GetMetadata(field)?.MetaData?.NumValues != length)
        {
            throw new InvalidDataException("A column is short.");
        }
        Values = Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => Numbers<double>(DoubleType.Default),
            TypeCode.Single => Numbers<float>(FloatType.Default),
            TypeCode.Int64 => Numbers<long>(Int64Type.Default),
            TypeCode.Int32 => Numbers<int>(Int32Type.Default),
            TypeCode.Int16 => Numbers<short>(Int16Type.Default),
            TypeCode.SByte => Numbers<sbyte>(Int8Type.Default),
            TypeCode.UInt64 => Numbers<ulong>(UInt64Type.Default),
            TypeCode.UInt32 => Numbers<uint>(UInt32Type.Default),
            TypeCode.UInt16 => Numbers<ushort>(UInt16Type.Default),
            TypeCode.Byte => Numbers<byte>(UInt8Type.Default),
            TypeCode.Boolean => Texts<bool>((truth, _) => Cells.TruthLabels[truth ? 1 : 0]),
            TypeCode.Decimal => Texts<decimal>((number, room) => Formatted(number, room)),
            TypeCode.DateTime when field is DateTimeDataField { DateTimeFormat: DateTimeFormat.Date } =>
                Texts<DateTime>((day, room) => Formatted(DateOnly.FromDateTime(day), room, "O")),
            TypeCode.DateTime =>
                Texts<DateTime>((time, room) => Formatted(new DateTimeOffset(time.Ticks, default), room, "O")),
            _ when IsText => Texts<ReadOnlyMemory<char>>((text, _) => text.Span),
            _ => throw new NotSupportedException($"{field.SchemaElement?.Type}"),
        };
    }

    public IArrowArray Values { get; }

    public bool IsText => this.field.ClrType == typeof(ReadOnlyMemory<char>);

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(storage);
        storage = [];
    }

    private static ReadOnlySpan<char> Formatted<T>(T value, char[] room, string? format = null)
        where T : ISpanFormattable
    {
        value.TryFormat(room, out var written, format, null);
        return room.AsSpan(0, written);
    }

    private IArrowArray Numbers<T>(IArrowType type)
        where T : struct => Decode<T, T>(type, (values, stored) => values.CopyTo(stored));

    /// <summary>Gives each run of equal values one text and one code.</summary>
    private DictionaryArray Texts<T>(Func<T, char[], ReadOnlySpan<char>> textOf)
        where T : struct
    {
        var (bytes, starts, room) = (new ArrayBufferWriter<byte>(), new List<int> { 0 }, new char[64]);
        var codes = Decode<T, int>(Int32Type.Default, (values, stored) =>
        {
            for (var i = 0; i < values.Length; i++)
            {
                if (i == 0 || !EqualityComparer<T>.Default.Equals(values[i], values[i - 1]))
                {
                    System.Text.EncodingExtensions.GetBytes(TextEncodings.Utf8Text, textOf(values[i], room), bytes);
                    starts.Add(bytes.WrittenCount);
                }

                stored[i] = starts.Count - 2;
            }
        });
        var offsets = new ArrowBuffer(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(starts)).ToArray());
        var texts = new StringArray(starts.Count - 1, offsets, new ArrowBuffer(bytes.WrittenMemory), ArrowBuffer.Empty);
        return new DictionaryArray(new DictionaryType(Int32Type.Default, StringType.Default, false), codes, texts);
    }

    /// <param name="store">Converts the values that are not null.</param>
    private IArrowArray Decode<T, TStored>(IArrowType type, Action<ReadOnlySpan<T>, Span<TStored>> store)
        where T : struct
        where TStored : struct
    {
        using var values = MemoryPool<T>.Shared.Rent(length);
        using var levels = MemoryPool<int>.Shared.Rent(length);
        var defined = levels.Memory[..length];
        defined.Span.Fill(1);
        try
        {
            group.ReadRawAsync(field, values.Memory[..length], field.IsNullable ? defined : (Memory<int>?)null, null)
                .AsTask().GetAwaiter().GetResult();
        }
        catch (NotSupportedException e)
        {
            // The library lacks this encoding for decimals and dates. Otherwise it has met a page that makes no sense.
            throw group.GetMetadata(field)!.MetaData!.Encodings.Contains(Parquet.Meta.Encoding.DELTA_BINARY_PACKED)
                ? new NotSupportedException($"{field.ClrType.Name} in the delta encoding", e)
                : new InvalidDataException(e.Message, e);
        }

        var (size, nulls) = (checked(length * Unsafe.SizeOf<TStored>()), defined.Span.Count(0));
        storage = ArrayPool<byte>.Shared.Rent(size);
        var stored = MemoryMarshal.Cast<byte, TStored>(storage.AsSpan(0, size));
        store(values.Memory.Span[..(length - nulls)], stored);
        var validity = nulls == 0 ? ArrowBuffer.Empty : Spread(stored, defined.Span, length - nulls);
        return ArrowArrayFactory.BuildArray(new(type, length, nulls, 0, [validity, new(storage.AsMemory(0, size))]));
    }

    /// <summary>
    /// Moves values, which Parquet keeps with no gaps for nulls, to their rows. Returns which rows have one.
    /// </summary>
    private static ArrowBuffer Spread<T>(Span<T> values, ReadOnlySpan<int> defined, int count)
    {
        var bits = new byte[BitUtility.ByteCount(defined.Length)];
        for (var row = defined.Length - 1; row >= 0; row--)
        {
            if (defined[row] == 0) continue;
            values[row] = values[--count];
            BitUtility.SetBit(bits, row);
        }

        return new ArrowBuffer(bits);
    }
}
