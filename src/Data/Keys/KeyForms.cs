using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>How a cell differs from the key that it stands for.</summary>
internal enum Slip
{
    Spelling,
    Number,
    Zeros,
    ZipPlusFour,
}

/// <summary>
/// Finds the one key that a cell must stand for, when it equals none. Any thread may ask, once all keys are in.
/// </summary>
internal sealed partial class KeyForms(KeyIndex keys)
{
    private const int ZipDigits = 5, Ambiguous = -2;

    private readonly Lazy<Forms> forms = new(() => new(keys.Keys));

    /// <param name="isZip">Whether seven to nine digits are a ZIP+4, and not some other code.</param>
    public (int Key, Slip Slip)? Find(ReadOnlySpan<char> cell, bool isZip = false)
    {
        if (cell.IsEmpty) return null;
        var (known, slip) = (forms.Value, Slip.Number);
        if (!Codes.IsDigits(cell))
        {
            var (tidy, loose) = (Spelling.Tidy(Inert.Restored(cell.ToString())), Spelling.Loose(cell));
            if (known.Tidy.GetValueOrDefault(tidy, -1) is >= 0 and var same) return (same, Slip.Spelling);
            if (Codes.OfNumber(cell) is { } digits) cell = digits;
            else if (ZipPlusFour().IsMatch(loose) && !known.HasZipPlusFour)
            {
                cell = loose.AsSpan(0, ZipDigits);
                slip = Slip.ZipPlusFour;
            }
            else
            {
                // Codes of one letter may well differ by case alone.
                return loose.Length > 1 && Exactly(loose) is >= 0 and var alike ? (alike, Slip.Spelling) : null;
            }
        }

        // Up to two leading zeros may have gone.
        if (isZip && cell.Length is >= ZipDigits + 2 and <= ZipDigits + 4 && known.Longest <= ZipDigits)
        {
            cell = cell[..^4];
            slip = Slip.ZipPlusFour;
        }

        if (Exactly(cell) is >= 0 and var key) return (key, slip);
        return WithOtherZeros(cell) is >= 0 and var padded ? (padded, slip == Slip.Number ? Slip.Zeros : slip) : null;
    }

    [GeneratedRegex(@"^[0-9]{5}[- ][0-9]{4}\z")]
    private static partial Regex ZipPlusFour();

    private int Exactly(ReadOnlySpan<char> form) =>
        Codes.IsDigits(form) && keys.Find(form) is >= 0 and var key ? key
        : forms.Value.Loose.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(form, out key) ? key
        : -1;

    /// <summary>Zeros are lost all at once, so one of the two sides must have none.</summary>
    private int WithOtherZeros(ReadOnlySpan<char> digits)
    {
        var widths = forms.Value.PaddedWidths;
        if (digits is ['0', _, ..])
        {
            return widths.Count > 0 ? -1 : Exactly(digits.TrimStart('0') is { IsEmpty: false } rest ? rest : "0");
        }

        var found = -1;
        foreach (var width in widths)
        {
            if (width <= digits.Length || Exactly(digits.ToString().PadLeft(width, '0')) is not (>= 0 and var key))
            {
                continue;
            }

            found = found == -1 ? key : Ambiguous;
        }

        return found;
    }

    /// <summary>Keys of digits alone are their own forms, so millions of them take no room here.</summary>
    private sealed class Forms
    {
        public Forms(IReadOnlyList<string> keys)
        {
            foreach (var (index, key) in keys.Index())
            {
                var form = Codes.IsDigits(key) ? key : Codes.OfNumber(key) ?? Spelling.Loose(key);
                if (form is ['0', _, ..] && Codes.IsDigits(form)) PaddedWidths.Add(form.Length);
                Longest = Math.Max(Longest, form.Length);
                if (Codes.IsDigits(key)) continue;
                HasZipPlusFour |= ZipPlusFour().IsMatch(form);
                if (!Loose.TryAdd(form, index)) Loose[form] = Ambiguous;
                if (!Tidy.TryAdd(Spelling.Tidy(key), index)) Tidy[Spelling.Tidy(key)] = Ambiguous;
            }
        }

        public Dictionary<string, int> Tidy { get; } = [];

        public Dictionary<string, int> Loose { get; } = [];

        /// <summary>The lengths of the codes that start with a zero.</summary>
        public HashSet<int> PaddedWidths { get; } = [];

        public int Longest { get; }

        public bool HasZipPlusFour { get; }
    }
}
