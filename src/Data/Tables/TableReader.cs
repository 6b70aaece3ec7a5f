namespace Krige.Hpc.Data;

/// <summary>Streams any table in batches. The format is told from the content, never from the file's name.</summary>
internal sealed class TableReader : IDisposable
{
    private readonly Unpacked file;
    private readonly IBatchSource source;
    private long batches;

    private TableReader(Unpacked file, IBatchSource source) => (this.file, this.source) = (file, source);

    /// <summary>Only these tell a table from the other files of a zip archive.</summary>
    public static string[] Endings { get; } =
        [".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xls", ".dta", ".parquet", ".arrow", ".feather", ".gz"];

    public TableHeader Header => source.Header;

    /// <summary>How much of the file has been read, from 0 to 1; always 0 for a pipe.</summary>
    private double Progress => source.Progress ?? file.Progress;

    public static TableReader Open(string path)
    {
        var file = Unpacked.Open(path, Endings);
        try
        {
            return new TableReader(file, Unpacked.Guarded(path, () => OpenFormat(file)));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The rows, of which there must be some. A batch is valid until the next is asked for.</summary>
    public IEnumerable<TableBatch> Batches(CancellationToken cancellation)
    {
        for (var batch = source.NewBatch(); Fill(batch); batch.Release())
        {
            batch.Decode();
            cancellation.ThrowIfCancellationRequested();
            yield return batch;
        }
    }

    /// <summary>Streams the rows, of which there must be some, through a <see cref="Pipeline"/>.</summary>
    /// <param name="steps">
    /// Is called for each of the few batches that are in use at once, and gives what to do whenever that batch has new
    /// rows: first side by side with other batches, and then in file order.
    /// </param>
    /// <param name="progress">Is told the fraction done, by one thread at a time.</param>
    public void Read(
        int threads,
        Func<TableBatch, (Action? Work, Action Finish)> steps,
        Action<double>? progress,
        CancellationToken cancellation)
    {
        // Asking a file for its length is a system call, so progress is told only about every 30,000 rows.
        const int BatchesPerReport = 64;

        Pipeline.Run(
            threads,
            create: () =>
            {
                var batch = source.NewBatch();
                return new Room(batch, steps(batch));
            },
            take: room =>
            {
                var more = Fill(room.Batch);
                if (batches % BatchesPerReport == 1) progress?.Invoke(Progress);
                return more;
            },
            work: room =>
            {
                room.Batch.Decode();
                room.Steps.Work?.Invoke();
            },
            finish: room =>
            {
                room.Steps.Finish();
                room.Batch.Release();
            },
            cancellation);
    }

    public void Dispose()
    {
        source.Dispose();
        file.Dispose();
    }

    private bool Fill(TableBatch batch)
    {
        if (Unpacked.Guarded(Header.Path, () => source.Fill(batch)))
        {
            batches++;
            return true;
        }

        return batches > 0
            ? false
            : throw new InputException($"{Header.Path} has column names but no rows. Check that it is whole.");
    }

    private static IBatchSource OpenFormat(Unpacked file)
    {
        var head = file.Content.Head;
        if (file.IsWorkbook || head is [0xD0, 0xCF, 0x11, 0xE0, ..]) return new SheetSource(file);
        if (head.StartsWith("ARROW1\0\0"u8)) return new ArrowSource(file, isStream: false);
        if (head is [0xFF, 0xFF, 0xFF, 0xFF, ..]) return new ArrowSource(file, isStream: true);
        if (head.StartsWith("PAR1\u0015"u8)) return new ParquetSource(file);
        if (DtaLayout.Starts(head)) return new DtaSource(file);
        return UnreadFormat(head) is { } format
            ? throw new InputException(
                $"{file.Path} is {format}, which cannot be read. Save the table as CSV, xlsx, dta, Arrow or Parquet.")
            : new CsvSource(file.Path, file.Content);
    }

    private static string? UnreadFormat(ReadOnlySpan<byte> head) => head switch
    {
        _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => "an SPSS file",
        _ when head.StartsWith("X\n\0"u8) || head.StartsWith("RDX"u8) && head is [_, _, _, _, 10, ..] => "an R object",
        _ when head.StartsWith("FEA1\0"u8) => "in Feather's first version",
        _ when head.StartsWith("%PDF-"u8) => "a PDF document",
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, ..] => "a SAS file",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] or [0xFD, 0x37, 0x7A, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [0x37, 0x7A, 0xBC, 0xAF, ..] => "packed with bzip2, xz, Zstandard or 7-Zip",
        _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head[..257].Contains((byte)0) =>
            "a tar archive",
        _ => null,
    };

    private sealed record Room(TableBatch Batch, (Action? Work, Action Finish) Steps);
}
