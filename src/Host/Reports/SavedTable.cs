using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Reports;

/// <summary>A saved table, read by row and column name. A column that it lacks is bad input.</summary>
internal sealed class SavedTable(string path, CancellationToken cancellation = default)
{
    /// <summary>Our own tables have no titles, notes or totals, whatever their first and last rows look like.</summary>
    private static readonly TableOptions Plain = new() { HeaderRow = 1, FirstRow = 2, LastRow = int.MaxValue };

    private readonly TextTable table = Read(path, cancellation);

    public IReadOnlyList<string> Names => table.Names;

    public Row[] Rows => field ??= [.. Enumerable.Range(0, table.RowCount).Select(i => new Row(table.Batch, i))];

    public bool Has(string column) => Names.Contains(column);

    public double[] Numbers(string column) => Array.ConvertAll(Rows, row => row[column]);

    public string[] Texts(string column) => Array.ConvertAll(Rows, row => row.Text(column));

    private static TextTable Read(string path, CancellationToken cancellation)
    {
        // A result may have no rows, which the reader would refuse.
        if (File.ReadLines(path).Take(2).ToArray() is [var header])
        {
            return new(header.Split(','), [.. header.Split(',').Select(_ => Array.Empty<string>())]);
        }

        using IDisposable options = TableOptions.Use(new Dictionary<string, TableOptions> { [path] = Plain });
        return TextTable.Read(path, cancellation);
    }

    internal sealed class Row(TableBatch batch, int index)
    {
        public IReadOnlyList<string> Columns => batch.Header.Names;

        /// <summary>NaN if it is blank.</summary>
        public double this[string column] => batch.Cell(index, Column(column)) switch
        {
            "Infinity" => double.PositiveInfinity,
            "-Infinity" => double.NegativeInfinity,
            _ => batch.Number(index, Column(column)),
        };

        /// <summary>Empty if it is blank.</summary>
        public string Text(string column) => Inert.Restored(batch.Cell(index, Column(column)).ToString());

        private int Column(string name) => batch.Header.Require(name, "to draw");
    }
}
