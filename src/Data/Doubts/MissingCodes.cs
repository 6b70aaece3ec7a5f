namespace Krige.Hpc.Data;

/// <summary>
/// Watches a column of numbers for values such as -99 or 998 that stand apart from the rest. They are used as they are,
/// with a warning. Any thread may add to it.
/// </summary>
internal sealed class MissingCodes(TableHeader header, int column)
{
    /// <summary>Fewer values have no range to speak of, so among them only -99 and below are doubted.</summary>
    private const int Fewest = 10;

    private readonly Dictionary<double, int> firstRows = [];
    private double least = double.PositiveInfinity, most = double.NegativeInfinity;
    private long watched;

    /// <summary>Watches the given rows of a column, which hold the given values.</summary>
    public static void Check(TableBatch table, int column, double[] values, int[]? rows = null)
    {
        var codes = new MissingCodes(table.Header, column);
        codes.Add(values, i => table.RowNumber(rows?[i] ?? i));
        codes.Warn();
    }

    /// <summary>
    /// As surveys and the Census write them: -1; and with either sign 7 to 9, one of 6 to 9 repeated, or 95, 998 and
    /// the like.
    /// </summary>
    public static bool IsCode(double value)
    {
        if (value == -1) return true;
        if (!double.IsInteger(value) || Math.Abs(value) is < 7 or > 1e10) return false;
        var (rest, last) = Math.DivRem((long)Math.Abs(value), 10);
        var repeated = rest == 0 ? last : rest % 10;
        while (rest > 0 && rest % 10 == repeated) rest /= 10;
        return rest == 0 && (repeated == 9 ? last >= 5 : repeated >= 6 && last == repeated);
    }

    public void Add(ReadOnlySpan<double> values, Func<int, int> rowNumber)
    {
        var (low, high, count) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            count += double.IsNaN(value) ? 0 : 1;

            // A value within the range so far can never stand apart.
            if ((value < low || value > high) && IsCode(value))
            {
                var row = rowNumber(i);
                lock (firstRows) firstRows[value] = Math.Min(row, firstRows.GetValueOrDefault(value, row));
                continue;
            }

            (low, high) = (value < low ? value : low, value > high ? value : high);
        }

        lock (firstRows) (least, most, watched) = (Math.Min(least, low), Math.Max(most, high), watched + count);
    }

    public void Warn()
    {
        if (!(least < most)) return;

        // A scale may simply run on to 7, 8 and 9.
        double Gap(double code) => Math.Max(code - most, least - code);
        foreach (var code in firstRows.Keys.OrderBy(Gap).ToList().Where(code => Gap(code) <= 1))
        {
            (least, most) = (Math.Min(least, code), Math.Max(most, code));
        }

        bool StandsApart(double code) => (watched >= Fewest || code <= -99)
            && (Gap(code) >= most - least || (code < 0 && least >= 0));
        if (firstRows.Keys.Where(StandsApart).Order().ToList() is not [_, ..] codes) return;
        double[] rest = [least, most, .. firstRows.Keys.Except(codes)];
        Notes.Warn(
            $"{header.Locate(codes.Min(code => firstRows[code]), column)}: "
            + $"{string.Join(" and ", codes.Select(Cells.Format))} may stand for a missing value, since the rest run "
            + $"from {Cells.Format(rest.Min())} to {Cells.Format(rest.Max())}, but is used as a number. If it does, "
            + "add --na "
            + $"{Wording.ForShell($"{header.Names[column]}:{string.Join(',', codes.Select(Cells.Format))}")}.");
    }
}
