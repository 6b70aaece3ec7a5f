using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>How one column writes its numbers. It reads those that fit, and says what it made of them.</summary>
internal sealed partial record ColumnStyle(string Path)
{
    private bool toldComma, toldThousands, toldPercent;

    /// <summary>The decimal mark; null if the file does not show it.</summary>
    public char? Mark { get; init; }

    /// <summary>Whether the user named the mark.</summary>
    public bool IsGiven { get; init; }

    /// <summary>Whether the other mark is taken for a thousands separator, even where a cell has only one.</summary>
    public bool Groups { get; init; }

    public char Unit { get; init; }

    /// <summary>Null unless the user has said.</summary>
    public bool? PercentIsShare { get; init; }

    /// <summary>Whether its 12% is read as 0.12; null if it has no such signs.</summary>
    public bool? ReadsShares => Unit == '%' ? PercentIsShare ?? true : null;

    /// <summary>Whether at least half of the cells are numbers, in any style.</summary>
    public bool HoldsNumbers { get; init; }

    /// <summary>Whether a number in plain form is just that.</summary>
    public bool IsPlain => Mark == '.' && Unit == WrittenNumber.NoUnit;

    /// <summary>Reads the most common cells of a column that has no unit, and leaves the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryQuickly(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return Unit == WrittenNumber.NoUnit && (Mark == '.'
            ? Cells.TryShortDecimal(text, out value)
            : (!text.Contains(',') || (Mark == ',' && toldComma)) && Cells.TryShortDecimal(text, out value, ','));
    }

    /// <summary>A cell's number in plain form; null if it is no number in any style.</summary>
    /// <exception cref="InputException">It is one that is ambiguous, or does not fit the column.</exception>
    public string? Plain(TableBatch batch, int row, int column)
    {
        var text = batch.Text(row, column);
        if (WrittenNumber.Parse(text) is not { } number) return null;

        var (shown, name) = (Cells.Show(text), batch.Header.Names[column]);
        var mark = Mark ?? number.Mark ?? '.';
        var (other, marks) = mark == '.' ? (',', "point") : ('.', "comma");
        if (number.IsAmbiguous && (Mark is null || (text.Contains(other) && !Groups)))
        {
            throw batch.Fault(
                row,
                column,
                $"the {(text.Contains('.') ? "point" : "comma")} in {shown} may mark thousands or decimals. Name the "
                + "decimal mark with --decimal point or --decimal comma, or correct the cell.");
        }

        var plain = (mark == '.' ? number.WithPoint : number.WithComma) ?? throw batch.Fault(
            row,
            column,
            $"{shown} is not a number with a decimal {marks}, which {(IsGiven ? "--decimal names" : "this file has")}. "
            + $"Correct it, or add --decimal '{name}:{(mark == '.' ? "comma" : "point")}' if the whole column is so.");
        var obeysOption = PercentIsShare is not null && number.Unit is '%' or WrittenNumber.NoUnit;
        if (number.Unit != Unit && !obeysOption && double.Parse(plain) != 0)
        {
            throw batch.Fault(
                row,
                column,
                $"{shown} is not a number like the rest of its column, which have "
                + $"{(Unit == WrittenNumber.NoUnit ? "no unit" : $"the sign {Unit}")}. Write them all alike"
                + (number.Unit == '%' || Unit == '%' ? ", or add --percent share or --percent points." : "."));
        }

        if (mark == ',' && text.Contains(',') && !Swap(ref toldComma) && !IsGiven)
        {
            Notes.Tell($"{Path}: the comma is read as the decimal mark (--decimal).");
        }

        if (text.Contains(other) && !Swap(ref toldThousands) && !IsGiven)
        {
            Notes.Tell(
                $"{Path}: in column {Cells.Show(name)}, 1{other}234 is read as 1234, since the decimal mark seems to "
                + $"be the {marks} (--decimal).");
        }

        if (number.Unit != '%' || PercentIsShare == false) return plain;
        if (PercentIsShare is null && !toldPercent)
        {
            // Without the sign, such a column would hold 12, and it may do so in another table.
            if (PercentName().IsMatch(name))
            {
                throw batch.Fault(
                    row,
                    column,
                    $"{shown} may be meant as a share or, by the column's name, in points. Add --percent share to read "
                    + "12% as 0.12, or --percent points to read it as 12.");
            }

            toldPercent = true;
            Notes.Tell($"{Path}: in column {Cells.Show(name)}, 12% is read as 0.12 (--percent).");
        }

        return WrittenNumber.Hundredth(plain);
    }

    [GeneratedRegex("pct|per.?cent|(?<![a-z])perc(?![a-z])|%", RegexOptions.IgnoreCase)]
    private static partial Regex PercentName();

    private static bool Swap(ref bool told) => told || Interlocked.Exchange(ref told, true);
}
