namespace Krige.Hpc.Data;

/// <summary>A level that the fit never saw. It is an error only if a unit with people takes that row.</summary>
internal readonly record struct UnseenLevel(int RowNumber, int Column, string Level)
{
    public InputException Refusal(TableHeader header, InputColumn input) =>
        new($"{header.Locate(RowNumber, Column)}: {input.Unseen(Level)}");
}

/// <summary>What the rows of one batch say about one predictor, as the slots of its <see cref="Mixture"/>.</summary>
internal sealed class PredictorCells
{
    private readonly InputColumn input;
    private readonly int plain;
    private readonly CountColumn[] counts;
    private readonly MissingCodes codes;

    /// <summary>The texts so far that were no level as they stood, and the value of each.</summary>
    private readonly KeyIndex misspelt = new();

    private readonly List<double> meant = [];

    /// <summary>For each count column, its slot; or an array of its own if the fit never saw its level.</summary>
    private readonly double[][] numbers;

    private readonly double[] totals = new double[TableBatch.Capacity];

    public PredictorCells(PredictorColumns columns, Mixture mixture)
    {
        (input, plain, counts, codes) = (mixture.Input, columns.Plain, [.. columns.Counts], columns.Codes);
        Slots = Array.ConvertAll(mixture.Slots, _ => new double[TableBatch.Capacity]);
        numbers = Array.ConvertAll(counts, count => double.IsNaN(count.Value)
            ? new double[TableBatch.Capacity]
            : Slots[Array.IndexOf(mixture.Levels, count.Value)]);
        if (plain >= 0) Array.Fill(Slots[^2], 1);
    }

    /// <summary>For each slot, a number for each row. It means nothing where the row lacks the predictor.</summary>
    public double[][] Slots { get; }

    public bool[] Present { get; } = new bool[TableBatch.Capacity];

    /// <summary>By row of the batch.</summary>
    public Dictionary<int, UnseenLevel> Unseen { get; } = [];

    public void Read(TableBatch batch)
    {
        Unseen.Clear();
        if (plain >= 0) ReadPlain(batch);
        else ReadCounts(batch);
    }

    private void ReadPlain(TableBatch batch)
    {
        var values = Slots[^1].AsSpan(0, batch.Count);
        input.RequireScale(batch.Header, plain);
        if (input.IsNumber) batch.ReadNumbers(plain, values);
        if (input.IsQuantity) codes.Add(values, batch.RowNumber);
        if (input.IsQuantity && Vectors.AllFinite(values))
        {
            Array.Fill(Present, true);
            return;
        }

        for (var row = 0; row < values.Length; row++)
        {
            Present[row] = input.IsNumber ? !double.IsNaN(values[row]) : !batch.Text(row, plain).IsEmpty;
            if (!Present[row]) continue;
            if (!input.IsNumber) values[row] = LevelOf(batch.Text(row, plain), batch.Header);
            if (double.IsNaN(values[row]) || !input.Allows(values[row]))
            {
                Unseen[row] = new(batch.RowNumber(row), plain, batch.Text(row, plain).ToString());
            }
        }
    }

    private double LevelOf(ReadOnlySpan<char> text, TableHeader header)
    {
        if (input.ValueOf(text) is var value && !double.IsNaN(value)) return value;
        var index = misspelt.FindOrAdd(text);
        if (index == meant.Count) meant.Add(input.Meant(text, header));
        return meant[index];
    }

    private void ReadCounts(TableBatch batch)
    {
        var total = totals.AsSpan(0, batch.Count);
        total.Clear();
        var allValid = true;
        for (var k = 0; k < counts.Length; k++)
        {
            batch.ReadNumbers(counts[k].Column, numbers[k]);
            Vectors.AddScaled(total, 1, numbers[k]);
            allValid &= Vectors.AllFinite(numbers[k].AsSpan(0, total.Length), least: 0);
        }

        if (!allValid || !Vectors.AllFinite(total))
        {
            for (var row = 0; row < total.Length; row++)
            {
                var valid = double.IsFinite(total[row]);
                foreach (var column in numbers) valid &= column[row] >= 0;
                if (!valid) RequireAllBlank(batch, row);
            }
        }

        var present = Present.AsSpan(0, total.Length);
        for (var row = 0; row < total.Length; row++) present[row] = total[row] > 0;
        for (var k = 0; k < counts.Length; k++)
        {
            if (double.IsNaN(counts[k].Value)) NoteUnseen(batch, k);
            else Vectors.Divide(numbers[k].AsSpan(0, total.Length), total);
        }
    }

    private void NoteUnseen(TableBatch batch, int k)
    {
        for (var row = 0; row < batch.Count; row++)
        {
            if (numbers[k][row] > 0) Unseen[row] = new(batch.RowNumber(row), counts[k].Column, counts[k].Level);
        }
    }

    private void RequireAllBlank(TableBatch batch, int row)
    {
        var blanks = 0;
        foreach (var column in numbers) blanks += double.IsNaN(column[row]) ? 1 : 0;
        if (blanks == counts.Length) return;

        for (var k = 0; k < counts.Length; k++)
        {
            var value = numbers[k][row];
            if (value >= 0) continue;
            throw batch.Fault(
                row,
                counts[k].Column,
                double.IsNaN(value)
                    ? $"this count is blank, but others of {input.Name} are not. Write 0 for nobody, "
                        + "or leave them all blank to use a coarser table."
                    : $"the count {Cells.Format(value)} is negative. Correct it, or leave all the counts of "
                        + $"{input.Name} blank to use a coarser table.");
        }

        throw batch.Fault(row, $"the counts of {input.Name} are too large to add. Rescale them.");
    }
}
