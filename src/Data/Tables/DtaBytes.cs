using System.Text;

namespace Krige.Hpc.Data;

/// <summary>The pieces that a Stata file is made of. No length in it is trusted beyond the end of the file.</summary>
internal sealed class DtaBytes(string path, Stream file) : IDisposable
{
    private readonly long length = file.Length;
    private readonly Encoding? given = TableOptions.Of(path).Encoding;
    private byte[] buffer = new byte[256];
    private bool toldWindows;

    public string Path => path;

    public bool IsBigEndian { get; set; }

    public long Position { get => file.Position; set => file.Position = value; }

    public long Left => length - file.Position;

    public InputException Damaged() => ColumnarSource.Damaged(path, "Stata");

    /// <summary>Valid until more are taken.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > Math.Min(Left, Array.MaxLength)) throw Damaged();
        if (count > buffer.Length)
        {
            TableLimits.RequireRoom(path, count);
            buffer = new byte[count];
        }

        file.ReadExactly(buffer, 0, (int)count);
        return buffer.AsSpan(0, (int)count);
    }

    public void Skip(long count) => Position += count >= 0 && count <= Left ? count : throw Damaged();

    public long Unsigned(int size) => Unsigned(Take(size));

    public long Unsigned(ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        for (var i = 0; i < bytes.Length; i++) value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    /// <summary>Passes over a tag, if it is next.</summary>
    public bool Passes(string tag)
    {
        if (Left < tag.Length) return false;
        if (Ascii.Equals(Take(tag.Length), tag)) return true;
        Position -= tag.Length;
        return false;
    }

    public void Expect(string tag)
    {
        if (!Passes(tag)) throw Damaged();
    }

    /// <summary>Text up to any zero. Before Stata 14 it was in whatever encoding the computer used.</summary>
    public string Text(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IndexOf((byte)0) is >= 0 and var end) bytes = bytes[..end];
        if (bytes.Length > TableLimits.CellLength) throw TableLimits.LongCell(path);
        var encoding = given ?? TextEncodings.Guess(bytes) ?? TextEncodings.Utf8Text;
        if (given is null && encoding == TextEncodings.Windows && !toldWindows)
        {
            toldWindows = true;
            TextEncodings.TellWindows(path, bytes);
        }

        var text = encoding.GetString(bytes);
        return text.Contains(TextEncodings.Undecodable)
            ? throw new InputException(
                $"{path}: {Cells.Show(text.Replace(TextEncodings.Undecodable, '?'))} is not valid "
                + $"{encoding.WebName.ToUpperInvariant()} text. {TextEncodings.Cure}")
            : text;
    }

    public void Dispose() => file.Dispose();
}
