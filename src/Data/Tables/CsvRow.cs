using System.Text;

namespace Krige.Hpc.Data;

/// <summary>One row of delimited text, cut into cells by the full rules, with the errors that it can have.</summary>
internal sealed class CsvRow(char separator)
{
    private readonly List<Range> cells = [];
    private char[] text = [];
    private int length;
    private int number;

    public int CellCount => cells.Count;

    /// <summary>A cell with its quotes.</summary>
    public ReadOnlySpan<char> this[int column] => text.AsSpan(cells[column]);

    public void Read(ReadOnlySpan<byte> bytes, int rowNumber, Encoding encoding)
    {
        if (text.Length < bytes.Length) text = new char[bytes.Length + 256];
        (length, number) = (encoding.GetChars(bytes, text), rowNumber);
        cells.Clear();
        var (start, quoted) = (0, false);
        for (var i = 0; i < length && cells.Count < TableLimits.Columns; i++)
        {
            quoted ^= text[i] == '"';
            if (quoted || text[i] != separator) continue;
            cells.Add(start..i);
            start = i + 1;
        }

        cells.Add(start..length);
    }

    /// <summary>Reads a line that may be no row of the table, and so has no faults.</summary>
    public RawRow Raw(CsvLine line, Encoding encoding)
    {
        Read(line.Bytes, line.Number, encoding);
        var all = new string[CellCount];
        for (var column = 0; column < all.Length; column++)
        {
            CsvQuoting.TryUnquote(this[column], separator, out var unquoted);
            all[column] = unquoted.Trim().ToString();
        }

        return new(line.Number, all);
    }

    public bool HasStrayQuote() =>
        cells.Exists(cell => !CsvQuoting.IsQuoted(text.AsSpan(cell)) && text.AsSpan(cell).ContainsAny('\r', '\n'))
        || text.AsSpan(0, length).Count('"') % 2 != 0;

    /// <summary>A cell without its quotes.</summary>
    public ReadOnlySpan<char> Checked(int column, TableHeader header)
    {
        var cell = this[column];
        if (cell.ContainsAny('\0', TextEncodings.Undecodable))
        {
            var shown = Cells.Show(cell.ToString().Replace(TextEncodings.Undecodable, '?'));
            throw new InputException($"{header.Locate(number, column)}: {shown} " + (cell.Contains('\0')
                ? "has a zero byte. Remove it; or, if the file is in UTF-16, add --encoding utf-16."
                : $"is not valid UTF-8 text. {TextEncodings.Cure}"));
        }

        return CsvQuoting.TryUnquote(cell, separator, out var unquoted)
            ? unquoted
            : throw new InputException(
                $"{header.Locate(number, column)}: {Cells.Show(cell)} has a stray or unclosed quote. "
                + "Put quotes around the whole cell, and double each quote inside it.");
    }

    public void RequireAllCells(TableHeader header)
    {
        if (CellCount == header.Names.Count) return;

        TableLimits.RequireColumns(header.Path, CellCount);

        // A stray quote or a wrong encoding also changes the count, and is then the better thing to report.
        for (var column = 0; column < CellCount; column++) Checked(column, header);
        var cure = CellCount > header.Names.Count
            ? "Put quotes around cells that hold the separator, such as numbers with a comma. If the names are in "
                + "another row, give --header-row; if the rows start with R's row names, --row-names true."
            : "Give every row all its cells. If the data end above it, give --last-row.";
        throw new InputException(
            $"{header.Path}, row {number}: {Cells.Show(text.AsSpan(0, length))} has "
            + $"{Wording.Count(CellCount, "cell")}, but the header has {header.Names.Count}. {cure}");
    }
}
