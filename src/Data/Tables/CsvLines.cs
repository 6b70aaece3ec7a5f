using System.Text;

namespace Krige.Hpc.Data;

/// <summary>A row of text that is kept for later, and its number.</summary>
internal readonly record struct CsvLine(byte[] Bytes, int Number);

/// <summary>
/// Cuts UTF-8 or Windows-1252 text into rows, at line ends that are outside quotes. Only this much of reading a text
/// file has to be done in order.
/// </summary>
internal sealed class CsvLines(string path, Stream text) : IDisposable
{
    /// <summary>A row of more bytes than this is taken for an unclosed quote.</summary>
    public const int LongestRow = TableLimits.CellLength;

    /// <summary>Notes at the end of a file are seen if they fit in this many bytes.</summary>
    private const int Lookahead = 1 << 14;

    private byte[] buffer = new byte[2 * Lookahead];
    private int start, length, next, filled;
    private bool ended, afterReturn;

    /// <summary>The row without its line end, valid until the next is asked for.</summary>
    public ReadOnlySpan<byte> Row => buffer.AsSpan(start, length);

    public int RowNumber { get; private set; }

    /// <summary>Whether little is left. Asking may spoil <see cref="Row"/>.</summary>
    public bool IsNearEnd
    {
        get
        {
            if (filled - next >= Lookahead) return false;
            if (!ended) Refill();
            return ended && filled - next < Lookahead;
        }
    }

    /// <summary>Whether a row holds only spaces, separators, quotes, or the mark that DOS ends a file with.</summary>
    public static bool IsBlank(ReadOnlySpan<byte> row, char separator)
    {
        for (int at = 0, used; at < row.Length; at += used)
        {
            Rune.DecodeFromUtf8(row[at..], out var rune, out used);
            if (rune.Value != separator && rune.Value is not ('"' or 0x1A) && !Rune.IsWhiteSpace(rune)) return false;
        }

        return true;
    }

    /// <summary>Moves to the next row, if there is one.</summary>
    public bool Advance()
    {
        for (; ; Refill())
        {
            if (afterReturn && next < filled) (next, afterReturn) = (buffer[next] == '\n' ? next + 1 : next, false);
            (start, length) = (next, EndOfRow(buffer.AsSpan(next, filled - next)));
            if (length >= 0)
            {
                (next, afterReturn) = (start + length + 1, buffer[start + length] == '\r');
                break;
            }

            if (!ended) continue;
            (length, next) = (filled - start, filled);
            if (length == 0) return false;
            break;
        }

        if (RowNumber++ == int.MaxValue) throw new InputException($"{path} has over 2 billion rows. Split it.");
        return true;
    }

    public void Dispose() => text.Dispose();

    private static int EndOfRow(ReadOnlySpan<byte> rows)
    {
        for (var at = 0; ;)
        {
            var stop = rows[at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)'"');
            if (stop < 0) return -1;
            if (rows[at += stop] != '"') return at;
            var quoted = rows[(at + 1)..].IndexOf((byte)'"');
            if (quoted < 0) return -1;
            at += quoted + 2;
        }
    }

    private void Refill()
    {
        buffer.AsSpan(next..filled).CopyTo(buffer);
        (next, filled) = (0, filled - next);
        if (filled >= LongestRow)
        {
            throw new InputException(
                $"{path}, row {RowNumber + 1}: the row does not end within {LongestRow:N0} bytes, which is the limit. "
                + "Look for an unclosed quote.");
        }

        // A long file gets a longer buffer, so that few of its bytes are moved.
        if (filled == buffer.Length || (RowNumber > 0 && buffer.Length < 16 * Lookahead))
        {
            Array.Resize(ref buffer, 2 * buffer.Length);
        }

        filled += text.ReadAtLeast(buffer.AsSpan(filled), buffer.Length - filled, throwOnEndOfStream: false);
        ended = filled < buffer.Length;
    }
}
