namespace Krige.Hpc.Data;

/// <summary>
/// A table's complete rows with their places, which come from its own columns or from a look-up table.
/// </summary>
internal sealed class LocatedRows
{
    private readonly TableBatch table;
    private readonly Dictionary<string, Source> sources = [];

    /// <param name="needed">The columns that a row must have, besides its place.</param>
    public LocatedRows(
        TableBatch table,
        IReadOnlyList<string> needed,
        CoordinateColumns coordinates,
        LookUp? lookUp,
        bool omitMissing,
        CancellationToken cancellation,
        Jitter? jitter = null)
    {
        this.table = table;
        var areas = lookUp is null ? table : TextTable.Read(lookUp.Path, cancellation).Batch;
        var places = new PlacesBuilder(coordinates, areas.Header, table.Header);
        var own = needed.Where(name => name != coordinates.X && name != coordinates.Y)
            .ToDictionary(name => name, name => table.Header.Require(name, "for the formula"));

        var sieve = new RowSieve(table, omitMissing);
        foreach (var column in own.Values) sieve.DropMissing(column);
        if (lookUp is null)
        {
            sieve.DropMissing(places.XColumn);
            sieve.DropMissing(places.YColumn);
        }
        else
        {
            Join = new(table, areas, lookUp, [places.XColumn, places.YColumn], sieve);
        }

        Kept = sieve.Finish();
        Omissions = sieve.Omissions;
        var areaRows = Join is null ? Kept : Array.ConvertAll(Kept, row => Join.AreaOfRow[row]);
        var areaColumn = jitter is null ? -1 : areas.Header.Require(jitter.AreaColumn, "for the areas (--jitter)");
        foreach (var (row, area) in Kept.Zip(areaRows))
        {
            var place =
                places.Locate(areas.Number(area, places.XColumn), areas.Number(area, places.YColumn), areas, area);
            if (jitter is not null)
            {
                var radius = places.Radius(Jitter.Area(areas, area, areaColumn));
                place = Jitter.Apply(place, radius, places.OnSphere, jitter.Uniforms(table.RowNumber(row)));
            }

            var (x, y, z) = places.Moved(place, table, row);
            places.Add([x], [y], [z]);
        }

        Places = places.Build();
        CoordinateDoubts.Check(coordinates, areas, areaRows);
        foreach (var (name, column) in own) sources[name] = new Source(table, column, Kept);
        sources[coordinates.X] = new Source(areas, places.XColumn, areaRows);
        sources[coordinates.Y] = new Source(areas, places.YColumn, areaRows);
    }

    /// <summary>The index in the table of each complete row.</summary>
    public int[] Kept { get; }

    public Places Places { get; }

    public IReadOnlyList<Omission> Omissions { get; }

    /// <summary>Null if the table has its own coordinates.</summary>
    public AreaJoin? Join { get; }

    public Source SourceOf(string column) => sources[column];

    public Frame Read(IEnumerable<InputColumn> inputs) =>
        new([.. inputs.Select(input => sources[input.Name].Read(input))], Kept.Length);

    /// <summary>The error for one of the complete rows.</summary>
    public InputException Fault(int index, string problem) => table.Fault(Kept[index], problem);

    /// <summary>Where the cells of one column are, for each complete row.</summary>
    internal sealed record Source(TableBatch Table, int Column, int[] Rows)
    {
        public double[] Read(InputColumn input) => input.Read(Table, Column, Rows);
    }
}
