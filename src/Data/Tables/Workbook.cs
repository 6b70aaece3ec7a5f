using System.IO.Compression;
using ExcelDataReader;

namespace Krige.Hpc.Data;

/// <summary>An Excel workbook, open at the sheet that is meant. A cell is its value, whatever its format.</summary>
internal sealed class Workbook : IDisposable
{
    private const string Format = "Excel";

    private readonly Unpacked file;
    private readonly IExcelDataReader reader;
    private int rowNumber;

    public Workbook(Unpacked file)
    {
        this.file = file;
        if (file.IsWorkbook) Guarded(CheckParts);
        var stream = file.Seekable();
        try
        {
            reader = Guarded(() => Open(stream));
            Guarded(GoToSheet);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The next row that holds anything, and which of its cells are numbers; null at the end.</summary>
    public (RawRow Row, bool[] IsNumber)? Next() => Guarded(() =>
    {
        while (reader.Read())
        {
            rowNumber++;
            var columns = Enumerable.Range(0, reader.FieldCount);
            if (columns.All(column => reader.IsDBNull(column) && reader.GetCellError(column) is null)) continue;
            if (new RawRow(rowNumber, [.. columns.Select(TextOf)]) is not { Filled: > 0 } row) continue;
            return (row, [.. columns.Select(column => reader.GetValue(column) is double or int)]);
        }

        return ((RawRow, bool[])?)null;
    });

    /// <summary>The top cell of some cells below a row that are merged down a column, if there are any.</summary>
    public IEnumerable<(int Row, int Column)> MergedBelow(int row) =>
        from range in reader.MergeCells ?? []
        where range.FromRow >= row && range.ToRow > range.FromRow
        select (range.FromRow + 1, range.FromColumn);

    public void Dispose() => reader.Dispose();

    private T Guarded<T>(Func<T> read) => ColumnarSource.Guarded(file.Path, Format, read);

    private IExcelDataReader Open(Stream stream)
    {
        try
        {
            // This registers the code pages, without which the library's settings cannot even be made.
            var fallback = TextEncodings.Windows;
            return ExcelReaderFactory.CreateReader(stream, new() { FallbackEncoding = fallback });
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException e)
        {
            throw new InputException($"{file.Path} has a password. Save it without one.", e);
        }
    }

    /// <summary>The library checks neither sizes nor checksums, and gives a blank for an unworked formula.</summary>
    private bool CheckParts()
    {
        using var archive = new ZipArchive(file.Seekable());
        var size = archive.Entries.Sum(entry => (double)entry.Length);
        TableLimits.RequireGrowth(file.Path, size, file.PackedLength, TableLimits.TextGrowth);
        var buffer = new byte[1 << 14];
        foreach (var entry in archive.Entries)
        {
            // Shared texts are all held, with two bytes to a character. A sheet's cells are about a quarter of its XML.
            var isTexts = entry.Name.StartsWith("sharedStrings", StringComparison.Ordinal);
            TableLimits.RequireRoom(file.Path, (isTexts ? 2 : 0.25) * entry.Length);
            using var part = InflatedStream.OfEntry(file.Path, entry, () => file.PackedLength);
            for (int kept = 0, count; (count = part.Read(buffer.AsSpan(kept))) > 0;)
            {
                var text = buffer.AsSpan(0, kept + count);
                if (text.IndexOf("</f></c>"u8) >= 0 || text.IndexOf("</f><v /></c>"u8) >= 0)
                {
                    Notes.Warn(
                        $"{file.Path} has formulas that were never worked out, and they are read as missing. Open it "
                        + "in a spreadsheet, and save it again.");
                }

                text[^(kept = Math.Min(text.Length, 16))..].CopyTo(buffer);
            }
        }

        return true;
    }

    private bool GoToSheet()
    {
        var (path, given) = (file.Path, TableOptions.Of(file.Path).Sheet);
        var (names, tables) = (new List<string>(), new List<(int Index, RawRow Header)>());
        do
        {
            names.Add(reader.Name);
            if (given is null && reader.ResultsCount > 1 && reader.VisibleState is null or "visible"
                && TopOfSheet() is { Count: > 1 } top
                && new TableLayout(path, new(), top).Header is { Filled: > 1 } header)
            {
                tables.Add((names.Count - 1, header));
            }
        }
        while (reader.NextResult());

        var listed = $"Its sheets are {Wording.List(names)}.";
        var chosen = given is null ? tables.FirstOrDefault().Index
            : names.FindIndex(name => TableHeader.AreAlike(name, given)) is >= 0 and var named ? named
            : int.TryParse(given, out var number) && number >= 1 && number <= names.Count ? number - 1
            : throw new InputException($"{path} has no sheet {Cells.Show(given)}. {listed}");
        if (tables.Skip(1).Any(other => 2 * other.Header.Cells.Intersect(tables[0].Header.Cells).Count(n => n != "")
            > Math.Max(other.Header.Filled, tables[0].Header.Filled)))
        {
            throw new InputException($"{path} has several sheets with like columns. Name one with --sheet. {listed}");
        }

        if (given is null && (chosen > 0 || tables.Count > 1))
        {
            Notes.Tell($"{path}: of its {names.Count} sheets, {Cells.Show(names[chosen])} is read (--sheet).");
        }

        reader.Reset();
        for (var i = 0; i < chosen; i++) reader.NextResult();
        Start();
        return true;
    }

    private void Start()
    {
        // One cell in the far corner makes a sheet of 17 billion.
        TableLimits.RequireColumns(file.Path, reader.FieldCount);
        TableLimits.RequireGrowth(
            file.Path, (reader.FieldCount + 8.0) * reader.RowCount, file.PackedLength, TableLimits.TextGrowth);
        rowNumber = 0;
    }

    private List<RawRow> TopOfSheet()
    {
        Start();
        List<RawRow> top = [];
        while (top.Count < TableLayout.RowsSeen && Next() is var (row, _)) top.Add(row);
        return top;
    }

    private string TextOf(int column) => reader.GetValue(column) switch
    {
        string { Length: > TableLimits.CellLength } => throw TableLimits.LongCell($"{file.Path}, row {rowNumber}"),
        string text => text.Trim(),
        double number => Padded(Cells.Format(number), column),
        int number => Padded($"{number}", column),
        bool truth => Cells.TruthLabels[truth ? 1 : 0],
        DateTime time => time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss"),
        null => reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            var error => $"#{error}!",
        },
        var other => $"{other}",
    };

    /// <summary>A format such as 00000 is how a sheet keeps the leading zeros of a ZIP code.</summary>
    private string Padded(string number, int column) =>
        reader.GetNumberFormatString(column) is ['0', '0', ..] format
            && !format.AsSpan().ContainsAnyExcept('0') && !number.AsSpan().ContainsAnyExceptInRange('0', '9')
            ? number.PadLeft(format.Length, '0')
            : number;
}
