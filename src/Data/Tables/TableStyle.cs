namespace Krige.Hpc.Data;

/// <summary>
/// Decides how each column writes its numbers, once it is first read as numbers. So a column of ids or one that is not
/// used is never in doubt. The verdict rests on a fixed sample, and so is the same on any number of threads.
/// </summary>
/// <param name="sample">The first rows, or all; null where a format's first rows cannot be had cheaply.</param>
/// <param name="delimiter">Null unless the table is delimited text.</param>
internal sealed class TableStyle(TableHeader header, TableBatch? sample, char? delimiter)
{
    /// <summary>So many decimals of exactly three places, among whole numbers and no others, are no chance.</summary>
    private const int FewestGrouped = 5;

    private readonly ColumnStyle?[] styles = new ColumnStyle?[header.Names.Count];
    private NumberTally[]? all;

    private bool IsWhole { get; init; }

    public ColumnStyle this[int column] => styles[column] ??= Decide(column);

    /// <summary>The same table's style, as all its rows show it.</summary>
    public TableStyle From(TableBatch rows) => new(header, rows, delimiter) { IsWhole = true };

    private ColumnStyle Decide(int column)
    {
        var (own, name) = (new NumberTally(sample, column), header.Names[column]);
        var style = new ColumnStyle(header.Path)
        {
            HoldsNumbers = own.HoldsNumbers,
            Unit = own.Unit,
            PercentIsShare = header.Options.PercentIsShare.For(name) is [.., var share] ? share : null,
        };
        if (header.Options.DecimalMark.For(name) is [.., var given])
        {
            return style with { Mark = given, IsGiven = true, Groups = true };
        }

        // Among decimals or long bare numbers, one 1,234 is as likely a slip for 1.234.
        var groups = own.Grouped > 0 || own.Points + own.Commas + own.LongWhole == 0;
        var mark = MarkOf(own);

        // Coordinates may have decimal points beside sizes with thousands points. Between commas that is rare.
        var isDoubted = mark == '.' && own.MayGroupByPoints
            && (delimiter == ',' ? own.DoubtfulPoints >= FewestGrouped : own.DoubtfulPoints > 0 || !IsWhole);
        return style with { Mark = isDoubted ? null : mark, Groups = groups };
    }

    private char? MarkOf(NumberTally own)
    {
        if ((own.Points > 0 && own.Points >= own.Commas) || (IsWhole && own.Whole == own.Written)) return '.';

        all ??= [.. Enumerable.Range(0, styles.Length).Select(column => new NumberTally(sample, column))];
        var numeric = Array.FindAll(all, column => column.HoldsNumbers);
        var points = numeric.Any(column => column.Points > column.Commas);
        var commas = numeric.Where(column => column.Commas > column.Points).ToList();

        // Semicolons are used where the comma is the decimal mark, so there it needs no more proof.
        if (delimiter == ';')
        {
            return own.Commas > 0 || (commas.Count > 0 && !points) ? ','
                : points && commas.Count == 0 && own.DoubtfulCommas == 0 ? '.'
                : null;
        }

        // Elsewhere 1,5 may be a slip, or two answers to one question, unless the file has little else.
        var usual = commas.Count > 1 || commas.Any(column => 2 * column.Commas > column.Written);
        if (points) return usual && own.Points + own.Commas == 0 ? null : '.';
        if (usual) return ',';
        if (delimiter is not (null or ',')) return null;

        // Decimals that always have three places would not stand among whole numbers.
        return own.DoubtfulCommas == 0 || (commas.Count == 0 && numeric.Any(c => c.DoubtfulCommas > 0 && c.Whole > 0))
            ? '.'
            : null;
    }
}
