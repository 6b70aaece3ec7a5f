using System.Text;

namespace Krige.Hpc.Data;

/// <summary>How a delimited text file parts its cells, and which of them name its columns.</summary>
internal sealed class CsvDialect
{
    private const string Delimiters = ",;\t|";

    /// <summary>Whether the header leaves out the first column or the last; null if it names all.</summary>
    private readonly bool? lacksFirst;

    /// <summary>The rows that are as wide as the header says.</summary>
    private readonly int fitting;

    private CsvDialect(string path, TableOptions options, List<CsvLine> top, Encoding encoding, char delimiter)
    {
        var row = new CsvRow(delimiter);
        var lines = top.FindAll(line => !CsvLines.IsBlank(line.Bytes, delimiter));
        if (lines.Count == 0) lines = top;
        Delimiter = delimiter;
        Layout = new(path, options, lines.ConvertAll(line => row.Raw(line, encoding)));

        var (width, body) = (Layout.Header.Width, Layout.Body);
        var longer = body.Where(each => each.Width == width + 1).ToList();
        if (longer.Count > 0 && longer[0] == body[0] && 2 * longer.Count > body.Count(each => each.Filled > 1))
        {
            // R's write.table leaves row names out of the header. Between commas, only its quotes tell that from a
            // number with a decimal comma.
            var quoted = lines.Where(line => line.Number == Layout.Header.Number || line.Number == body[0].Number)
                .All(line => line.Bytes is [(byte)'"', ..]);
            var names = longer.ConvertAll(each => each.Cells[0]);
            var numbered = names.All(name => int.TryParse(name, out _));
            var distinct = names.Distinct().Count() == names.Count;
            var endsBare = longer.All(each => each.Cells[^1] == "");
            lacksFirst = options.RowNames
                ?? (quoted && numbered && distinct && !(endsBare && longer.Count > 1) ? true
                    : endsBare ? false
                    : delimiter != ',' && distinct && (quoted || names[0] == "1") && (quoted || numbered) ? true
                    : null);
        }

        Width = width + (lacksFirst is null ? 0 : 1);
        fitting = body.Count(each => each.Width == Width);
    }

    public char Delimiter { get; }

    public TableLayout Layout { get; }

    /// <summary>The cells in a row of data.</summary>
    public int Width { get; }

    /// <param name="top">The first lines that hold anything.</param>
    /// <param name="stated">The delimiter that a "sep=" line names.</param>
    public static CsvDialect Detect(
        string path, TableOptions options, List<CsvLine> top, Encoding encoding, char? stated)
    {
        CsvDialect With(char delimiter) => new(path, options, top, encoding, delimiter);
        if ((options.Delimiter ?? stated) is { } given) return With(given);

        var found = Delimiters.Where(delimiter => top.Exists(line => line.Bytes.Contains((byte)delimiter)))
            .Select(With).Where(dialect => dialect.Layout.Header.Width > 1)
            .OrderByDescending(dialect => dialect.fitting).ThenBy(dialect => dialect.Layout.Header.Number).ToList();
        if (found is [var best, var next, ..]
            && (best.fitting, best.Layout.Header.Number) == (next.fitting, next.Layout.Header.Number))
        {
            throw new InputException(
                $"{path}: the header mixes commas, semicolons, tabs or bars, so the separator is unclear. Name it with "
                + "--delimiter, or put quotes around names that hold another.");
        }

        // Spaces are R's default, and are taken only if they part the first line and nearly all the rest alike.
        if (found is not [{ Layout.Header.Number: var header }, ..] || header > top[0].Number)
        {
            if (With(' ') is { Width: > 1 } spaced && spaced.Layout.Header.Number == top[0].Number
                && spaced.fitting > Math.Max(0.8 * spaced.Layout.Body.Count, found.FirstOrDefault()?.fitting ?? 0))
            {
                return spaced;
            }
        }

        return found.FirstOrDefault() ?? With(',');
    }

    /// <summary>The header's names, and an empty one for a column that it leaves out.</summary>
    public IEnumerable<string> Complete(string path, IEnumerable<string> names)
    {
        if (lacksFirst == true && TableOptions.Of(path).RowNames is null)
        {
            Notes.Tell(
                $"{path}: the header is one name short, so the first column is read as row names (--row-names).");
        }

        return lacksFirst switch { true => names.Prepend(""), false => names.Append(""), null => names };
    }
}
