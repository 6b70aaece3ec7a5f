using System.Buffers.Binary;
using System.Reflection;
using Parquet.Meta;

namespace Krige.Hpc.Data;

/// <summary>
/// A Parquet file that throws if a byte is asked for at its end. The library takes the end for a byte of 255, and so
/// reads a damaged number for ever.
/// </summary>
internal sealed class ParquetGuard(Stream file) : ForwardStream(file)
{
    /// <summary>The length of the footer, and then PAR1.</summary>
    private const int TailBytes = 8;

    private static readonly Func<Stream, FileMetaData> ParseFooter = ParserOf<FileMetaData>();
    private static readonly Func<Stream, PageHeader> ParsePageHeader = ParserOf<PageHeader>();

    public override bool CanSeek => true;

    public override long Length => Source.Length;

    public override long Position { get => Source.Position; set => Source.Position = value; }

    /// <summary>The library parses an unguarded copy of the footer, so its parser is first tried on ours.</summary>
    public void CheckFooter()
    {
        var tail = new byte[TailBytes];
        Seek(-TailBytes, SeekOrigin.End);
        ReadExactly(tail);
        var length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        Seek(-TailBytes - (long)length, SeekOrigin.End);
        var footer = new byte[length];
        ReadExactly(footer);
        using var copy = new ParquetGuard(new MemoryStream(footer));
        ParseFooter(copy);
    }

    public PageHeader ReadPageHeader() => ParsePageHeader(this);

    public override long Seek(long offset, SeekOrigin origin) => Source.Seek(offset, origin);

    public override int ReadByte() => Source.ReadByte() is >= 0 and var read ? read : throw new EndOfStreamException();

    protected override int ReadSome(Span<byte> buffer) => Source.Read(buffer);

    /// <summary>The library's parsers are not public, and so its version is pinned.</summary>
    private static Func<Stream, T> ParserOf<T>()
    {
        var read = typeof(T).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic)!;
        var protocol = read.GetParameters()[0].ParameterType;
        return stream => (T)read.Invoke(null, [Activator.CreateInstance(protocol, stream)])!;
    }
}
