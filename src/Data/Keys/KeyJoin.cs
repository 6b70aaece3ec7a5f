namespace Krige.Hpc.Data;

/// <summary>Matches the cells of one column with another table's keys, and says which it had to mend.</summary>
/// <param name="path">The file of the cells, and <paramref name="column"/> their name.</param>
/// <param name="source">The file of the keys.</param>
internal sealed class KeyJoin(KeyIndex keys, string path, string column, string source)
{
    private readonly KeyForms forms = new(keys);
    private readonly bool isZip = IsZip(column);

    /// <summary>The least example of each, so that it does not depend on the order of the threads.</summary>
    private readonly SortedDictionary<Slip, (string Cell, int Key, int Count)> mended = [];

    private string? rounded;

    public KeyJoin(IEnumerable<string> keys, string path, string column, string source)
        : this(Index(keys), path, column, source)
    {
    }

    public static bool IsZip(string name) => name.Contains("zip", StringComparison.OrdinalIgnoreCase);

    public static KeyIndex Index(IEnumerable<string> keys)
    {
        var index = new KeyIndex();
        foreach (var key in keys) index.FindOrAdd(key);
        return index;
    }

    /// <summary>The index of a cell's key, or -1. Any thread may ask; call <see cref="Tell()"/> at the end.</summary>
    public int Find(ReadOnlySpan<char> cell) =>
        keys.Find(cell) is >= 0 and var key ? key : Mend(cell, forms.Find(cell, isZip));

    /// <summary>The same for a whole column, which shows whether its zeros were lost or a code was mistyped.</summary>
    public int[] FindAll(IReadOnlyList<string> cells)
    {
        var padded = cells.FirstOrDefault(cell => cell is ['0', _, ..] && Codes.IsDigits(cell));
        (string Cell, int Key)? doubted = null;
        var found = new int[cells.Count];
        foreach (var (row, cell) in cells.Index())
        {
            if ((found[row] = keys.Find(cell)) >= 0) continue;
            var match = forms.Find(cell, isZip);
            if (match is (var key, Slip.Zeros) && padded is not null && cell[0] != '0') doubted ??= (cell, key);
            else found[row] = Mend(cell, match);
        }

        Tell(count => $" in {Wording.Count(count, "row")}");
        if (doubted is var (typed, meant))
        {
            Notes.Warn(
                $"{path}: {column} {Cells.Show(typed)} is not in {source}. It may be {Cells.Show(keys.Keys[meant])}, "
                + $"but it is not taken for that, since {Cells.Show(padded)} has kept its leading zero. Write such "
                + "codes in full.");
        }

        return found;
    }

    public int[] FindAll(TableBatch table, int cells) =>
        FindAll([.. Enumerable.Range(0, table.Count).Select(row => table.Text(row, cells).ToString())]);

    public void Tell() => Tell(_ => "");

    private void Tell(Func<int, string> extent)
    {
        foreach (var (slip, (cell, key, count)) in mended)
        {
            var how = slip switch
            {
                Slip.Spelling => "but for case, spacing or Unicode form",
                Slip.Number => "once both are written as whole numbers",
                Slip.Zeros => "but for leading zeros",
                _ => "once ZIP+4 is cut to five digits",
            };
            Notes.Tell(
                $"{path}: {column} matches {source} {how}{extent(count)}, and is joined so (e.g. {Cells.Show(cell)} "
                + $"is {Cells.Show(keys.Keys[key])}).");
        }

        if (rounded is not null)
        {
            Notes.Warn(
                $"{path}: a spreadsheet has rounded {column} to codes such as {Cells.Show(rounded)}, which match "
                + $"nothing in {source}. {Codes.RoundedCure}.");
        }
    }

    private int Mend(ReadOnlySpan<char> cell, (int Key, Slip Slip)? match)
    {
        if (match is null && !Codes.IsRounded(cell)) return -1;
        lock (mended)
        {
            if (match is not var (key, slip))
            {
                if (rounded is null || cell.SequenceCompareTo(rounded) < 0) rounded = cell.ToString();
                return -1;
            }

            mended[slip] = mended.TryGetValue(slip, out var old) && cell.SequenceCompareTo(old.Cell) >= 0
                ? old with { Count = old.Count + 1 }
                : (cell.ToString(), key, old.Count + 1);
            return key;
        }
    }
}
