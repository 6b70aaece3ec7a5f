namespace Krige.Hpc.Data;

/// <summary>Reads a column of shares, or of counts that are turned into shares.</summary>
internal static class PrecinctShares
{
    /// <summary>Whole numbers up to 100 might be percentages, if some unit is this much larger than they are.</summary>
    private const int AmbiguousSize = 200;

    public static double[] Numbers(TableBatch rows, int column) =>
        [.. Enumerable.Range(0, rows.Count).Select(row => rows.Number(row, column))];

    public static double[] Sizes(TableBatch rows, int column)
    {
        var sizes = Numbers(rows, column);
        return Array.FindIndex(sizes, size => size is < 0 or > 1e12) is >= 0 and var row
            ? throw Fault(rows, row, column, "is not a number of people. Give a size from 0 to 1e12")
            : sizes;
    }

    /// <param name="areCounts">Null to take whole numbers for counts, if any is above 1.</param>
    public static double[] Read(TableBatch rows, int column, double[] sizes, bool? areCounts, List<string> notes)
    {
        var values = Numbers(rows, column);
        if (areCounts is null && values.All(double.IsInteger) && values.Max() is > 1 and var largest)
        {
            if (largest <= 100 && sizes.Max() > AmbiguousSize)
            {
                throw Fault(
                    rows, Array.IndexOf(values, largest), column,
                    "is above 1, and the column could hold counts or percentages. For counts add --values counts; "
                    + "divide percentages by 100");
            }

            areCounts = true;
            notes.Add($"Column {Cells.Show(rows.Header.Names[column])} has whole numbers, and is read as counts.");
        }

        if (areCounts is null && values.All(value => value is 0 or 1))
        {
            notes.Add($"Column {Cells.Show(rows.Header.Names[column])} has only 0 and 1, and is read as shares.");
        }

        for (var row = 0; row < values.Length; row++)
        {
            if (areCounts == true) values[row] /= sizes[row];
            if (values[row] is >= 0 and <= 1) continue;
            throw Fault(rows, row, column, areCounts == true
                ? $"is not a count from 0 to the unit's size, {Cells.Format(sizes[row])}. Correct one of the two"
                : "is not a share from 0 to 1. Correct it; divide percentages by 100, or add --values counts");
        }

        return values;
    }

    public static InputException Fault(TableBatch rows, int row, int column, string problem) =>
        rows.Fault(row, column, $"{Cells.Show(rows.Text(row, column))} {problem}.");
}
