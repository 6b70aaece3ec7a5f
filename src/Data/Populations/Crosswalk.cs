namespace Krige.Hpc.Data;

/// <summary>
/// A table that gives new ids to the keys in its first column. If the keys are blocks it assigns them to districts; if
/// they are districts it renames or merges them.
/// </summary>
internal sealed class Crosswalk : IDrawnLevel
{
    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> idsOf =
        new Dictionary<string, string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly KeyIndex ids = new();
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
        unitColumn = source is null ? population.Require(keyName, $"to join {FileName} on, whose first column that is") : -1;
        foreach (var batch in reader.Batches(cancellation))
        {
            for (var row = 0; row < batch.Count; row++)
            {
                var key = batch.Text(row, keyColumn);
                if (key.IsEmpty) throw batch.Fault(row, keyColumn, "the key is missing. Fill it in, or remove the row.");
                if (ids.FindOrAdd(batch.Text(row, column)) is not (>= 0 and var index)) continue;
                var id = ids.Keys[index];
                if (idsOf.TryAdd(key, id) || idsOf[key].Split(IDrawnLevel.And).Contains(id)) continue;
                idsOf[key] = overlaps ? $"{idsOf[key]}{IDrawnLevel.And}{id}" : throw batch.Fault(
                    row, keyColumn,
                    $"{Cells.Show(key)} is ambiguous: its {level} is {Cells.Show(id)} here and "
                    + $"{Cells.Show(idsOf[key])} above. Keep one row for each key; or, if those districts do overlap, "
                    + "add --overlaps.");
            }
        }
    }

    public string FileName { get; }

    public IEnumerable<string> Ids => ids.Keys;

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
                key.ToString().Split(IDrawnLevel.And).SelectMany(each => Find(each).Split(IDrawnLevel.And)).Except([""]))
            : Find(key);
    }

    private string Find(ReadOnlySpan<char> key) => idsOf.TryGetValue(key, out var found) ? found : "";
}
