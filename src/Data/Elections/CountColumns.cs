using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>Reads and checks the counts of one election: the current one, or the previous.</summary>
/// <param name="options">The column of each option, or -1 where it has none.</param>
/// <param name="ballots">The column of all ballots, or -1. What the options leave of them goes to the last.</param>
/// <param name="isPrevious">Counts may then be fractions, as they are when moved onto new boundaries.</param>
internal sealed partial class CountColumns(TableBatch rows, string[] ids, int[] options, int ballots, bool isPrevious)
{
    /// <summary>More than any country has, and few enough that sums are exact.</summary>
    private const double Most = 1e12;

    /// <summary>The rounding of fractional counts may pass their total by this share of it.</summary>
    private double Slack => isPrevious ? 1 + 1e-9 : 1;

    /// <summary>A count that must be there.</summary>
    public double Required(int row, int column) => Number(row, column) is var count && double.IsNaN(count)
        ? throw rows.Fault(row, column, $"it is blank for station {Cells.Show(ids[row])}. Fill it in.")
        : count;

    /// <summary>The votes for each option, or null if all are blank.</summary>
    /// <param name="electorate">The column that bounds their sum, or -1.</param>
    public double[]? Votes(int row, int electorate)
    {
        var given = options.Where(column => column >= 0).ToList();
        if (given.TrueForAll(column => rows.Text(row, column).IsEmpty)) return null;
        if (given.FindIndex(column => rows.Text(row, column).IsEmpty) is >= 0 and var blank)
        {
            throw rows.Fault(
                row,
                given[blank],
                $"it is blank, but station {Cells.Show(ids[row])} has other counts. Write 0 for no votes, or leave "
                + $"all its counts blank {(isPrevious ? "if it is new" : "until it reports")}.");
        }

        var votes = Array.ConvertAll(options, column => column < 0 ? 0 : Number(row, column));
        if (ballots >= 0)
        {
            var (listed, cast) = (votes.Sum(), Required(row, ballots));
            if (listed > cast * Slack) throw TooMany(row, ballots, listed, "ballots");
            votes[^1] += Math.Max(0, cast - listed);
        }

        return electorate >= 0 && votes.Sum() > Required(row, electorate) * Slack
            ? throw TooMany(row, electorate, votes.Sum(), "voters")
            : votes;
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}\.[0-9]{3}$")]
    private static partial Regex Grouped();

    private InputException TooMany(int row, int column, double votes, string what) =>
        rows.Fault(
            row,
            column,
            $"station {Cells.Show(ids[row])} has {Cells.Format(votes)} votes but only {rows.Text(row, column)} "
            + $"{what}. Correct its counts, or leave them blank until they are known.");

    private double Number(int row, int column)
    {
        var count = rows.Number(row, column);
        var text = rows.Text(row, column);
        var isFraction = !double.IsInteger(count) || Grouped().IsMatch(rows.Value(row, column));
        return double.IsNaN(count) || (count is >= 0 and <= Most && (isPrevious || !isFraction))
            ? count
            : throw rows.Fault(
                row,
                column,
                $"{Cells.Show(text)} is no count for station {Cells.Show(ids[row])}. Give a whole number from 0 up, "
                + "with no thousands separator.");
    }
}
