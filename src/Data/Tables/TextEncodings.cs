using System.Text;
using System.Text.Unicode;

namespace Krige.Hpc.Data;

/// <summary>Tells how text is encoded. Every encoding here decodes faulty bytes as <see cref="Undecodable"/>.</summary>
internal static class TextEncodings
{
    /// <summary>
    /// Stands for bytes that are not valid text. It is a non-character, so no real text has it; and a decoder that
    /// threw instead would do so a buffer ahead of the row at fault.
    /// </summary>
    public const char Undecodable = '\uFFFF';

    public const string Cure = "Save the file in UTF-8, or name its encoding with --encoding.";

    /// <summary>Western words have few accented letters in a row. Other scripts have little else.</summary>
    private const int MostAccentsInARow = 3;

    static TextEncodings()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        (Utf8Text, Windows, AsciiText) = (Named("utf-8")!, Named("windows-1252")!, Named("us-ascii")!);
    }

    public static Encoding Utf8Text { get; }

    public static Encoding Windows { get; }

    public static Encoding AsciiText { get; }

    /// <summary>By its standard name, or R's or Python's. Null if there is none.</summary>
    public static Encoding? Named(string name)
    {
        var standard = name.ToLowerInvariant().Replace('_', '-') switch
        {
            "utf8" or "utf-8-bom" or "utf-8-sig" => "utf-8",
            "latin-1" => "latin1",
            "macroman" or "mac-roman" => "macintosh",
            ['c', 'p', .. var number] => number,
            var other => other,
        };
        var (onEncoding, onDecoding) =
            (EncoderFallback.ReplacementFallback, new DecoderReplacementFallback(Undecodable.ToString()));
        try
        {
            return int.TryParse(standard, out var page) && page > 0
                ? Encoding.GetEncoding(page, onEncoding, onDecoding)
                : Encoding.GetEncoding(standard, onEncoding, onDecoding);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// The encoding that a byte-order mark shows, or else the given one, or else UTF-16 if every other byte is zero.
    /// </summary>
    /// <param name="mark">The length of the byte-order mark.</param>
    public static Encoding? Declared(ReadOnlySpan<byte> head, Encoding? given, out int mark)
    {
        (var name, mark) = head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => ("utf-8", 3),
            [0xFF, 0xFE, 0, 0, ..] => ("utf-32", 4),
            [0, 0, 0xFE, 0xFF, ..] => ("utf-32BE", 4),
            [0xFF, 0xFE, ..] => ("utf-16", 2),
            [0xFE, 0xFF, ..] => ("utf-16BE", 2),
            [> 0, 0, > 0, 0, ..] when given is null => ("utf-16", 0),
            [0, > 0, 0, > 0, ..] when given is null => ("utf-16BE", 0),
            _ => (null, 0),
        };
        return name is null ? given : Named(name);
    }

    /// <summary>Null for ASCII, Windows-1252 for what reads well as that and is not UTF-8, and else UTF-8.</summary>
    public static Encoding? Guess(ReadOnlySpan<byte> text) =>
        Ascii.IsValid(text) ? null : Utf8.IsValid(text) || !IsWestern(text) ? Utf8Text : Windows;

    /// <summary>Shows a word that the guess of Windows-1252 decided, so that a wrong guess is seen.</summary>
    public static void TellWindows(string path, ReadOnlySpan<byte> text)
    {
        var at = text.IndexOfAnyExceptInRange((byte)0, (byte)127);
        var breaks = " ,;|\t\r\n\"\0"u8;
        var word = text[(text[..at].LastIndexOfAny(breaks) + 1)..];
        if (word.IndexOfAny(breaks) is >= 0 and var end) word = word[..end];
        Notes.Tell(
            $"{path} is not UTF-8, and is read as Windows-1252, as in {Cells.Show(Windows.GetString(word))} "
            + "(--encoding).");
    }

    /// <summary>A whole text file as UTF-8, without its byte-order mark.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(string path, ReadOnlyMemory<byte> file, string cure = Cure)
    {
        var encoding = Declared(file.Span, TableOptions.Of(path).Encoding, out var mark);
        file = file[mark..];
        if (encoding is null && (encoding = Guess(file.Span)) == Windows) TellWindows(path, file.Span);
        if (encoding is null || (encoding.CodePage == Utf8Text.CodePage && Utf8.IsValid(file.Span))) return file;

        var text = encoding.GetString(file.Span);
        return text.IndexOf(Undecodable) is >= 0 and var at
            ? throw new InputException(
                $"{path}, line {text.AsSpan(0, at).Count('\n') + 1}: this is not "
                + $"{encoding.WebName.ToUpperInvariant()} text. {cure}")
            : Utf8Text.GetBytes(text);
    }

    private static bool IsWestern(ReadOnlySpan<byte> text)
    {
        while (text.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var at)
        {
            text = text[at..];
            var run = text.IndexOfAnyInRange((byte)0, (byte)127) is >= 0 and var end ? text[..end] : text;

            // Windows-1252 lacks these five. Letters or punctuation in UTF-8 show a file of mixed encodings.
            if (run.TrimEnd((byte)0xA0).Length > MostAccentsInARow
                || run.ContainsAny((ReadOnlySpan<byte>)[0x81, 0x8D, 0x8F, 0x90, 0x9D])
                || (run[0] is (>= 0xC2 and <= 0xC5) or 0xE2 && Utf8.IsValid(run)))
            {
                return false;
            }

            text = text[run.Length..];
        }

        return true;
    }
}
