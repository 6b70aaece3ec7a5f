using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>Where the table is in a text file or a sheet: below any titles, and above any notes.</summary>
internal sealed partial class TableLayout
{
    /// <summary>The rows that hold anything, from the top, that the layout is told from.</summary>
    public const int RowsSeen = 200;

    /// <summary>The most rows of notes at the end.</summary>
    public const int MostNotes = 100;

    /// <summary>One or two words in place of numbers may be answers, such as "refused".</summary>
    private const int FewestDescribed = 3;

    private readonly string path;
    private readonly TableOptions options;
    private readonly List<RawRow> titles, descriptions = [], body;

    /// <param name="top">The first rows that hold anything; at least one. They start at any --header-row.</param>
    public TableLayout(string path, TableOptions options, List<RawRow> top)
    {
        (this.path, this.options) = (path, options);
        var header = options.HeaderRow is null ? HeaderIn(top) : 0;
        (titles, Header) = (top[..header], top[header]);
        HasComments = titles.Exists(row => row.Lead.StartsWith('#'));
        body = top[(header + 1)..].FindAll(row =>
            !(HasComments && row.Lead.StartsWith('#') && row.Width != Header.Width)
            && !(row.Number < options.FirstRow || row.Number > options.LastRow));

        // The Census has a second header row, and Qualtrics a third.
        while (options.FirstRow is null && descriptions.Count < 2 && body.Count > 1 && IsDescription(body[0]))
        {
            descriptions.Add(body[0]);
            body.RemoveAt(0);
        }

        FirstRow = options.FirstRow ?? (descriptions.LastOrDefault() ?? Header).Number + 1;
    }

    public RawRow Header { get; }

    /// <summary>The number of the first row that may be data.</summary>
    public int FirstRow { get; }

    /// <summary>Whether comments that start with # stand above the names, and so may stand among the data.</summary>
    public bool HasComments { get; }

    /// <summary>The first rows of data, and any notes among those.</summary>
    public IReadOnlyList<RawRow> Body => body;

    public static InputException Empty(string path, TableOptions options) => new(options.HeaderRow is { } row
        ? $"{path} has nothing in row {row}, which --header-row names. Count the rows as a spreadsheet does."
        : $"{path} is empty. It needs a row of column names, then data.");

    /// <summary>Says what was left out at the top.</summary>
    public void Tell()
    {
        if (titles.Count > 0)
        {
            Notes.Tell(
                $"{path}: {RawRow.Describe(titles)} left out, and row {Header.Number} names the columns "
                + "(--header-row).");
        }

        if (descriptions.Count > 0)
        {
            Notes.Tell($"{path}: {RawRow.Describe(descriptions)} left out, as more of the header (--first-row).");
        }
    }

    /// <summary>Whether a row would be a note or a total, if only such rows followed it.</summary>
    /// <param name="width">The number of cells in a row of data.</param>
    public bool MayEnd(RawRow row, int width) =>
        options.LastRow is null && width > 1
        && (row.Filled == 1 || row.Width != width || NoteStart().IsMatch(row.Lead) || IsTotal(row));

    /// <summary>How many of the last rows are data. The rest are left out, and that is said.</summary>
    /// <param name="last">The rows at the very end for which <see cref="MayEnd"/> holds.</param>
    /// <param name="above">The number of the row before them.</param>
    /// <param name="width">The number of cells in a row of data.</param>
    public int DataAmong(List<RawRow> last, int above, int width)
    {
        for (var i = 0; i < last.Count; above = last[i++].Number)
        {
            var row = last[i];
            var column = Array.IndexOf(row.Cells, row.Lead);
            var isProse = (row.Filled == 1 || (row.Width < width && !row.Cells.Any(RawRow.IsNumber)))
                && RawRow.IsWord(row.Lead) && row.Lead.Any(char.IsLetter);

            // A row that was cut short, or that has only its id, must not pass for a note.
            var standsOut = row.Number > above + 1
                || (row.Lead.Contains(' ') && HoldsNumbers(column, body.Where(other => other.Number < row.Number)));
            var isNote = NoteStart().IsMatch(row.Lead) && (row.Width != width || !row.Cells.Any(RawRow.IsNumber));
            if (row.Number <= FirstRow || !(IsTotal(row) || isNote || (isProse && standsOut))) continue;

            // Data that follow it show that it is no end.
            if (last.Skip(i + 1).Any(next => !IsTotal(next) && next.Width >= width - 1 && RawRow.IsNumber(next.Lead)))
            {
                continue;
            }

            Notes.Tell(
                $"{path}: {RawRow.Describe(last[i..])} left out, as {(IsTotal(row) ? "a total" : "notes")} below the "
                + "data (--last-row).");
            return i;
        }

        return last.Count;
    }

    private static bool HoldsNumbers(int column, IEnumerable<RawRow> rows) =>
        rows.Count(row => RawRow.IsNumber(row.At(column))) > rows.Count(row => RawRow.IsWord(row.At(column)));

    private static int HeaderIn(List<RawRow> top)
    {
        var plain = top.FindAll(row => !row.Lead.StartsWith('#')) is [_, ..] some ? some : top;
        var wide = plain.FindAll(row => row.Filled > 1);
        var tabular = 4 * wide.Count > plain.Count ? wide : plain;
        var width = tabular.CountBy(row => row.Width).MaxBy(count => (count.Value, count.Key)).Key;
        var filled = tabular.Select(row => row.Filled).Order().ElementAt(tabular.Count / 2);

        // R leaves the name of its row names out, and pandas leaves it empty.
        bool Spans(RawRow row) =>
            (row.Width >= width - (row.Width > 1 ? 1 : 0) || (row.Filled >= filled && width > 1))
            && (2 * row.Filled > filled || (row.Cells is ["", _] && filled == 2))
            && (row.Width == width || !row.Lead.StartsWith('#'));

        // A title may have commas, and names of groups may stand over some of the columns.
        bool IsAboveNames(int i) =>
            i + 2 < top.Count && top[i + 1] is var next && next.Width == width && next.Filled >= filled
            && (top[i].Width != width || next.Filled > top[i].Filled + (top[i].Cells[0] == "" ? 1 : 0))
            && !next.Cells.Any(RawRow.IsNumber) && next.HasNames && top[i + 2].Cells.Any(RawRow.IsNumber);

        for (var i = 0; i < top.Count; i++)
        {
            if (!Spans(top[i]) || IsAboveNames(i)) continue;

            // Unless names stand above rows of their width, the first row is a header, and its fault will be named.
            return i > 0 && top[i].HasNames && i + 1 < top.Count ? i : 0;
        }

        return 0;
    }

    [GeneratedRegex(@"^((data )?sources?|(foot)?notes?|quelle|fuente)\s*:|^(\*+|#) |^©", RegexOptions.IgnoreCase)]
    private static partial Regex NoteStart();

    [GeneratedRegex(@"^(grand )?totals?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalName();

    /// <summary>
    /// It is so named, and has a blank or a number at least that of each row above. If one of those has the same word,
    /// that is a level or a subtotal.
    /// </summary>
    private bool IsTotal(RawRow row)
    {
        if (!TotalName().IsMatch(row.Lead)) return false;
        var above = body.FindAll(other => other.Number < row.Number);
        static double SizeOf(string cell) =>
            WrittenNumber.Parse(cell) is { } number ? Math.Abs(double.Parse(number.WithPoint ?? number.WithComma!)) : 0;
        return above.Count > 0 && !above.Exists(other => other.Lead == row.Lead)
            && Enumerable.Range(0, above[0].Width).Any(column => row.At(column) == ""
                ? above.TrueForAll(other => other.At(column) != "")
                : SizeOf(row.At(column)) is > 0 and var size && above.TrueForAll(o => SizeOf(o.At(column)) <= size));
    }

    private bool IsDescription(RawRow row)
    {
        var leads = (Header.Lead.ToUpperInvariant(), row.Lead);
        if (leads is ("GEO_ID" or "GEO.ID", "Geography" or "id" or "Id")) return true;
        if (row.Width != Header.Width || row.Cells.Any(RawRow.IsNumber)) return false;
        var over = row.Cells.Where((_, column) => HoldsNumbers(column, body.Skip(body.Count > 2 ? 2 : 1))).ToList();
        return over.Count >= FewestDescribed && over.All(RawRow.IsWord) && over.Distinct().Count() == over.Count;
    }
}
