using System.Globalization;

namespace Krige.Hpc.Data;

/// <summary>A number as people write it, which may be one number or another according to the decimal mark.</summary>
/// <param name="WithPoint">The text in plain form, if a point is the decimal mark; null if it cannot be.</param>
/// <param name="WithComma">The same, if a comma is.</param>
/// <param name="Unit">A percent or currency sign, or <see cref="NoUnit"/>.</param>
/// <param name="IsGrouped">Whether it has a separator of thousands, however it is read.</param>
internal readonly record struct WrittenNumber(string? WithPoint, string? WithComma, char Unit, bool IsGrouped)
{
    public const char NoUnit = '\0';

    /// <summary>The largest double, written in full with separators, is shorter.</summary>
    private const int Longest = 500;

    /// <summary>Such as 1.234 and 1,234.</summary>
    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

    /// <summary>The decimal mark that it shows, if it shows one.</summary>
    public char? Mark => WithComma is null ? '.' : WithPoint is null ? ',' : null;

    /// <summary>Null if the text is no finite number in any style.</summary>
    public static WrittenNumber? Parse(ReadOnlySpan<char> text)
    {
        if (text.Length > Longest) return null;
        var (sign, unit) = (TakeSign(ref text), NoUnit);
        if (text is [var first, ..] && IsCurrency(first))
        {
            unit = first;
            text = text[1..].TrimStart();
            sign ??= TakeSign(ref text);
        }
        else if (text is [.., var last] && (last == '%' || IsCurrency(last)))
        {
            unit = last;
            text = text[..^1].TrimEnd();
        }

        if (text is not [(>= '0' and <= '9') or '.' or ',', ..]) return null;
        var point = Plain(text, '.', sign, out var groupedIfPoint);
        var comma = Plain(text, ',', sign, out var groupedIfComma);
        return point is null && comma is null
            ? null
            : new(point, comma, unit, (point is null || groupedIfPoint) && (comma is null || groupedIfComma));
    }

    /// <summary>A hundredth of a number in plain form. Dividing would round a second time.</summary>
    public static string Hundredth(string plain)
    {
        var at = plain.AsSpan().IndexOfAny('e', 'E');
        return at < 0 ? $"{plain}e-2"
            : int.TryParse(plain.AsSpan(at + 1), out var exponent) ? $"{plain[..at]}e{exponent - 2L}"
            : plain;
    }

    private static bool IsCurrency(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol;

    private static string? TakeSign(ref ReadOnlySpan<char> text)
    {
        if (text is not ['-' or '+' or '\u2212', ..]) return null;
        var sign = text[0] == '+' ? "" : "-";
        text = text[1..];
        return sign;
    }

    private static string? Plain(ReadOnlySpan<char> text, char mark, string? sign, out bool grouped)
    {
        var end = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var at ? at : text.Length;
        var whole = text[..end];
        var rest = text[end..];
        grouped = whole.ContainsAnyExceptInRange('0', '9');
        if (grouped && (rest.ContainsAny('e', 'E') || !IsInThrees(whole))) return null;
        if (mark == ',' && rest.Contains('.')) return null;

        var digits = grouped ? string.Concat(whole.ToString().Where(char.IsAsciiDigit)) : whole.ToString();
        var plain = $"{sign}{digits}{(rest is [',', .. var decimals] ? $".{decimals}" : rest)}";
        return char.IsAsciiDigit(plain[^1]) || plain[^1] == '.' ? (Cells.TryNumber(plain, out _) ? plain : null) : null;
    }

    private static bool IsInThrees(ReadOnlySpan<char> whole)
    {
        var lead = whole.IndexOfAnyExceptInRange('0', '9');
        var separator = whole[lead];
        if (lead is 0 or > 3 || whole[0] == '0' || (whole.Length - lead) % 4 != 0) return false;
        for (var at = lead; at < whole.Length; at += 4)
        {
            if (whole[at] != separator || whole.Slice(at + 1, 3).ContainsAnyExceptInRange('0', '9')) return false;
        }

        return separator is '.' or ',' or ' ' or '\u00A0' or '\u2009' or '\u202F' or '\'' or '\u2019';
    }
}
