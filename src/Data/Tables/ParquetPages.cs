using System.Buffers;
using System.IO.Compression;
using System.IO.Hashing;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace Krige.Hpc.Data;

/// <summary>The pages of one column of a row group, in turn and decompressed. A page lasts until the next.</summary>
/// <param name="requireRoom">Refuses to hold so many bytes, if they are too many.</param>
internal sealed class ParquetPages(ParquetGuard file, ColumnMetaData chunk, Action<double> requireRoom) : IDisposable
{
    /// <summary>A writer may give 0 for a page that it did not write.</summary>
    private long position =
        new[] { chunk.DictionaryPageOffset, chunk.DataPageOffset }.Where(offset => offset > 0).Min() ?? 0;

    private byte[] packed = [], unpacked = [];

    /// <param name="levels">Which rows have a value, in the encoding RLE, if the column may have nulls.</param>
    public PageHeader Next(bool isNullable, out ReadOnlySpan<byte> levels, out ReadOnlySpan<byte> values)
    {
        file.Position = position;
        var header = file.ReadPageHeader();
        position = file.Position + header.CompressedPageSize;
        if (position > file.Length) throw new EndOfStreamException();
        var stored = Room(ref packed, header.CompressedPageSize);
        file.ReadExactly(stored);
        if (header.Crc is { } sum and not 0 && (uint)sum != Crc32.HashToUInt32(stored))
        {
            throw new InvalidDataException();
        }

        // A page of version 2 keeps its levels apart, and does not compress them.
        var second = header.DataPageHeaderV2;
        var apart = second is null ? 0 : second.RepetitionLevelsByteLength + second.DefinitionLevelsByteLength;
        var body = new ParquetBytes(chunk.Codec == CompressionCodec.UNCOMPRESSED || second?.IsCompressed == false
            ? stored[apart..]
            : Decompress(apart..stored.Length, header.UncompressedPageSize - apart));
        levels = header.DataPageHeader switch
        {
            _ when second is not null => stored[second.RepetitionLevelsByteLength..apart],
            { DefinitionLevelEncoding: Encoding.RLE } when isNullable => body.TakeCounted(),
            { } first when isNullable =>
                throw new NotSupportedException($"{chunk.Type} with nulls in {first.DefinitionLevelEncoding}"),
            _ => default,
        };
        values = body.Rest;
        return header;
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(packed);
        ArrayPool<byte>.Shared.Return(unpacked);
        (packed, unpacked) = ([], []);
    }

    private Span<byte> Room(ref byte[] buffer, int size)
    {
        if (size > buffer.Length)
        {
            requireRoom(size);
            (var old, buffer) = (buffer, ArrayPool<byte>.Shared.Rent(size));
            ArrayPool<byte>.Shared.Return(old);
        }

        return buffer.AsSpan(0, size);
    }

    private Span<byte> Decompress(Range part, int size)
    {
        if (size == 0) return [];
        var whole = Room(ref unpacked, size);
        var source = new ArraySegment<byte>(packed)[part];
        int written;
        switch (chunk.Codec)
        {
            case CompressionCodec.SNAPPY:
                // The library would make room for whatever length the data claims.
                written = Snappier.Snappy.GetUncompressedLength(source) == size
                    ? Snappier.Snappy.Decompress(source, whole)
                    : 0;
                break;
            case CompressionCodec.ZSTD:
                using (var zstd = new ZstdSharp.Decompressor()) written = zstd.Unwrap(source, whole);
                break;
            case CompressionCodec.LZ4 or CompressionCodec.LZ4_RAW:
                written = LZ4Codec.Decode(source, whole);
                break;
            case CompressionCodec.BROTLI:
                written = BrotliDecoder.TryDecompress(source, whole, out var count) ? count : 0;
                break;
            case CompressionCodec.GZIP:
                using (var gzip = new GZipStream(
                    new MemoryStream(packed, source.Offset, source.Count), CompressionMode.Decompress))
                {
                    // Reading to the end checks the sum.
                    written = gzip.ReadAtLeast(whole, size) + gzip.Read(new byte[1]);
                }

                break;
            default:
                throw new NotSupportedException($"{chunk.Type} compressed by {chunk.Codec}");
        }

        return written == size ? whole : throw new InvalidDataException();
    }
}
