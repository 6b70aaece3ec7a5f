using System.Text;

namespace Krige.Hpc.Data;

/// <summary>
/// Delimited text. The lines at its top and its end are looked at one by one, for titles and notes. Those between go
/// straight into batches.
/// </summary>
internal sealed class CsvSource : IBatchSource
{
    /// <summary>The top ends here, even if its rows are few. Names are looked for no further down.</summary>
    private const int TopBytes = 1 << 20;

    private readonly string path;
    private readonly TableOptions options;
    private readonly CsvLines lines;
    private readonly CsvDialect dialect;
    private readonly char delimiter;

    /// <summary>Lines that have been cut, and are in no batch yet.</summary>
    private readonly Queue<CsvLine> ahead = [];

    private readonly bool guessesEncoding;
    private readonly int firstRow, lastRow;

    /// <summary>Null while all has been ASCII.</summary>
    private Encoding? encoding;

    private int lastTaken;
    private bool ended;

    public CsvSource(string path, PeekStream content)
    {
        (this.path, options) = (path, TableOptions.Of(path));
        var declared = TextEncodings.Declared(content.Head, options.Encoding, out var mark);
        content.ReadExactly(new byte[mark]);
        (guessesEncoding, encoding) = (declared is null, declared is null ? null : TextEncodings.Utf8Text);
        lines = new CsvLines(
            path,
            declared is null || declared.CodePage == TextEncodings.Utf8Text.CodePage
                ? content
                : Encoding.CreateTranscodingStream(content, declared, TextEncodings.Utf8Text));

        var top = ReadTop(out var stated);
        var topEncoding = EncodingOf([.. top.SelectMany(line => line.Bytes.Append((byte)'\n'))]);
        dialect = CsvDialect.Detect(path, options, [.. top.Take(TableLayout.RowsSeen)], topEncoding, stated);
        (delimiter, firstRow, lastRow) = (dialect.Delimiter, dialect.Layout.FirstRow, options.LastRow ?? int.MaxValue);

        var (row, unnamed) = (new CsvRow(delimiter), new TableHeader(path, []));
        var names = top.Find(line => line.Number == dialect.Layout.Header.Number);
        row.Read(names.Bytes, names.Number, topEncoding);
        TableLimits.RequireColumns(path, row.CellCount);
        dialect.Layout.Tell();
        Header = new(
            path,
            dialect.Complete(path, Enumerable.Range(0, row.CellCount).Select(i => row.Checked(i, unnamed).ToString())));

        var sample = new TextBatch(Header);
        foreach (var line in top.Where(line => IsData(line.Bytes, line.Number)))
        {
            ahead.Enqueue(line);
            if (row.Raw(line, topEncoding) is var raw && raw.Width != dialect.Width) continue;
            foreach (var cell in raw.Cells) sample.Buffer.Add(cell);
            sample.EndRow(line.Number);
        }

        (Header.Style, lastTaken) = (new(Header, sample, delimiter), firstRow - 1);
    }

    public TableHeader Header { get; }

    public TableBatch NewBatch() => new CsvBatch(Header, delimiter);

    public bool Fill(TableBatch batch)
    {
        var rows = (CsvBatch)batch;
        rows.Clear();
        while (!rows.IsFull)
        {
            if (!ended && lines.IsNearEnd) ReadEnd(rows.Count > 0 ? rows.RowNumber(rows.Count - 1) : lastTaken);
            if (ahead.Count > 0 && ahead.Dequeue() is var line) rows.Add(line.Bytes, line.Number);
            else if (ended || lines.RowNumber >= lastRow || !lines.Advance()) break;
            else if (IsData(lines.Row, lines.RowNumber)) rows.Add(lines.Row, lines.RowNumber);
        }

        if (rows.Count == 0) return false;
        (rows.Encoding, lastTaken) = (EncodingOf(rows.Bytes), rows.RowNumber(rows.Count - 1));
        return true;
    }

    public void Dispose() => lines.Dispose();

    private bool IsData(ReadOnlySpan<byte> line, int number) =>
        number >= firstRow && number <= lastRow && !CsvLines.IsBlank(line, delimiter)
        && !(line[0] == '#' && IsComment(line));

    private bool IsComment(ReadOnlySpan<byte> line) =>
        dialect.Layout.HasComments && line is [_] or [_, (byte)' ', ..]
        && line.Count((byte)delimiter) + 1 != dialect.Width;

    private List<CsvLine> ReadTop(out char? stated)
    {
        var (top, bytes) = (new List<CsvLine>(), 0L);
        stated = null;
        while (top.Count < TableBatch.Capacity && (bytes < TopBytes || top.Count < 2) && lines.Advance())
        {
            var line = lines.Row;
            if (lines.RowNumber == 1 && line.Trim((byte)'"') is [_, _, _, _, < 128 and not (byte)'"', ..] hint
                && Ascii.EqualsIgnoreCase(hint[..4], "sep="u8) && !hint[4..].ContainsAnyExcept(hint[4]))
            {
                stated = (char)hint[4];
            }
            else if (!(lines.RowNumber < options.HeaderRow) && !CsvLines.IsBlank(line, ','))
            {
                top.Add(new(line.ToArray(), lines.RowNumber));
                bytes += line.Length;
            }
        }

        return top is [var first, ..] && first.Number == (options.HeaderRow ?? first.Number)
            ? top
            : throw TableLayout.Empty(path, options);
    }

    /// <summary>Takes all the lines that are left, but for any notes.</summary>
    /// <param name="above">The number of the last row that is in a batch.</param>
    private void ReadEnd(int above)
    {
        ended = true;
        List<CsvLine> rest = [.. ahead];
        while (lines.RowNumber < lastRow && lines.Advance())
        {
            if (IsData(lines.Row, lines.RowNumber)) rest.Add(new(lines.Row.ToArray(), lines.RowNumber));
        }

        var (row, last) = (new CsvRow(delimiter), new List<RawRow>());
        foreach (var line in rest.AsEnumerable().Reverse().Take(TableLayout.MostNotes))
        {
            var raw = row.Raw(line, TextEncodings.Guess(line.Bytes) ?? TextEncodings.Utf8Text);

            // Lines within one pair of quotes may be rows that a stray quote has swallowed.
            if (!dialect.Layout.MayEnd(raw, dialect.Width) || row.HasStrayQuote()) break;
            last.Insert(0, raw);
        }

        var sure = rest.Count - last.Count;
        var data = dialect.Layout.DataAmong(last, sure > 0 ? rest[sure - 1].Number : above, dialect.Width);
        ahead.Clear();
        foreach (var line in rest.Take(sure + data)) ahead.Enqueue(line);
    }

    /// <summary>
    /// The first rows that are not ASCII decide. Later ones that are in the other encoding are made undecodable.
    /// </summary>
    private Encoding EncodingOf(ReadOnlySpan<byte> rows)
    {
        if (!guessesEncoding || encoding == TextEncodings.Utf8Text || TextEncodings.Guess(rows) is not { } guess)
        {
            return TextEncodings.Utf8Text;
        }

        if (encoding is null && guess == TextEncodings.Windows) TextEncodings.TellWindows(path, rows);
        return (encoding ??= guess) == guess ? guess : TextEncodings.AsciiText;
    }
}
