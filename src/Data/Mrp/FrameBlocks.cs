namespace Krige.Hpc.Data;

/// <summary>
/// The people of a population table, summed into blocks: the units that share an area, ids and plain values. A block
/// has a cell for each combination of its counted levels, which are taken as independent within each unit.
/// </summary>
internal sealed class FrameBlocks
{
    /// <summary>Each takes 20 bytes, and a division in every draw.</summary>
    private const int MostCells = 50_000_000;

    private readonly TupleIndex keys = new();
    private readonly List<double[]> people = [];
    private readonly IReadOnlyList<Mixture> mixtures;
    private readonly NameIndex[] ids;
    private double[] product = [];
    private double cells;

    /// <param name="inputs">The columns that a unit has, or has counts of.</param>
    /// <param name="idColumns">The population table's columns of district ids.</param>
    public FrameBlocks(
        MrpRequest request, FrameOutline outline, IEnumerable<InputColumn> inputs, IReadOnlyList<string> idColumns,
        CancellationToken cancellation)
    {
        using var reader = TableReader.Open(request.Population);
        var header = reader.Header;
        var design = new Design(new("y ~ 1", [], [.. inputs.Select(input => input.Recipe)], []));
        var sources = new PredictorSources(design, header, request.Counts, threads: 1, cancellation);
        var predictors = new UnitPredictors(sources);
        (mixtures, ids) = (predictors.Mixtures, [.. idColumns.Select(name => new NameIndex(header.Path, name))]);
        int[] columns = [.. idColumns.Select(header.Find)];
        var (area, size, outside) = (header.Find(request.Area), header.Find(request.Size), 0.0);
        var (sizes, key) = (new double[TableBatch.Capacity], new double[1 + ids.Length + mixtures.Count]);
        foreach (var batch in reader.Batches(cancellation))
        {
            batch.ReadNumbers(size, sizes);
            var placed = Enumerable.Range(0, batch.Count).Where(row => sizes[row] > 0)
                .ToLookup(row => !batch.Text(row, area).IsEmpty);
            foreach (var row in placed[false]) outside += sizes[row];
            int[] rows = [.. placed[true]];
            predictors.Read(batch, rows);
            predictors.Report(batch, rows);
            foreach (var (unit, row) in rows.Index())
            {
                key[0] = outline.FindArea(batch.Text(row, area));
                for (var i = 0; i < ids.Length; i++) key[1 + i] = ids[i].FindOrAddId(batch, row, columns[i]);
                Add(key, unit, sizes[row], header.Path);
            }
        }

        sources.Tell();
        foreach (var names in ids) names.TellOfIds();
        Notes = [.. sources.Notes()];
        if (outside > 0) Notes.Add($"{outside:#,0.###} people have a blank {request.Area}, and are in no estimate.");
    }

    public int Count => people.Count;

    public List<string> Notes { get; }

    public int AreaOf(int block) => (int)keys[block][0];

    /// <summary>A block's id in one of the columns; empty if it is blank.</summary>
    public string IdOf(int block, int column) =>
        (int)keys[block][1 + column] is >= 0 and var id ? ids[column].Names[id] : "";

    /// <summary>The value of each input in a block, or NaN where it is counted.</summary>
    public ReadOnlySpan<double> PlainValues(int block) => keys[block][(1 + ids.Length)..];

    public double[] People(int block) => people[block];

    /// <summary>The value of each input in one cell of a block. The first counted input varies fastest.</summary>
    public void ValuesOf(int block, int cell, Span<double> values)
    {
        PlainValues(block).CopyTo(values);
        for (var i = 0; i < mixtures.Count; i++)
        {
            if (!double.IsNaN(values[i])) continue;
            (cell, var level) = Math.DivRem(cell, mixtures[i].Levels.Length);
            values[i] = mixtures[i].Levels[level];
        }
    }

    private void Add(double[] key, int unit, double size, string path)
    {
        var plain = key.AsSpan(1 + ids.Length);
        var count = 1.0;
        for (var i = 0; i < plain.Length; i++)
        {
            var mixture = mixtures[i];
            var isPlain = mixture.HasPlain && mixture.Slots[^2][unit] > 0;
            plain[i] = isPlain ? mixture.PlainValues[unit] : double.NaN;
            count *= isPlain ? 1 : mixture.Levels.Length;
        }

        var block = keys.FindOrAdd(key);
        if (block == people.Count)
        {
            if ((cells += count) > MostCells)
            {
                throw new InputException(
                    $"{path}: the people fall into more than {MostCells:N0} cells, of {count:N0} for each area, "
                    + "district and value of the plain predictors. Use fewer levels or --by columns, or round a "
                    + "numeric predictor.");
            }

            people.Add(new double[(int)count]);
            if (product.Length < count) product = new double[(int)count];
        }

        // The Kronecker product of the unit's shares, grown in place.
        product[0] = size;
        var length = 1;
        for (var i = 0; i < plain.Length; i++)
        {
            if (!double.IsNaN(plain[i])) continue;
            var mixture = mixtures[i];
            for (var level = mixture.Levels.Length - 1; level > 0; level--)
            {
                var part = product.AsSpan(level * length, length);
                part.Clear();
                Vectors.AddScaled(part, mixture.Slots[level][unit], product);
            }

            foreach (ref var value in product.AsSpan(0, length)) value *= mixture.Slots[0][unit];
            length *= mixture.Levels.Length;
        }

        Vectors.AddScaled(people[block], 1, product);
    }
}
