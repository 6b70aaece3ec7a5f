namespace Krige.Hpc.Data;

/// <summary>One table that has a predictor.</summary>
/// <param name="Counts">The join and the rows of a count table; null for the population table itself.</param>
internal sealed record PredictorSource(PredictorColumns Columns, (CountTable Table, PredictorRows Rows)? Counts)
{
    /// <summary>How many units have taken the predictor from here.</summary>
    public long Takers { get; set; }
}

/// <summary>Finds which tables have each predictor, and reads the count tables into memory.</summary>
internal sealed class PredictorSources
{
    private readonly List<CountTable> tables = [];
    private readonly List<PredictorSource[]> sources = [];
    private readonly List<TableHeader> headers;

    public PredictorSources(
        Design design, TableHeader population, IReadOnlyList<string> countPaths, int threads,
        CancellationToken cancellation)
    {
        Inputs = design.Inputs;
        var readers = new List<TableReader>();
        try
        {
            // All the headers are needed to lay out the shares, and their faults are found before any long read.
            foreach (var path in countPaths) readers.Add(TableReader.Open(path));
            headers = [population, .. readers.Select(reader => reader.Header)];
            tables.AddRange(readers.Select(reader => new CountTable(reader.Header, population)));
            foreach (var input in design.Inputs) Locate(input);
            foreach (var (reader, table) in readers.Zip(tables))
            {
                var predictors = RowsIn(table).ToList();
                void Add(TableBatch batch)
                {
                    table.Add(batch);
                    foreach (var rows in predictors) rows.Add(batch);
                }

                reader.Read(threads, batch => (null, () => Add(batch)), null, cancellation);
            }
        }
        finally
        {
            foreach (var reader in readers) reader.Dispose();
        }

        tables.RemoveAll(table => !RowsIn(table).Any());
    }

    public IReadOnlyList<InputColumn> Inputs { get; }

    /// <summary>For each input, the tables that have it.</summary>
    public IReadOnlyList<PredictorSource[]> FinestFirst => sources;

    /// <summary>The count tables that have some predictor.</summary>
    public IReadOnlyList<CountTable> Tables => tables;

    /// <summary>Once all units are read, says what was mended and what is in doubt.</summary>
    public void Tell()
    {
        foreach (var table in tables) table.Join.Tell();
        foreach (var source in sources.SelectMany(all => all)) source.Columns.Codes.Warn();
    }

    public IEnumerable<string> Notes()
    {
        foreach (var (input, all) in Inputs.Zip(sources))
        {
            var used = all.Where(source => source.Takers > 0)
                .Select(source => $"{source.Columns.Header.FileName} for {Wording.Count(source.Takers, "unit")}");
            yield return $"{input.Name} comes from {string.Join(", and from ", used)}.";
        }

        foreach (var note in tables.Select(table => table.Note).OfType<string>()) yield return note;
        foreach (var header in headers.Skip(1).Except(sources.SelectMany(all => all).Select(s => s.Columns.Header)))
        {
            yield return $"{header.FileName} has none of the fit's predictors, and was not used.";
        }
    }

    private IEnumerable<PredictorRows> RowsIn(CountTable table) =>
        from source in sources.SelectMany(all => all)
        where source.Counts?.Table == table
        select source.Counts!.Value.Rows;

    private void Locate(InputColumn input)
    {
        var found = (
            from place in headers.Zip(tables.Prepend<CountTable?>(null))
            let columns = PredictorColumns.Find(place.First, input, place.Second?.KeyColumn ?? -1)
            where columns is not null
            select (Columns: columns, Table: place.Second)).ToList();
        if (found.Count == 0)
        {
            var stems = headers.SelectMany(header => header.Names).Select(name => name.Split('=')[0]);
            throw new InputException(
                $"The predictor '{input.Name}' is in none of {string.Join(", ", headers.Select(h => h.Path))}; "
                + $"the nearest name is {Cells.Show(Wording.Nearest(input.Name, stems))}. Add a column '{input.Name}', "
                + $"or count columns named '{input.Name}=LEVEL', to the population table or a --counts table.");
        }

        var layout = new Mixture(input, found.ConvertAll(place => place.Columns));
        sources.Add([.. found.Select(place => new PredictorSource(
            place.Columns, place.Table is { } table ? (table, new PredictorRows(place.Columns, layout)) : null))]);
    }
}
