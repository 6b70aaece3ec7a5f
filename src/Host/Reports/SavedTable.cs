using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Reports;

/// <summary>A saved table, read by row and column name. A column that it lacks is bad input.</summary>
internal sealed class SavedTable(string path, CancellationToken cancellation = default)
{
    /// <summary>A result may have no rows, which the reader would refuse.</summary>
    private readonly TextTable table = File.ReadLines(path).Take(2).ToArray() is [var header]
        ? new(header.Split(','), [.. header.Split(',').Select(_ => Array.Empty<string>())])
        : TextTable.Read(path, cancellation);

    public IReadOnlyList<string> Names => table.Names;

    public Row[] Rows => field ??= [.. Enumerable.Range(0, table.RowCount).Select(i => new Row(table.Batch, i))];

    /// <summary>For a table that a run may leave with its header alone.</summary>
    public static Row[] RowsIfAny(string path, CancellationToken cancellation) =>
        File.Exists(path) && File.ReadLines(path).Take(2).Count() == 1 ? [] : new SavedTable(path, cancellation).Rows;

    public bool Has(string column) => Names.Contains(column);

    public double[] Numbers(string column) => Array.ConvertAll(Rows, row => row[column]);

    public string[] Texts(string column) => Array.ConvertAll(Rows, row => row.Text(column));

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
        public string Text(string column) => batch.Cell(index, Column(column)).ToString();

        private int Column(string name) => batch.Header.Require(name, "to draw");
    }
}
