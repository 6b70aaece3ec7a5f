namespace Krige.Hpc.Data;

/// <summary>Pieces that many messages share.</summary>
internal static class Wording
{
    private const int MostListed = 12;

    /// <summary>Only this much of a name is compared, which bounds the time spent on a file that is no table.</summary>
    private const int LongestCompared = 100;

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string List(IEnumerable<string> items)
    {
        var all = items.Select(item => Cells.Show(item)).ToList();
        var more = all.Count > MostListed ? $" and {all.Count - MostListed:N0} more" : "";
        return string.Join(", ", all.Take(MostListed)) + more;
    }

    /// <summary>A word of a command that the user may paste, in quotes if a shell would split or expand it.</summary>
    public static string ForShell(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "_-+./,:=@%".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>The candidate that the fewest edits turn into <paramref name="wanted"/>, ignoring case.</summary>
    public static string? Nearest(string wanted, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate => EditDistance(Folded(wanted), Folded(candidate)));

    private static string Folded(string text) => text[..Math.Min(text.Length, LongestCompared)].ToUpperInvariant();

    private static int EditDistance(string a, string b)
    {
        var distances = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 0; i < a.Length; i++)
        {
            var diagonal = distances[0]++;
            for (var j = 0; j < b.Length; j++)
            {
                var replaced = diagonal + (a[i] == b[j] ? 0 : 1);
                diagonal = distances[j + 1];
                distances[j + 1] = Math.Min(replaced, Math.Min(distances[j], diagonal) + 1);
            }
        }

        return distances[^1];
    }
}
