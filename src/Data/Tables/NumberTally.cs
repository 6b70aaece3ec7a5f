namespace Krige.Hpc.Data;

/// <summary>How the cells of one column are written, counted by kind. Numbers stored as such show no style.</summary>
internal sealed class NumberTally
{
    private readonly Dictionary<char, int> units = [];

    public NumberTally(TableBatch? rows, int column)
    {
        for (var row = 0; row < rows?.Count; row++)
        {
            var text = rows.Text(row, column);
            if (text.IsEmpty) continue;
            if (rows.IsStoredNumber(row, column)) Stored++;
            else if (!TryCountPlain(text)) Count(text);
        }
    }

    public int Stored { get; }

    /// <summary>Cells that show the point to be the decimal mark, such as 0.5 and 1,234,567.</summary>
    public int Points { get; private set; }

    public int Commas { get; private set; }

    /// <summary>Cells such as 1.234.</summary>
    public int DoubtfulPoints { get; private set; }

    public int DoubtfulCommas { get; private set; }

    /// <summary>Cells that certainly have thousands separators.</summary>
    public int Grouped { get; private set; }

    /// <summary>Cells with no mark, and those among them of four digits or more.</summary>
    public int Whole { get; private set; }

    public int LongWhole { get; private set; }

    public int Texts { get; private set; }

    public int Written => Points + Commas + DoubtfulPoints + DoubtfulCommas + Whole;

    public bool HoldsNumbers => Written + Stored >= Texts;

    /// <summary>The sign that most of the numbers have. A zero is the same in any unit, and may have none.</summary>
    public char Unit =>
        units.FirstOrDefault(unit => 2 * unit.Value > Written + Stored - Zeros, new(WrittenNumber.NoUnit, 0)).Key;

    /// <summary>Whether it could be counts with a point in their thousands, such as 487 and 3.790, so far.</summary>
    public bool MayGroupByPoints => Whole > Zeros && Points + Commas + DoubtfulCommas + Grouped + LongWhole == 0;

    private int Zeros { get; set; }

    /// <summary>Most cells, without the cost of the full rules.</summary>
    private bool TryCountPlain(ReadOnlySpan<char> text)
    {
        if (!Cells.TryShortDecimal(text, out var value)) return false;
        text = text.TrimStart('-');
        if (value == 0) Zeros++;
        var point = text.IndexOf('.');
        if (point < 0) (Whole, LongWhole) = (Whole + 1, LongWhole + (text.Length > 3 ? 1 : 0));
        else if (point is >= 1 and <= 3 && text.Length == point + 4 && text[0] != '0') DoubtfulPoints++;
        else Points++;
        return true;
    }

    private void Count(ReadOnlySpan<char> text)
    {
        if (WrittenNumber.Parse(text) is not { } number)
        {
            Texts++;
            return;
        }

        if (number.Unit != WrittenNumber.NoUnit) units[number.Unit] = units.GetValueOrDefault(number.Unit) + 1;
        if (number.IsGrouped) Grouped++;
        if (number.Mark == '.') Points++;
        else if (number.Mark == ',') Commas++;
        else if (!number.IsAmbiguous) Whole++;
        else if (text.Contains('.')) DoubtfulPoints++;
        else DoubtfulCommas++;
    }
}
