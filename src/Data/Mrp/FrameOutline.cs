namespace Krige.Hpc.Data;

/// <summary>
/// A first pass over the population's tables, for the areas and the levels of each factor. The model has an effect for
/// each of those, whether or not it has a respondent.
/// </summary>
internal sealed class FrameOutline
{
    private readonly Dictionary<string, KeyIndex> levels;
    private readonly NameIndex ids;
    private readonly List<(int Row, bool Peopled)> examples = [];
    private readonly TextBatch rows;
    private readonly int[] rowOfArea;
    private readonly int[] rank;

    /// <param name="factors">Variables whose levels are wanted.</param>
    /// <param name="constants">Columns that must have one value in each area.</param>
    public FrameOutline(
        MrpRequest request, IEnumerable<string> factors, IEnumerable<string> constants, CancellationToken cancellation)
    {
        levels = factors.ToDictionary(name => name, _ => new KeyIndex());
        ids = new(request.Population, request.Area);
        using (var reader = TableReader.Open(request.Population))
        {
            var header = reader.Header;
            rows = new TextBatch(header);
            var area = header.Require(request.Area, "for the areas (--area)");
            var size = header.Require(request.Size, "for the sizes (--size)");
            int[] fixedColumns = [.. constants.Select(header.Find)];
            var plain = Columns(header, -1);
            var sizes = new double[TableBatch.Capacity];
            foreach (var batch in reader.Batches(cancellation))
            {
                batch.ReadNumbers(size, sizes);
                for (var row = 0; row < batch.Count; row++)
                {
                    if (!(sizes[row] >= 0))
                    {
                        var problem = sizes[row] < 0 ? $"{Cells.Format(sizes[row])} is negative" : "is missing";
                        throw batch.Fault(row, size, $"the size {problem}. Give the number of people, or 0 for none.");
                    }

                    if (ids.FindOrAddId(batch, row, area) is not (>= 0 and var found)) continue;
                    Note(batch, row, found, sizes[row] > 0, fixedColumns);
                    foreach (var (column, seen) in plain) seen.FindOrAdd(batch.Text(row, column));
                }
            }
        }

        if (!examples.Exists(example => example.Peopled))
        {
            throw new InputException(
                $"{request.Population}: no row has both people and an area. Check the --size and --area columns.");
        }

        foreach (var path in request.Counts) ReadLevels(path, cancellation);
        ids.TellOfIds();
        Areas = [.. ids.Names.Order(StringComparer.Ordinal)];
        rowOfArea = [.. Areas.Select(id => examples[ids.Find(id)].Row)];
        rank = new int[Areas.Count];
        foreach (var (area, id) in Areas.Index()) rank[ids.Find(id)] = area;
    }

    /// <summary>The ids, in ordinal order.</summary>
    public IReadOnlyList<string> Areas { get; }

    /// <summary>An index into <see cref="Areas"/>, or -1.</summary>
    public int FindArea(ReadOnlySpan<char> id) => ids.Find(id) is >= 0 and var found ? rank[found] : -1;

    /// <summary>None if no table has the variable.</summary>
    public IReadOnlyList<string> LevelsOf(string factor) => levels[factor].Keys;

    /// <summary>A row of each area, for a column that is constant within areas.</summary>
    public LocatedRows.Source SourceOf(string column) => new(rows, rows.Header.Find(column), rowOfArea);

    private void Note(TableBatch batch, int row, int area, bool peopled, int[] fixedColumns)
    {
        if (area == examples.Count || (peopled && !examples[area].Peopled))
        {
            if (area == examples.Count) examples.Add(default);
            examples[area] = (rows.Count, peopled);
            rows.CopyRow(batch, row);
        }

        var first = examples[area].Row;
        foreach (var column in peopled ? fixedColumns : [])
        {
            var here = batch.Text(row, column);
            if (here.SequenceEqual(rows.Text(first, column))) continue;
            if (Spelling.Tidy($"{here}") == Spelling.Tidy($"{rows.Text(first, column)}")) continue;
            throw batch.Fault(
                row,
                column,
                $"area {Cells.Show(ids.Names[area])} has {Cells.Show(here)} here, and "
                + $"{Cells.Show(rows.Text(first, column))} in row {rows.RowNumber(first)}. Give each area one value, "
                + "here or in an --areas table.");
        }
    }

    private void ReadLevels(string path, CancellationToken cancellation)
    {
        using var reader = TableReader.Open(path);
        var plain = Columns(reader.Header, keyColumn: reader.Header.Names is ["", ..] ? 1 : 0);
        foreach (var batch in plain.Count > 0 ? reader.Batches(cancellation) : [])
        {
            for (var row = 0; row < batch.Count; row++)
            {
                foreach (var (column, seen) in plain) seen.FindOrAdd(batch.Text(row, column));
            }
        }
    }

    /// <summary>
    /// Takes the levels that count columns name, and gives the plain columns, whose cells are levels.
    /// </summary>
    private List<(int Column, KeyIndex Seen)> Columns(TableHeader header, int keyColumn)
    {
        List<(int, KeyIndex)> plain = [];
        foreach (var (name, seen) in levels)
        {
            foreach (var (_, level) in header.CountsOf(name)) seen.FindOrAdd(level);
            if (header.Find(name) is >= 0 and var found && found != keyColumn) plain.Add((found, seen));
        }

        return plain;
    }
}
