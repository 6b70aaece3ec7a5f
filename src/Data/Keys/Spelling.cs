using System.Text;

namespace Krige.Hpc.Data;

/// <summary>
/// The forms in which two spellings of one name or code are equal, from the strictest to the loosest.
/// </summary>
internal static class Spelling
{
    /// <summary>The distance from a full-width form to its ASCII character.</summary>
    private const int FullWidthOffset = 0xFEE0;

    /// <summary>Equal for texts that read the same: one Unicode form, single spaces and nothing invisible.</summary>
    public static string Tidy(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~')) return text;
        var tidy = new StringBuilder();
        var spaced = false;
        foreach (var c in text)
        {
            if (c is '\u00AD' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF') continue;
            if (!char.IsWhiteSpace(c))
            {
                if (spaced && tidy.Length > 0) tidy.Append(' ');
                Accents.AppendApart(tidy, c);
            }

            spaced = char.IsWhiteSpace(c);
        }

        return tidy.Length > 0 ? tidy.ToString() : text;
    }

    /// <summary>
    /// Also ignores case, width, the style of dashes and apostrophes, and any space that is not between two digits.
    /// </summary>
    public static string Loose(ReadOnlySpan<char> text)
    {
        var tidy = Tidy(text.ToString());
        var loose = new StringBuilder();
        for (var i = 0; i < tidy.Length; i++)
        {
            var partsDigits = i > 0 && i + 1 < tidy.Length && char.IsDigit(tidy[i - 1]) && char.IsDigit(tidy[i + 1]);
            if (tidy[i] == ' ' && !partsDigits) continue;
            loose.Append(char.ToUpperInvariant(tidy[i] switch
            {
                >= '\uFF01' and <= '\uFF5E' and var wide => (char)(wide - FullWidthOffset),
                (>= '\u2010' and <= '\u2014') or '\u2212' => '-',
                '\u2018' or '\u2019' => '\'',
                var other => other,
            }));
        }

        return loose.ToString();
    }

    /// <summary>Also ignores what a code loses or gains when it is taken for a number. Good only for a doubt.</summary>
    public static string Bare(ReadOnlySpan<char> text) =>
        Loose(Codes.OfNumber(text) ?? text).TrimEnd('.').TrimStart('0');

    /// <summary>The first two texts that have one form.</summary>
    public static (string First, string Second)? Twins(IEnumerable<string> texts, Func<string, string> form)
    {
        var seen = new Dictionary<string, string>();
        foreach (var text in texts)
        {
            if (!seen.TryAdd(form(text), text)) return (seen[form(text)], text);
        }

        return null;
    }
}
