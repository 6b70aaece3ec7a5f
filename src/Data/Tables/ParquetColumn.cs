using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using Parquet.Schema;
using Stored = Parquet.Meta.Type;

namespace Krige.Hpc.Data;

/// <summary>One column of a Parquet row group, decoded to an Arrow array so that both formats read alike.</summary>
internal sealed class ParquetColumn : IDisposable
{
    /// <summary>Of a decimal: as many as 32 bytes hold, which is the most that writers use.</summary>
    private const int MostDigits = 77;

    /// <summary>The Julian day of 1 January 1970.</summary>
    private const int EpochDay = 2_440_588;

    private readonly ParquetPages pages;
    private readonly Parquet.Meta.SchemaElement column;
    private readonly int length;
    private readonly Action<double> requireRoom;
    private readonly ParquetStrings strings;
    private byte[] storage = [];

    /// <param name="requireRoom">Refuses to hold so many bytes, if they are too many.</param>
    /// <exception cref="NotSupportedException">The column's type, which the message names, cannot be read.</exception>
    public ParquetColumn(DataField field, ParquetPages pages, int length, Action<double> requireRoom)
    {
        (this.pages, column, this.length) = (pages, field.SchemaElement!, length);
        (this.requireRoom, strings) = (requireRoom, new(requireRoom));
        IsText = field.ClrType == typeof(ReadOnlyMemory<char>);
        Values = (column.Type, Type.GetTypeCode(field.ClrType)) switch
        {
            (Stored.DOUBLE, TypeCode.Double) => Decode<long>(DoubleType.Default),
            (Stored.FLOAT, TypeCode.Single) => Decode<int>(FloatType.Default),
            (Stored.INT64, TypeCode.Int64) => Decode<long>(Int64Type.Default),
            (Stored.INT64, TypeCode.UInt64) => Decode<long>(UInt64Type.Default),
            (Stored.INT32, TypeCode.UInt32) => Decode<int>(UInt32Type.Default),
            (Stored.INT32, >= TypeCode.SByte and <= TypeCode.Int32) => Decode<int>(Int32Type.Default),
            (Stored.BOOLEAN, _) => Texts<int>(truth => Cells.TruthLabels[truth]),
            (Stored.INT32, TypeCode.Decimal) => Texts<int>(digits => Decimal(digits)),
            (Stored.INT64, TypeCode.Decimal) => Texts<long>(digits => Decimal(digits)),
            (Stored.BYTE_ARRAY or Stored.FIXED_LEN_BYTE_ARRAY, TypeCode.Decimal) =>
                Texts<int>(code => Decimal(new(strings[code], isBigEndian: true))),
            (Stored.INT32, TypeCode.DateTime) => Decode<int>(Date32Type.Default),
            (Stored.INT64, TypeCode.DateTime) => Decode<long>(new TimestampType(Unit, "UTC")),
            (Stored.INT96, TypeCode.DateTime) => Texts<int>(code => JulianTime(strings[code])),
            (Stored.BYTE_ARRAY or Stored.FIXED_LEN_BYTE_ARRAY, _) when IsText =>
                Coded(Decode<int>(Int32Type.Default), strings),
            _ => throw new NotSupportedException($"{column.Type}"),
        };
    }

    public IArrowArray Values { get; }

    public bool IsText { get; }

    private TimeUnit Unit => column.LogicalType?.TIMESTAMP?.Unit switch
    {
        { NANOS: not null } => TimeUnit.Nanosecond,
        { MICROS: not null } => TimeUnit.Microsecond,
        null when column.ConvertedType == Parquet.Meta.ConvertedType.TIMESTAMP_MICROS => TimeUnit.Microsecond,
        _ => TimeUnit.Millisecond,
    };

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(storage);
        storage = [];
    }

    /// <summary>The nanosecond of the day, and then the day.</summary>
    private static string JulianTime(ReadOnlySpan<byte> stored) => DateTimeOffset.UnixEpoch
        .AddDays(BinaryPrimitives.ReadInt32LittleEndian(stored[sizeof(long)..]) - (double)EpochDay)
        .AddTicks(BinaryPrimitives.ReadInt64LittleEndian(stored) / TimeSpan.NanosecondsPerTick).ToString("O");

    private static DictionaryArray Coded(IArrowArray codes, ParquetStrings texts) =>
        new(new DictionaryType(codes.Data.DataType, StringType.Default, false), codes, texts.ToArray());

    /// <summary>
    /// Moves values, which Parquet keeps with no gaps for nulls, to their rows. Returns which rows have one.
    /// </summary>
    private static ArrowBuffer Spread<T>(Span<T> values, ReadOnlySpan<byte> defined, int count)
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

    /// <summary>
    /// Only a decimal that is stored as an integer keeps its trailing zeros. Saved fits may have these texts as levels.
    /// </summary>
    private string Decimal(BigInteger digits)
    {
        var scale = column.LogicalType?.DECIMAL?.Scale ?? column.Scale ?? 0;
        if (scale is < 0 or > MostDigits || digits.GetByteCount() > 32) throw new InvalidDataException();
        var text = BigInteger.Abs(digits).ToString().PadLeft(scale + 1, '0');
        var fraction = column.Type is Stored.INT32 or Stored.INT64 ? text[^scale..] : text[^scale..].TrimEnd('0');
        return $"{(digits.Sign < 0 ? "-" : "")}{text[..^scale]}.{fraction}".TrimEnd('.');
    }

    /// <summary>Gives each run of equal values one text and one code.</summary>
    private DictionaryArray Texts<T>(Func<T, string> textOf)
        where T : struct, IBinaryInteger<T>
    {
        var texts = new ParquetStrings(requireRoom);
        var codes = Decode<T>(typeof(T) == typeof(int) ? Int32Type.Default : Int64Type.Default, values =>
        {
            (T Value, int Code)? last = null;
            foreach (ref var value in values)
            {
                if (last?.Value != value) last = (value, texts.Add(TextEncodings.Utf8Text.GetBytes(textOf(value))));
                value = T.CreateTruncating(last!.Value.Code);
            }
        });
        return Coded(codes, texts);
    }

    /// <param name="recode">Changes the values that are not null.</param>
    private IArrowArray Decode<T>(IArrowType type, Action<Span<T>>? recode = null)
        where T : struct, IBinaryInteger<T>
    {
        var size = checked(length * Unsafe.SizeOf<T>());
        storage = ArrayPool<byte>.Shared.Rent(size);
        using var levels = MemoryPool<byte>.Shared.Rent(length);
        var defined = levels.Memory.Span[..length];
        var values = MemoryMarshal.Cast<byte, T>(storage.AsSpan(0, size));
        var count = new ParquetValues<T>(column, strings).Read(pages, defined, values);
        recode?.Invoke(values[..count]);
        var validity = count == length ? ArrowBuffer.Empty : Spread(values, defined, count);
        return ArrowArrayFactory.BuildArray(
            new(type, length, length - count, 0, [validity, new(storage.AsMemory(0, size))]));
    }
}
