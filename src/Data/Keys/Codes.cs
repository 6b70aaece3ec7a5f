using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>What becomes of a ZIP or FIPS code in a program that takes it for a number.</summary>
internal static partial class Codes
{
    public const string RoundedCure =
        "Export the table again from its source, with this column as text: the digits cannot be restored";

    /// <summary>A spreadsheet shows a whole number in full up to this many digits.</summary>
    private const int LongestShown = 11;

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>
    /// The digits of 1001.0, as pandas writes it; of 1e+05, as R does; or of 0500000US01001, as the Census does. Null
    /// for any other text.
    /// </summary>
    public static string? OfNumber(ReadOnlySpan<char> text)
    {
        if (text is [_, _, _, _, _, _, _, 'U', 'S', .. var code] && IsDigits(text[..3]) && IsDigits(code))
        {
            return code.ToString();
        }

        if (text.IndexOf('.') is > 0 and var point && IsDigits(text[..point]) && point + 1 < text.Length
            && !text[(point + 1)..].ContainsAnyExcept('0'))
        {
            return text[..point].ToString();
        }

        return Expand(text) is var (digits, length) && !IsRounded(text) ? digits.PadRight(length, '0') : null;
    }

    /// <summary>Whether a spreadsheet has cut a long code to its first digits, as in 3.6E+14.</summary>
    public static bool IsRounded(ReadOnlySpan<char> text) =>
        text.Contains('E') && Expand(text) is var (digits, length) && length > Math.Max(LongestShown, digits.Length);

    /// <summary>A key or id, which must not be rounded: different codes would then pass for one.</summary>
    public static ReadOnlySpan<char> Whole(TableBatch batch, int row, int column) =>
        batch.Text(row, column) is var text && IsRounded(text)
            ? throw batch.Fault(
                row, column, $"a spreadsheet has rounded this code to {Cells.Show(text)}. {RoundedCure}.")
            : text;

    /// <summary>The significant digits of a whole number with an exponent, and how many digits it has in all.</summary>
    private static (string Digits, int Length)? Expand(ReadOnlySpan<char> text)
    {
        if (!text.Contains('+') || !Scientific().IsMatch(text)) return null;
        var (digits, length) = (string.Concat(text[..^4].ToString().Where(char.IsDigit)), 1 + int.Parse(text[^2..]));
        return digits.Length <= length ? (digits, length) : null;
    }

    [GeneratedRegex(@"^[1-9]([.,][0-9]+)?[eE]\+[0-9]{2}\z")]
    private static partial Regex Scientific();
}
