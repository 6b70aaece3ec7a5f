using System.IO.Compression;

namespace Krige.Hpc.Data;

/// <summary>A file that the user named, without the gzip or zip around it. A workbook is left as it is.</summary>
internal sealed class Unpacked : IDisposable
{
    private readonly FileStream file;
    private readonly PeekStream outermost;
    private readonly long? fileLength;
    private MemoryStream? held;

    private Unpacked(string path, FileStream file)
    {
        (Path, this.file, fileLength) = (path, file, file.CanSeek ? file.Length : null);
        Content = outermost = new PeekStream(file);
    }

    public string Path { get; }

    public PeekStream Content { get; private set; }

    public bool IsWorkbook { get; private set; }

    /// <summary>The size of the file; for a pipe, as much as has come through it.</summary>
    public long PackedLength => Math.Max(fileLength ?? 0, outermost.Position);

    /// <summary>How much of the file has been read, from 0 to 1; always 0 for a pipe.</summary>
    public double Progress => fileLength > 0 ? Math.Min(1, (double)file.Position / fileLength.Value) : 0;

    /// <param name="endings">Of the names of the files that are looked for in a zip archive.</param>
    public static Unpacked Open(string path, params string[] endings)
    {
        var file = InputFile.Open(path);
        try
        {
            return Guarded(path, () => new Unpacked(path, file).Unwrap(endings));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (IOException e)
        {
            throw new InputException($"{path} cannot be read. {e.Message}", e);
        }
    }

    /// <summary>
    /// A new stream of the content that can seek. Unless that is the file itself, the content is held in memory.
    /// </summary>
    public Stream Seekable() => Content == outermost && file.CanSeek
        ? InputFile.Open(Path)
        : new MemoryStream(Whole().Array!, 0, Whole().Count, writable: false);

    public ArraySegment<byte> Whole()
    {
        if (held is null)
        {
            var (copy, part) = (new MemoryStream(), new byte[1 << 16]);
            for (int count; (count = Guarded(Path, () => Content.Read(part))) > 0; copy.Write(part, 0, count))
            {
                TableLimits.RequireRoom(Path, copy.Length + count);
                if (copy.Length + count <= Array.MaxLength) continue;
                throw new InputException($"{Path} has over 2 GiB to hold at once. Unpack it, or make it smaller.");
            }

            held = copy;
        }

        return new(held.GetBuffer(), 0, (int)held.Length);
    }

    public void Dispose()
    {
        Content.Dispose();
        file.Dispose();
    }

    private Unpacked Unwrap(string[] endings)
    {
        for (var depth = 0; Content.Head is [0x1F, 0x8B, ..] or [0x50, 0x4B, 3 or 5, 4 or 6, ..]; depth++)
        {
            if (depth == TableLimits.Wrappings)
            {
                throw new InputException($"{Path} has archives over {depth} deep, which is the limit. Unpack it.");
            }

            if (Content.Head[0] == 0x1F)
            {
                // Measured against what has been read, a file that grows too much shows it near its start.
                Func<long> packed = Content == outermost ? () => outermost.Position : () => PackedLength;
                Content = new(InflatedStream.OfGzip(Path, Content, packed));
                continue;
            }

            var source = Content == outermost && file.CanSeek ? file : Seekable();
            var entries = ColumnarSource.Guarded(Path, "zip", () => new ZipArchive(source).Entries);
            IsWorkbook = entries.Any(entry => entry.FullName is "xl/workbook.xml" or "xl/workbook.bin");
            if (IsWorkbook) break;
            var member = ZipMember.Choose(Path, entries, endings);
            (Content, held) = (new(InflatedStream.OfEntry(Path, member, () => PackedLength)), null);
        }

        return this;
    }
}
