using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Parquet.Meta;
using Stored = Parquet.Meta.Type;

namespace Krige.Hpc.Data;

/// <summary>
/// Decodes the values of a Parquet column. The library's own decoders misread booleans in runs and some deltas, and
/// on a damaged page they write past their buffers.
/// </summary>
/// <typeparam name="T">Holds the bits of a number, a truth as 0 or 1, or the code of a string of bytes.</typeparam>
/// <param name="strings">Takes the strings of bytes.</param>
internal sealed class ParquetValues<T>(SchemaElement column, ParquetStrings strings)
    where T : struct, IBinaryInteger<T>
{
    private const int Int96Bytes = 12;

    private readonly bool isString = column.Type is Stored.BYTE_ARRAY or Stored.FIXED_LEN_BYTE_ARRAY or Stored.INT96;
    private T[] dictionary = [];

    private int Width => column.Type == Stored.INT96 ? Int96Bytes
        : isString ? column.TypeLength.GetValueOrDefault()
        : Unsafe.SizeOf<T>();

    /// <param name="defined">Gets 1 for each row that has a value, and 0 for a null.</param>
    /// <param name="values">Gets the values, with no gaps for nulls.</param>
    /// <returns>How many values there are.</returns>
    public int Read(ParquetPages pages, Span<byte> defined, Span<T> values)
    {
        var (count, isNullable) = (0, column.RepetitionType != FieldRepetitionType.REQUIRED);
        while (!defined.IsEmpty)
        {
            var header = pages.Next(isNullable, out var levels, out var page);
            if (header is { Type: PageType.DICTIONARY_PAGE, DictionaryPageHeader.NumValues: var entries })
            {
                dictionary = entries <= 8L * page.Length ? new T[entries] : throw new InvalidDataException();
                Decode(Encoding.PLAIN, new(page), dictionary);
                continue;
            }

            var (rows, encoding) = header switch
            {
                { Type: PageType.DATA_PAGE, DataPageHeader: { } first } => (first.NumValues, first.Encoding),
                { Type: PageType.DATA_PAGE_V2, DataPageHeaderV2: { } second } => (second.NumValues, second.Encoding),
                _ => throw new InvalidDataException(),
            };
            if (isNullable) new ParquetBytes(levels).ReadRuns(1, defined[..rows]);
            else defined[..rows].Fill(1);
            var filled = defined[..rows].Count((byte)1);
            if (filled > 0) Decode(encoding, new(page), values.Slice(count, filled));
            count += filled;
            defined = defined[rows..];
        }

        return count;
    }

    private void Decode(Encoding encoding, ParquetBytes page, Span<T> values)
    {
        switch (encoding, column.Type)
        {
            case (Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY, _):
                if (page.Take(1)[0] is > 0 and var bits) page.ReadRuns(bits, values);
                else values.Clear();
                foreach (ref var value in values) value = dictionary[int.CreateChecked(value)];
                break;
            case (Encoding.PLAIN, Stored.BOOLEAN):
                page.ReadPacked(1, values.Length, values);
                break;
            case (Encoding.RLE, Stored.BOOLEAN):
                new ParquetBytes(page.TakeCounted()).ReadRuns(1, values);
                break;
            case (Encoding.PLAIN, Stored.BYTE_ARRAY):
                foreach (ref var value in values) value = T.CreateTruncating(strings.Add(page.TakeCounted()));
                break;
            case (Encoding.PLAIN, _) when isString:
                foreach (ref var value in values) value = T.CreateTruncating(strings.Add(page.Take(Width)));
                break;
            case (Encoding.PLAIN, _):
                MemoryMarshal.Cast<byte, T>(page.Rest)[..values.Length].CopyTo(values);
                break;
            case (Encoding.BYTE_STREAM_SPLIT, not (Stored.BOOLEAN or Stored.BYTE_ARRAY)):
                var streams = page.Take(checked(values.Length * Width));
                Decode(Encoding.PLAIN, new(Interleave(streams, values.Length)), values);
                break;
            case (Encoding.DELTA_BINARY_PACKED, Stored.INT32 or Stored.INT64):
                page.ReadDeltas(values);
                break;
            case (Encoding.DELTA_LENGTH_BYTE_ARRAY or Encoding.DELTA_BYTE_ARRAY, _) when isString:
                DecodeSuffixes(encoding == Encoding.DELTA_BYTE_ARRAY, page, values);
                break;
            default:
                throw Enum.IsDefined(encoding) || encoding < 0
                    ? new InvalidDataException()
                    : new NotSupportedException($"{column.Type} in encoding {encoding}");
        }
    }

    /// <summary>The page has every value's first byte, then every second one, and so on.</summary>
    private static byte[] Interleave(ReadOnlySpan<byte> streams, int count)
    {
        var (plain, width) = (new byte[streams.Length], streams.Length / count);
        for (var stream = 0; stream < width; stream++)
        {
            for (var i = 0; i < count; i++) plain[(i * width) + stream] = streams[(stream * count) + i];
        }

        return plain;
    }

    /// <param name="sharePrefixes">Whether each string starts with some bytes of the one before it.</param>
    private void DecodeSuffixes(bool sharePrefixes, ParquetBytes page, Span<T> values)
    {
        int[] prefixes = new int[values.Length], lengths = new int[values.Length];
        if (sharePrefixes) page.ReadDeltas<int>(prefixes);
        page.ReadDeltas<int>(lengths);
        List<byte> text = [];
        for (var i = 0; i < values.Length; i++)
        {
            text.RemoveRange(prefixes[i], text.Count - prefixes[i]);
            text.AddRange(page.Take(lengths[i]));
            values[i] = T.CreateTruncating(strings.Add(CollectionsMarshal.AsSpan(text)));
        }
    }
}
