using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>Finds a row of totals that passes for a district or a station, and so counts everyone twice.</summary>
internal static partial class Totals
{
    /// <summary>With fewer others, one may well be as large as the rest by chance.</summary>
    private const int FewestOthers = 5;

    private const int LongestLabel = 60;

    /// <summary>A total that is called one may be a sum of rounded sizes.</summary>
    private const double Rounding = 1e-4;

    /// <summary>
    /// Refuses one that is both called a total and the sum of the rest, and doubts one that is either.
    /// </summary>
    /// <param name="kind">What the ids are of, such as a level of districts.</param>
    public static void Check(string path, string kind, IReadOnlyList<(string Id, double Size)> all)
    {
        var sum = all.Sum(each => each.Size);
        foreach (var (id, size) in all.Where(each => each.Size > 0 && each.Size < sum))
        {
            var (miss, isNamed) = (Math.Abs((2 * size) - sum) / sum, IsLabel(id));
            if (!isNamed && (miss > 1e-12 || all.Count <= FewestOthers)) continue;
            var subject = $"{path}: {kind} {Cells.Show(id)}";
            var equal = $"has as many people as all the others together ({size:#,0.###})";
            if (isNamed && miss < Rounding)
            {
                throw new InputException($"{subject} {equal}, so it is their total. Remove it from the table.");
            }

            Notes.Warn(
                $"{subject} {(isNamed ? "sounds like a total" : equal)}, and is counted like any other. If it is a sum "
                + "of other rows, remove it.");
            return;
        }
    }

    /// <param name="level">The districts of one level.</param>
    public static void Check(string path, IEnumerable<District> level)
    {
        if (level.ToList() is not ([var first, ..] and var all)) return;
        Check(path, first.Level, all.ConvertAll(district => (district.Id, district.Population)));
    }

    public static bool IsLabel(string text) => text.Length <= LongestLabel && Label().IsMatch(text);

    [GeneratedRegex(
        @"^(all|overall|sum|summe|ensemble|gesamt|insgesamt|.*\b(sub)?tota(l|ls|le|al|ux)|(sub)?total\b.*)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Label();
}
