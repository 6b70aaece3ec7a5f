namespace Krige.Hpc.Data;

/// <summary>Reads the answers that ecological methods are scored against, and checks them by the totals.</summary>
internal static class TrueRates
{
    /// <summary>The share of a unit by which rounded rates and shares may disagree.</summary>
    private const double Rounding = 0.02;

    /// <param name="names">The count of the group's members with the outcome, or the two groups' rates.</param>
    public static double[][] Read(
        TableBatch rows, IReadOnlyList<string> names, double[] group, double[] outcome, double[] sizes,
        List<string> notes)
    {
        int[] columns = [.. names.Select(name => rows.Header.Require(name, "for --truth"))];
        double[][] rates = [new double[rows.Count], new double[rows.Count]];
        List<int> misfits = [];
        for (var row = 0; row < rows.Count; row++)
        {
            var (x, t) = (group[row], outcome[row]);
            var (b, w) = columns is [var only]
                ? OfCount(rows, row, only, x, t, sizes[row])
                : (Rate(rows, row, columns[0], x), Rate(rows, row, columns[1], 1 - x));
            if (Math.Abs((x > 0 ? x * b : 0) + (x < 1 ? (1 - x) * w : 0) - t) > Rounding) misfits.Add(row);
            (rates[0][row], rates[1][row]) = (x > 0 ? b : double.NaN, x < 1 ? w : double.NaN);
        }

        // A simulation's rates need not add up, since its outcomes are drawn about them.
        if (misfits is [var first, ..])
        {
            notes.Add(
                $"The true rates miss the outcome's share by over {Rounding} in " +
                $"{Wording.Count(misfits.Count, "unit")}, "
                + $"from row {rows.RowNumber(first)} on. Check that --truth has group b's column first.");
        }

        return rates;
    }

    private static (double, double) OfCount(TableBatch rows, int row, int column, double x, double t, double size)
    {
        var count = rows.Number(row, column);
        var (both, least, most) = (count / size, Math.Max(0, x + t - 1), Math.Min(x, t));
        return double.IsInteger(count) && count >= 0 && both >= least - Rounding && both <= most + Rounding
            ? (both / x, (t - both) / (1 - x))
            : throw PrecinctShares.Fault(
                rows, row, column,
                $"is not a whole number from {least * size:F0} to {most * size:F0}, as the count of the group's " +
                "members "
                + "with the outcome must be. Correct it, or give --truth two columns of rates");
    }

    private static double Rate(TableBatch rows, int row, int column, double share) =>
        rows.Number(row, column) is var rate && (share == 0 || rate is >= 0 and <= 1)
            ? rate
            : throw PrecinctShares.Fault(
                rows, row, column, "is not a rate from 0 to 1. Give one wherever the unit has people of that group");
}
