namespace Krige.Hpc.Data;

/// <summary>
/// A table that gives new ids to the keys in its first column. If the keys are blocks it assigns them to districts; if
/// they are districts it renames or merges them.
/// </summary>
internal sealed class Crosswalk : IDrawnLevel
{
    private readonly KeyIndex keys = new();
    private readonly List<string> idsOfKey = [], ids = [];
    private readonly KeyJoin join;
    private readonly IDrawnLevel? source;
    private readonly int unitColumn;

    /// <param name="source">The level that has the keys; null if the population table does.</param>
    /// <param name="overlaps">Whether a key may have several ids.</param>
    public Crosswalk(
        string path, string level, IDrawnLevel? source, TableHeader population, bool overlaps,
        CancellationToken cancellation)
    {
        using var reader = TableReader.Open(path);
        var (keyName, column) = (Columns(reader.Header)[0], reader.Header.Require(level, "for the districts"));
        var keyColumn = reader.Header.Require(keyName, "for the keys");
        (FileName, this.source) = (reader.Header.FileName, source);
        unitColumn = source is null
            ? population.Require(keyName, $"to join {FileName} on, whose first column that is")
            : -1;
        join = new(keys, source?.FileName ?? population.Path, keyName, FileName);
        var names = new NameIndex(path, level);
        foreach (var batch in reader.Batches(cancellation))
        {
            for (var row = 0; row < batch.Count; row++)
            {
                var key = Codes.Whole(batch, row, keyColumn);
                if (key.IsEmpty) throw batch.Fault(row, keyColumn, "the key is missing. Fill it in, or remove it.");
                var (at, index) = (keys.FindOrAdd(key), names.FindOrAdd(Codes.Whole(batch, row, column)));
                if (at == idsOfKey.Count) idsOfKey.Add("");
                if (index < 0) continue;
                if (index == ids.Count) ids.Add(names.Names[index]);
                var (id, before) = (ids[index], idsOfKey[at]);
                idsOfKey[at] = before == "" ? id
                    : before.Split(IDrawnLevel.And).Contains(id) ? before
                    : overlaps ? $"{before}{IDrawnLevel.And}{id}"
                    : throw batch.Fault(
                        row, keyColumn,
                        $"{Cells.Show(key)} is ambiguous: its {level} is {Cells.Show(id)} here and "
                        + $"{Cells.Show(before)} above. Keep one row for each key; or, if those districts do overlap, "
                        + "add --overlaps.");
            }
        }

        names.TellOfIds();
    }

    public string FileName { get; }

    public IEnumerable<string> Ids => ids;

    /// <summary>The name of the keys, and then those of the levels.</summary>
    public static string[] Columns(TableHeader header) =>
        header.Names.Where(name => name.Length > 0).ToArray() is [_, _, ..] names
            ? names
            : throw new InputException(
                $"{header.Path} has one column. It needs a first column of keys, named as in the population table, "
                + "and then a column of district ids.");

    public string Of(TableBatch batch, int row, double x, double y)
    {
        var key = source is null ? batch.Text(row, unitColumn) : source.Of(batch, row, x, y);
        return key.Contains(IDrawnLevel.And)
            ? string.Join(
                IDrawnLevel.And,
                key.ToString().Split(IDrawnLevel.And).SelectMany(each => Find(each).Split(IDrawnLevel.And))
                    .Except([""]))
            : Find(key);
    }

    public void Tell()
    {
        source?.Tell();
        join.Tell();
    }

    private string Find(ReadOnlySpan<char> key) => join.Find(key) is >= 0 and var found ? idsOfKey[found] : "";
}
