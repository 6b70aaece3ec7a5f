namespace Krige.Hpc.Data;

/// <summary>
/// Numbers the distinct names of one column in order of arrival. Those that read the same are one name, which is spelt
/// in the plainest of their ways.
/// </summary>
/// <param name="path">The file of the names, and <paramref name="column"/> their column.</param>
internal sealed class NameIndex(string path, string column)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> names = [];
    private readonly HashSet<string> unspelt = [];
    private int firstMerged = -1;

    public IReadOnlyList<string> Names => names;

    /// <summary>For names that were settled elsewhere, none of which may be merged.</summary>
    public bool IsExact { get; init; }

    /// <summary>The cells of some rows, with one spelling for each name.</summary>
    public static string[] Unified(TableBatch table, int cells, IEnumerable<int> rows)
    {
        var index = new NameIndex(table.Header.Path, table.Header.Names[cells]);
        int[] found = [.. rows.Select(row => index.FindOrAddId(table, row, cells))];
        index.TellOfIds();
        return Array.ConvertAll(found, number => number < 0 ? "" : index.names[number]);
    }

    /// <summary>The number of a name that was added, or -1.</summary>
    public int Find(ReadOnlySpan<char> name) => numbers.TryGetValue(name, out var number) ? number : -1;

    /// <summary>The number of a name, which is added if it is new; -1 if it is empty.</summary>
    public int FindOrAdd(ReadOnlySpan<char> name)
    {
        if (name.IsEmpty) return -1;
        if (numbers.TryGetValue(name, out var number) && !(unspelt.Count > 0 && Spelt(name))) return number;
        var text = name.ToString();
        var tidy = IsExact ? text : Spelling.Tidy(text);
        if (numbers.Dictionary.TryGetValue(tidy, out number))
        {
            if (firstMerged < 0) firstMerged = number;
            if (Oddness(text).CompareTo(Oddness(names[number])) < 0) names[number] = text;
        }
        else
        {
            number = names.Count;
            names.Add(text);
            if (tidy != text && numbers.Dictionary.TryAdd(tidy, number)) unspelt.Add(tidy);
        }

        return numbers.Dictionary[text] = number;
    }

    /// <summary>Likewise for a cell that holds an id, which must not be rounded.</summary>
    public int FindOrAddId(TableBatch batch, int row, int cells)
    {
        var (known, number) = (names.Count, FindOrAdd(batch.Text(row, cells)));
        if (number == known) Codes.Whole(batch, row, cells);
        return number;
    }

    /// <summary>Says whether any spellings were merged.</summary>
    public void Tell()
    {
        if (firstMerged < 0) return;
        Notes.Tell(
            $"{path}: some values of {column} differ only in spacing or Unicode form, and are read as one (e.g. "
            + $"{Cells.Show(names[firstMerged])}).");
    }

    /// <summary>Likewise for ids, with a warning if two that are kept apart look like one.</summary>
    public void TellOfIds()
    {
        Tell();
        if (Spelling.Twins(names, name => Spelling.Bare(name)) is not var (first, second)) return;
        Notes.Warn(
            $"{path}: {column} has both {Cells.Show(first)} and {Cells.Show(second)}, which are kept apart. If they "
            + "are one, spell them alike.");
    }

    private static (int, int) Oddness(string name) => (name.Length, name.Count(c => c != ' ' && char.IsWhiteSpace(c)));

    /// <summary>Whether a tidy form, so far only a way to find a name, now turns up in the column itself.</summary>
    private bool Spelt(ReadOnlySpan<char> name) => unspelt.GetAlternateLookup<ReadOnlySpan<char>>().Remove(name);
}
