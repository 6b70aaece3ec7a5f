using System.IO.Compression;
using System.IO.Hashing;

namespace Krige.Hpc.Data;

/// <summary>The content of gzip data or of a file in a zip, refused if it is damaged or grows too much.</summary>
internal sealed class InflatedStream : ForwardStream
{
    private readonly string path;
    private readonly Func<long> packed;
    private readonly ZipArchiveEntry? entry;
    private readonly Crc32 checksum = new();

    // Without this switch the runtime takes a truncated gzip file for a complete, shorter one.
    static InflatedStream() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    private InflatedStream(string path, Stream source, Func<long> packed, ZipArchiveEntry? entry)
        : base(source) => (this.path, this.packed, this.entry) = (path, packed, entry);

    /// <param name="packed">The size of the user's file, or of as much as has been read.</param>
    public static InflatedStream OfGzip(string path, Stream gzip, Func<long> packed) =>
        new(path, new GZipStream(gzip, CompressionMode.Decompress), packed, null);

    /// <inheritdoc cref="OfGzip"/>
    public static InflatedStream OfEntry(string path, ZipArchiveEntry entry, Func<long> packed)
    {
        if (entry.IsEncrypted) throw new InputException($"{path} has a password. Unpack it, or save it without one.");
        TableLimits.RequireGrowth(path, entry.Length, packed(), TableLimits.TextGrowth);
        return new(path, ColumnarSource.Guarded(path, "zip", entry.Open), packed, entry);
    }

    protected override int ReadSome(Span<byte> buffer)
    {
        int count;
        try
        {
            count = Source.Read(buffer);
        }
        catch (Exception e) when (e is InvalidDataException || (entry is not null && e is ArgumentException))
        {
            throw ColumnarSource.Damaged(path, entry is null ? "gzip" : "zip", e);
        }

        if (Position + count > TableLimits.FreelyUnpacked)
        {
            TableLimits.RequireGrowth(path, Position + count, packed(), TableLimits.TextGrowth);
        }

        // The runtime checks gzip's checksum, but not zip's.
        if (entry is null) return count;
        checksum.Append(buffer[..count]);
        return count > 0 || checksum.GetCurrentHashAsUInt32() == entry.Crc32
            ? count
            : throw ColumnarSource.Damaged(path, "zip");
    }
}
