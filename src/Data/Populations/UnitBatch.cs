namespace Krige.Hpc.Data;

/// <summary>Where a population table has what a unit needs, besides its place and predictors.</summary>
/// <param name="Area">-1 if there is none.</param>
internal sealed record UnitColumns(int Size, int Area, DistrictLevel[] Levels);

/// <summary>
/// The units among one batch's rows, with their places, sizes and expected design rows: all that can be worked out
/// without the rows before them.
/// </summary>
internal sealed class UnitBatch(
    TableBatch batch, Design design, UnitColumns columns, PlacesBuilder places, CoordinateDoubts doubts,
    UnitPredictors predictors)
{
    private readonly ExpectedRows expected = new(design, predictors.Mixtures);
    private readonly double[][] slots = [.. predictors.Mixtures.SelectMany(mixture => mixture.Slots)];
    private readonly double[][] trend =
        [.. design.ColumnNames.Skip(design.Columns.Count).Select(_ => new double[TableBatch.Capacity])];

    /// <summary>For each drawn level, the ids of every row.</summary>
    private readonly string[]?[] drawn =
        [.. columns.Levels.Select(level => level.Drawn is null ? null : new string[TableBatch.Capacity])];

    private readonly double[] rowSizes = new double[TableBatch.Capacity], sizes = new double[TableBatch.Capacity];
    private readonly double[] xs = new double[TableBatch.Capacity], ys = new double[TableBatch.Capacity];
    private readonly double[] zs = new double[TableBatch.Capacity], radii = new double[TableBatch.Capacity];
    private readonly bool[] newDistricts = new bool[TableBatch.Capacity];
    private readonly int[] rowOfUnit = new int[TableBatch.Capacity];
    private int count;

    public TableBatch Batch => batch;

    /// <summary>The size in every row, whether it is a unit or not.</summary>
    public ReadOnlySpan<double> RowSizes => rowSizes.AsSpan(0, batch.Count);

    /// <summary>For every row, whether its district ids may differ from those above it.</summary>
    public ReadOnlySpan<bool> NewDistricts => newDistricts.AsSpan(0, batch.Count);

    public ReadOnlySpan<double> Sizes => sizes.AsSpan(0, count);

    public ReadOnlySpan<double> X => xs.AsSpan(0, count);

    public ReadOnlySpan<double> Y => ys.AsSpan(0, count);

    public ReadOnlySpan<double> Z => zs.AsSpan(0, count);

    /// <summary>For each design column, its mean in each unit.</summary>
    public double[][] DesignColumns => field ??= [.. expected.Columns, .. trend];

    /// <summary>The ids of a row at one level.</summary>
    public ReadOnlySpan<char> Ids(int row, int level) =>
        drawn[level] is { } ids ? ids[row] : batch.Text(row, columns.Levels[level].Column);

    /// <summary>Copies a unit out of the batch.</summary>
    public SampledUnit Keep(int unit, int group, SampledUnit kept)
    {
        (kept.Place, kept.Radius) = ((xs[unit], ys[unit], zs[unit]), radii[unit]);
        (kept.Size, kept.Group, kept.RowNumber) = (sizes[unit], group, batch.RowNumber(rowOfUnit[unit]));
        var values = kept.Slots = kept.Slots.Length == slots.Length ? kept.Slots : new double[slots.Length];
        for (var slot = 0; slot < values.Length; slot++) values[slot] = slots[slot][unit];
        return kept;
    }

    public void Read()
    {
        batch.ReadNumbers(columns.Size, rowSizes);
        batch.ReadNumbers(places.XColumn, xs);
        batch.ReadNumbers(places.YColumn, ys);
        ChooseUnits();
        doubts.Add(batch, rowOfUnit.AsSpan(0, count), xs, ys);
        predictors.Read(batch, rowOfUnit.AsSpan(0, count));
        expected.Update(count, (unit, problem) => batch.Fault(rowOfUnit[unit], problem));
        Span<double> terms = stackalloc double[trend.Length];
        for (var unit = 0; unit < count; unit++)
        {
            var row = rowOfUnit[unit];
            (xs[unit], ys[unit], zs[unit]) = places.Moved(places.Locate(xs[row], ys[row], batch, row), batch, row);
            if (columns.Area >= 0) radii[unit] = places.Radius(Jitter.Area(batch, row, columns.Area));
            design.Recipe.Trend?.Fill(terms, xs[unit], ys[unit], zs[unit]);
            for (var k = 0; k < terms.Length; k++) trend[k][unit] = terms[k];
        }
    }

    /// <summary>Tells the predictors' sources whom they served. Batches must do so in file order.</summary>
    public void Report() => predictors.Report(batch, rowOfUnit.AsSpan(0, count));

    /// <summary>Finds the rows that have people and a district.</summary>
    private void ChooseUnits()
    {
        Array.Clear(newDistricts);
        newDistricts[0] = true;
        foreach (var (level, ids) in columns.Levels.Zip(drawn))
        {
            if (level.Column >= 0) batch.MarkChanges(level.Column, newDistricts);
            for (var row = 0; ids is not null && row < batch.Count; row++)
            {
                // People with no place would otherwise pass for people in no district.
                if (rowSizes[row] > 0 && double.IsNaN(xs[row] + ys[row])) places.Locate(xs[row], ys[row], batch, row);
                ids[row] = level.Drawn!.Of(batch, row, xs[row], ys[row]);
                newDistricts[row] |= row > 0 && ids[row] != ids[row - 1];
            }
        }

        var (units, inAny) = (0, false);
        for (int row = 0, rows = batch.Count; row < rows; row++)
        {
            if (!(rowSizes[row] >= 0)) throw BadSize(row);
            if (newDistricts[row]) inAny = HasDistrict(row);
            (rowOfUnit[units], sizes[units]) = (row, rowSizes[row]);
            units += inAny & (rowSizes[row] > 0) ? 1 : 0;
        }

        count = units;
    }

    private bool HasDistrict(int row)
    {
        for (var level = 0; level < drawn.Length; level++)
        {
            if (!Ids(row, level).IsEmpty) return true;
        }

        return false;
    }

    private InputException BadSize(int row)
    {
        var problem = double.IsNaN(rowSizes[row]) ? "is missing" : $"{Cells.Format(rowSizes[row])} is negative";
        return batch.Fault(row, columns.Size, $"the size {problem}. Give the unit's population, or 0 if it has none.");
    }
}
