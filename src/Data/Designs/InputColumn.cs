namespace Krige.Hpc.Data;

/// <summary>
/// Reads the cells of one column into the values of a <see cref="Frame"/>, the same way in any table.
/// </summary>
internal sealed class InputColumn
{
    private readonly KeyIndex textLevels;
    private readonly KeyForms forms;
    private readonly HashSet<double> numberLevels = [];

    public InputColumn(ColumnRecipe recipe)
    {
        Recipe = recipe;
        textLevels = KeyJoin.Index(recipe.Levels);
        forms = new(textLevels);
        IsNumber = recipe.Kind == ColumnRecipe.Number;
        if (IsNumber) numberLevels.UnionWith(recipe.Levels.Select(double.Parse));
    }

    public ColumnRecipe Recipe { get; }

    public string Name => Recipe.Name;

    public bool IsNumber { get; }

    /// <summary>Whether it is a number that is not made a factor.</summary>
    public bool IsQuantity => IsNumber && numberLevels.Count == 0;

    /// <summary>The value of cleaned text, or NaN if it is not one that this column can take.</summary>
    public double ValueOf(ReadOnlySpan<char> text)
    {
        if (IsNumber) return Cells.TryNumber(text, out var number) && Allows(number) ? number : double.NaN;
        if (textLevels.Find(text) is >= 0 and var level) return level;
        return Recipe.Kind == ColumnRecipe.Logical && Cells.TryTruth(text, out var truth) ? truth : double.NaN;
    }

    /// <summary>Whether a number is among the levels, if there are any.</summary>
    public bool Allows(double number) => numberLevels.Count == 0 || numberLevels.Contains(number);

    /// <summary>The one text level that other text must stand for, or null.</summary>
    public string? Resembled(ReadOnlySpan<char> text) =>
        !IsNumber && forms.Find(text) is var (level, _) ? textLevels.Keys[level] : null;

    /// <summary>Like <see cref="ValueOf"/>, but takes another spelling of a level for it, and says so.</summary>
    public double Meant(ReadOnlySpan<char> text, TableHeader table)
    {
        var value = ValueOf(text);
        if (!double.IsNaN(value) || Resembled(text) is not { } level) return value;
        Notes.Tell($"{table.Path}: {Cells.Show(text)} is read as the level {Cells.Show(level)} of {Name}.");
        return ValueOf(level);
    }

    /// <summary>Refuses percentages that would be read on another scale than the survey's were.</summary>
    public void RequireScale(TableHeader table, int column)
    {
        if (Recipe.PercentIsShare is not { } wasShare || table.Style[column].ReadsShares != !wasShare) return;
        throw new InputException(
            $"{table.Path}: the fit read 12% in {Name} as {(wasShare ? 0.12 : 12)}, and this table's would not be "
            + $"read so. Give --percent {(wasShare ? "share" : "points")}.");
    }

    /// <summary>Reads the given rows, none of which is missing.</summary>
    public double[] Read(TableBatch batch, int column, int[] rows)
    {
        RequireScale(batch.Header, column);
        var values = Array.ConvertAll(rows, row =>
        {
            var value = IsNumber ? batch.Number(row, column) : Meant(batch.Text(row, column), batch.Header);
            return double.IsNaN(value) || !Allows(value)
                ? throw batch.Fault(row, column, Unseen(batch.Text(row, column)))
                : value;
        });
        if (IsQuantity) MissingCodes.Check(batch, column, values, rows);
        return values;
    }

    public string Show(double value) => IsNumber ? Cells.Format(value) : Cells.Show(Recipe.Levels[(int)value]);

    public string Unseen(ReadOnlySpan<char> level) =>
        $"the fit never saw the level {Cells.Show(level)} of {Name}. Its levels are {Wording.List(Recipe.Levels)}. "
        + "Spell it as one of those, or fit again with data that has it.";
}
