using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>What the text of one cell means: a missing value, a number or a truth value.</summary>
internal static partial class Cells
{
    /// <summary>The characters that fit one 64-bit word.</summary>
    public const int SmallDigits = 4;

    /// <summary>Up to this many digits fit a double exactly, so one division gives the nearest double.</summary>
    private const int ExactDigits = 15;

    private const int LongestShown = 60;

    public static IReadOnlyList<string> TruthLabels { get; } = ["FALSE", "TRUE"];

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The cell without the spaces around it, or empty if it is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();

        // R's, Python's, Stata's and SAS's, Excel's, and what SPSS gives Excel.
        return cell is "NA" or "NaN" or "nan" or "<NA>" or "." or ['.', >= 'a' and <= 'z'] or "#N/A" or "#NULL!"
            ? default
            : cell;
    }

    /// <summary>Reads a finite number written with a decimal point.</summary>
    public static bool TryNumber(ReadOnlySpan<char> text, out double value) =>
        TryShortDecimal(text, out value)
        || (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value));

    /// <summary>The common case of <see cref="TryNumber"/>, several times faster than the general parser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryShortDecimal(ReadOnlySpan<char> text, out double value, char mark = '.')
    {
        value = 0;
        var negative = text.Length > 0 && text[0] == '-';
        if (negative) text = text[1..];

        long mantissa = 0;
        var point = -1;
        for (var i = 0; i < text.Length; i++)
        {
            var digit = (uint)(text[i] - '0');
            if (digit <= 9) mantissa = (mantissa * 10) + digit;
            else if (text[i] == mark && point < 0) point = i;
            else return false;
        }

        var digits = point < 0 ? text.Length : text.Length - 1;
        if (digits is 0 or > ExactDigits) return false;
        value = point < 0 ? mantissa : mantissa / PowersOfTen[digits - point];
        if (negative) value = -value;
        return true;
    }

    /// <summary>
    /// A cell of 1 to <see cref="SmallDigits"/> digits, as most of a census is, or else -1. The digits are read at
    /// once, since a loop over them would be mispredicted whenever the length changes.
    /// </summary>
    /// <param name="text">That many characters, from the start of the cell.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SmallCount(ReadOnlySpan<char> text, int length)
    {
        const ulong Each = 0x0001_0001_0001_0001;
        if ((uint)(length - 1) >= SmallDigits || !BitConverter.IsLittleEndian) return -1;
        var digits = (MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(text)) ^ ('0' * Each))
            << (16 * (SmallDigits - length));
        if (((digits | (digits + (6 * Each))) & (0xFFF0 * Each)) != 0) return -1;
        var pairs = ((digits * 10) + (digits >> 16)) & 0x0000_FFFF_0000_FFFF;
        return (int)((pairs * 100) + (pairs >> 32));
    }

    public static bool TryTruth(ReadOnlySpan<char> text, out double value)
    {
        value = text is "TRUE" or "True" or "true" ? 1 : 0;
        return value == 1 || text is "FALSE" or "False" or "false";
    }

    /// <summary>Whether text that is not a number was plainly meant as one, such as 1,5 or 12% or Inf.</summary>
    public static bool ResemblesNumber(ReadOnlySpan<char> text) => NumberInAnotherStyle().IsMatch(text);

    /// <summary>How to turn this text into a number that can be read.</summary>
    public static string NumberCure(ReadOnlySpan<char> text) =>
        ResemblesNumber(text)
            ? "Write a finite number, with any minus sign before it and any thousands in groups of three"
            : "Correct it, or leave it blank or NA if it is missing, or name it with --na";

    /// <summary>The shortest text that reads back as this number; whole numbers are in full, as ids must be.</summary>
    public static string Format(double value) => IsWhole(value) ? ((long)value).ToString() : value.ToString("R");

    /// <summary>Whether a number is whole and fits a <see cref="long"/>.</summary>
    public static bool IsWhole(double value) => double.IsInteger(value) && Math.Abs(value) < 1e18;

    /// <summary>Text from a file, made fit for a one-line message.</summary>
    public static string Show(ReadOnlySpan<char> text)
    {
        var cut = LongestShown - (text.Length > LongestShown && char.IsLowSurrogate(text[LongestShown]) ? 1 : 0);
        var shown = text.Length > LongestShown ? $"{text[..cut]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }

    [GeneratedRegex(
        @"^['(]?[-+\u2212\u2013]?\p{Sc}?\s?-?([.,]?\d[\d.,'\u2019\s]*([eE][-+]?\d+)?|inf(inity)?|\u221E)"
        + @"\s?[%\p{Sc}]?[-)]?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NumberInAnotherStyle();
}
