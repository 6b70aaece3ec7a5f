namespace Krige.Hpc.Data;

/// <summary>A forward-only stream whose first bytes can be inspected before it is read, even from a pipe.</summary>
internal sealed class PeekStream : ForwardStream
{
    /// <summary>Enough to tell a format and an encoding.</summary>
    private const int HeadLength = 1 << 12;

    private readonly ReadOnlyMemory<byte> head;

    public PeekStream(Stream source)
        : base(source)
    {
        var buffer = new byte[HeadLength];
        head = buffer.AsMemory(0, source.ReadAtLeast(buffer, HeadLength, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Head => head.Span;

    /// <summary>Whether a read has asked for more than there was.</summary>
    public bool ReachedEnd { get; private set; }

    protected override int ReadSome(Span<byte> buffer)
    {
        if (Position < head.Length)
        {
            var part = Head[(int)Position..][..Math.Min(buffer.Length, head.Length - (int)Position)];
            part.CopyTo(buffer);
            return part.Length;
        }

        var count = Source.Read(buffer);
        ReachedEnd |= count == 0;
        return count;
    }
}
