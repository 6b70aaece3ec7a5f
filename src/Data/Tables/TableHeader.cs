namespace Krige.Hpc.Data;

/// <summary>
/// A table's file, its column names, and how its cells are to be read. An unnamed column, such as R's row names, has
/// the empty name.
/// </summary>
internal sealed class TableHeader
{
    private readonly string[] written, names;
    private readonly bool[] found;
    private readonly MissingMarks?[] marks;
    private readonly Dictionary<int, Action> remarks = [];

    /// <summary>The columns that answer to each name. A search would be quadratic for one who asks for all.</summary>
    private readonly Dictionary<string, int[]> answering;

    public TableHeader(string path, IEnumerable<string> names)
    {
        (Path, Options) = (path, TableOptions.Of(path));
        written = [.. names.Take(TableLimits.Columns + 1).Select(name => name.Trim())];
        TableLimits.RequireColumns(path, written.Length);
        (this.names, found) = ([.. written], new bool[written.Length]);
        answering = Enumerable.Range(0, written.Length).GroupBy(column => written[column])
            .ToDictionary(same => same.Key, same => same.ToArray());
        marks = Array.ConvertAll(written, name => Options.Missing.Count + Options.NotMissing.Count > 0
            && (Options.Missing.For(name), Options.NotMissing.For(name)) is var (added, kept)
            && added.Length + kept.Length > 0
                ? new MissingMarks(added, kept)
                : null);
        Style = new(this, null, null);
    }

    public string Path { get; }

    public string FileName => System.IO.Path.GetFileName(Path);

    public TableOptions Options { get; }

    /// <summary>A column that <see cref="Find"/> has matched loosely has the name that was asked for.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Set while the table is opened, and before any number is read.</summary>
    public TableStyle Style { get; set; }

    /// <summary>Whether two names differ at most in case, and in the spaces, _ or . between their words.</summary>
    public static bool AreAlike(string one, string other) =>
        Spaced(one).Equals(Spaced(other), StringComparison.OrdinalIgnoreCase);

    /// <summary>Null where only the usual marks are missing.</summary>
    public MissingMarks? MarksOf(int column) => marks[column];

    /// <summary>Keeps a remark about a column until it is used.</summary>
    public void OnUse(int column, Action remark) => remarks[column] = remark;

    /// <summary>
    /// The index of a column, or -1. If none has the very name, one that is alike will do, unless it is already in use
    /// under another: X may be a coordinate, and x a predictor in another table. A repeated name is refused only here,
    /// once it matters.
    /// </summary>
    public int Find(string name) => Match(name, evenIfInUse: false);

    /// <param name="purpose">Completes "there is no column 'x'", such as "for the coordinates".</param>
    public int Require(string name, string purpose)
    {
        if (Match(name, evenIfInUse: true) is >= 0 and var column) return column;

        var named = names.Where(other => other.Length > 0).ToList();
        var advice = named.Count > 1
            ? $"The nearest name is {Cells.Show(Wording.Nearest(name, named))}; the columns are {Wording.List(named)}."
            : $"The first row holds only {Cells.Show(named.FirstOrDefault())}. It must name the columns, "
                + "separated by commas, semicolons or tabs; or else give --header-row or --delimiter.";
        throw new InputException($"{Path}: there is no column '{name}' {purpose}. {advice}");
    }

    /// <summary>The columns named variable=level. The variable is matched loosely if no name has it exactly.</summary>
    public List<(int Column, string Level)> CountsOf(string variable)
    {
        List<(int, string)> Named(StringComparison how) =>
        [
            .. from column in Enumerable.Range(0, written.Length)
               where written[column].StartsWith(variable, how)
               let rest = written[column][variable.Length..].TrimStart()
               where rest.StartsWith('=')
               select (column, rest[1..].Trim()),
        ];

        var exact = Named(StringComparison.Ordinal);
        if (exact.Count > 0 || written.Contains(variable)) return exact;
        var loose = Named(StringComparison.OrdinalIgnoreCase);
        if (loose is [var (first, _), ..])
        {
            Notes.Tell(
                $"{Path}: columns such as {Cells.Show(written[first])} are taken to count {Cells.Show(variable)}.");
        }

        return loose;
    }

    /// <summary>Spells as these are the columns that they match, for a caller who compares names itself.</summary>
    public TableHeader Adopt(IEnumerable<string> spellings)
    {
        foreach (var name in spellings.OrderBy(name => !written.Contains(name))) Find(name);
        return this;
    }

    /// <summary>The start of a message about one cell.</summary>
    public string Locate(int rowNumber, int column) =>
        $"{Path}, row {rowNumber}, column "
        + (column < names.Length && names[column].Length > 0 ? Cells.Show(written[column]) : $"{column + 1}");

    private static string Spaced(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Replace('_', ' ').Replace('.', ' ');

    private int Match(string name, bool evenIfInUse)
    {
        lock (found)
        {
            var column = Only(answering.GetValueOrDefault(name, []));
            if (column < 0 && (column = Only([.. Enumerable.Range(0, names.Length).Where(IsAlike)])) >= 0)
            {
                Notes.Tell($"{Path}: column {Cells.Show(written[column])} is taken for {Cells.Show(name)}.");
                if (!found[column]) (names[column], answering[name]) = (name, [column]);
            }

            if (column < 0) return -1;
            if (found[column] && name.Length == 1 && names[column] != name)
            {
                throw new InputException(
                    $"{Path}: both '{name}' and '{names[column]}' are needed, and there is only the column "
                    + $"'{written[column]}'. Add the other, or spell them alike.");
            }

            found[column] = true;
            if (remarks.Remove(column, out var remark)) remark();
            return column;
        }

        bool IsAlike(int column) => (evenIfInUse || !found[column]) && AreAlike(written[column], name);

        int Only(int[] matches) => matches switch
        {
            [] => -1,
            [var only] => only,
            [var first, .., var last] => throw new InputException(
                $"{Path}: columns {first + 1} and {last + 1} are both named '{name}'"
                + $"{(written[first] == name ? "" : ", but for case or spaces")}. Rename or remove one."),
        };
    }
}
