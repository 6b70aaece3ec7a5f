namespace Krige.Hpc.Data;

/// <summary>
/// Decides from its cells whether a survey column holds numbers, truth values or text, and finds its levels.
/// </summary>
internal static class ColumnTyping
{
    /// <summary>More than there are ZIP codes or census tracts.</summary>
    public const int MostLevels = 100_000;

    /// <param name="madeFactor">Whether the formula wraps the column in factor().</param>
    public static ColumnRecipe Infer(string name, LocatedRows.Source source, bool madeFactor)
    {
        // The kind rests on every row, so that it does not change with the other columns of the formula.
        var (table, column, kept) = source;
        var index = new NameIndex(table.Header.Path, name);
        var valueOfRow = new int[table.Count];
        InputException TooMany() => new(
            $"{table.Header.Path}: {name} has over {MostLevels:N0} levels, which is the limit. Leave it out of the "
            + "formula if it is an id, or merge its levels.");

        for (var row = 0; row < table.Count; row++)
        {
            var known = index.Names.Count;
            valueOfRow[row] = index.FindOrAdd(madeFactor ? table.Text(row, column) : table.Value(row, column));

            // A column of ids need not be read to its end.
            if (known == MostLevels && index.Names.Count > known && !index.Names.Any(v => Cells.TryNumber(v, out _)))
            {
                throw TooMany();
            }
        }

        index.Tell();
        var values = index.Names;
        var keptValues = kept.Select(row => valueOfRow[row]).Distinct().Select(value => values[value]);

        if (values.All(value => Cells.TryTruth(value, out _)))
        {
            return new ColumnRecipe(name, ColumnRecipe.Logical, Cells.TruthLabels);
        }

        var isNumber = values.Select(value => Cells.TryNumber(value, out _)).ToArray();
        if (!isNumber.Contains(false) && !(madeFactor && values.Any(IsCode)))
        {
            var numbers = madeFactor ? Levels.Sorted(keptValues.Select(double.Parse)) : [];
            return new(name, ColumnRecipe.Number, numbers) { PercentIsShare = table.Header.Style[column].ReadsShares };
        }

        if (values.Count > MostLevels && (madeFactor || !IsMostlyNumbers(values, isNumber, valueOfRow)))
        {
            throw TooMany();
        }

        var levels = Levels.Sorted(keptValues);
        if (madeFactor) return new ColumnRecipe(name, ColumnRecipe.Text, levels);

        var asFactor = $"factor({new Expression.Name(0, name)})";
        if (IsMostlyNumbers(values, isNumber, valueOfRow))
        {
            var row = Array.FindIndex(valueOfRow, value => value >= 0 && !isNumber[value]);
            var text = values[valueOfRow[row]];
            throw table.Fault(
                row,
                column,
                $"{Cells.Show(text)} is not a number, in a column that seems to hold numbers. "
                + $"{Cells.NumberCure(text)}. If the column holds categories, write {asFactor}.");
        }

        if (Lookalikes.Find(levels) is var (first, second))
        {
            int RowOf(string level) => Array.IndexOf(valueOfRow, index.Find(level));
            throw table.Fault(
                RowOf(second),
                column,
                $"{Cells.Show(second)} differs from {Cells.Show(first)} in row {table.RowNumber(RowOf(first))} only in "
                + $"case, spacing, punctuation or width. Spell them alike, or else write {asFactor}.");
        }

        return new ColumnRecipe(name, ColumnRecipe.Text, levels);
    }

    /// <summary>Digits that a number would not keep: a leading zero, or more than a double holds.</summary>
    private static bool IsCode(string value) =>
        (value is ['0', _, ..] || value.Length > 15) && !value.AsSpan().ContainsAnyExceptInRange('0', '9');

    /// <summary>
    /// Counting rows catches a typo in a 0/1 column. Counting distinct values catches a column where most rows hold a
    /// missing-value code such as "n/a".
    /// </summary>
    private static bool IsMostlyNumbers(IReadOnlyList<string> values, bool[] isNumber, int[] valueOfRow)
    {
        var meant = values.Select((value, i) => isNumber[i] || Cells.ResemblesNumber(value)).ToArray();
        var present = Array.FindAll(valueOfRow, value => value >= 0);
        return 2L * present.Count(value => meant[value]) >= present.Length
            || 2L * meant.Count(number => number) > meant.Length;
    }
}
