using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Terminal;

namespace Krige.Hpc.Host.Reports;

/// <summary>A cell of a <see cref="Table"/>. A number has four significant digits, and NaN is blank.</summary>
/// <param name="IsNumber">Whether it is set to the right, and sorts as the number that it starts with.</param>
internal readonly record struct Cell(string Text, bool IsNumber = true)
{
    public static implicit operator Cell(string? text) => new(text ?? "", IsNumber: false);

    public static implicit operator Cell(double value) => new(TextColumns.Number(value));

    public static implicit operator Cell(int value) => new($"{value:N0}");

    public static Cell Fixed(double value, int decimals) =>
        new(double.IsNaN(value) ? "" : value.ToString($"N{decimals}"));

    public static Cell Percent(double share, int decimals = 1) =>
        new(double.IsNaN(share) ? "" : $"{TextColumns.Fixed(100 * share, decimals)}%");
}

/// <summary>A table that sorts by any column. A long one scrolls, and can be searched.</summary>
internal sealed class Table(params string[] columns)
{
    /// <summary>A browser grows slow beyond this many. The page says so if rows are left out.</summary>
    public const int MostRows = 20_000;

    private const int LongFrom = 31;

    private readonly List<Cell[]> rows = [];

    /// <summary>A saved table as it stands. A column of whole numbers has no decimals.</summary>
    /// <param name="texts">The columns that are not numbers.</param>
    public static Table Of(SavedTable saved, params string[] texts)
    {
        bool[] whole =
        [
            .. saved.Names.Select(name =>
                !texts.Contains(name) && saved.Numbers(name).All(value => double.IsNaN(value) || value % 1 == 0)),
        ];
        return new Table([.. saved.Names]).Rows(saved.Rows, row =>
        [
            .. saved.Names.Select(
                Cell (name, i) =>
                    texts.Contains(name) ? row.Text(name) : whole[i] ? Cell.Fixed(row[name], 0) : row[name]),
        ]);
    }

    public Table Row(params Cell[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, columns.Length);
        rows.Add(cells);
        return this;
    }

    public Table Rows<T>(IEnumerable<T> items, Func<T, Cell[]> cells) =>
        items.Aggregate(this, (table, item) => table.Row(cells(item)));

    public Markup ToHtml()
    {
        Markup html = Markup.Of($"<div class=\"table{(rows.Count >= LongFrom ? " long" : "")}\">\n");
        if (rows.Count > MostRows)
        {
            html.Add($"<p>These are the first {MostRows:N0} of {rows.Count:N0} rows. The saved file has all.</p>\n");
        }

        html.Add($"<div class=\"scroll\" tabindex=\"0\"><table>\n<thead><tr>");
        foreach ((int i, string name) in columns.Index())
        {
            html.Add($"<th class=\"{(rows.Exists(row => row[i].IsNumber) ? "number" : "text")}\">{name}</th>");
        }

        html.Add($"</tr></thead>\n<tbody>\n");
        foreach (Cell[] row in rows.Take(MostRows))
        {
            html.Add($"<tr>");
            foreach (Cell cell in row)
            {
                _ = cell.IsNumber ? html.Add($"<td>{cell.Text}</td>") : html.Add($"<th>{cell.Text}</th>");
            }

            html.Add($"</tr>\n");
        }

        return html.Add($"</tbody></table></div></div>\n");
    }
}
