using System.Text.Json;

namespace Krige.Hpc.Data;

/// <summary>A format that stores long runs of rows by column. Its batches are windows on those runs.</summary>
internal abstract class ColumnarSource(Unpacked file, string format) : IBatchSource
{
    private readonly string path = file.Path;
    private SharedColumns? columns;
    private int taken;
    private int rowsBefore;

    public TableHeader Header { get; private set; } = null!;

    /// <summary>Where the file has each column of the header.</summary>
    public int[] Order { get; private set; } = [];

    public virtual double? Progress => null;

    public string Format => format;

    protected int RowsRead => rowsBefore;

    public TableBatch NewBatch() => new ArrowBatch(this);

    public bool Fill(TableBatch batch)
    {
        while (columns is null || taken == columns.Length)
        {
            Interlocked.Exchange(ref columns, null)?.Leave();
            (columns, taken) = (Guarded(NextColumns), 0);
            if (columns is null) return false;
            if (columns.Length < 0) throw Damaged();

            // A constant or empty column can have any length in next to no bytes.
            RequireGrowth(8.0 * ((double)rowsBefore + columns.Length) * Math.Max(1, Order.Length));
        }

        var count = Math.Min(TableBatch.Capacity, columns.Length - taken);
        if (count > int.MaxValue - rowsBefore) throw new InputException($"{path} has over 2 billion rows. Split it.");
        ((ArrowBatch)batch).MoveTo(columns, taken, count, rowsBefore);
        (taken, rowsBefore) = (taken + count, rowsBefore + count);
        return true;
    }

    public static InputException Damaged(string path, string format, Exception? cause = null) =>
        new($"{path}: the {format} data is damaged or cut short. Copy or save it again.", cause);

    /// <summary>The libraries validate little, so damage can surface as an exception of any type.</summary>
    public static T Guarded<T>(string path, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not InputException)
        {
            throw Damaged(path, format, e);
        }
    }

    public InputException Damaged(Exception? cause = null) => Damaged(path, format, cause);

    public virtual void Dispose() => Interlocked.Exchange(ref columns, null)?.Leave();

    /// <summary>Refuses a file that has unpacked to so many bytes, if that is too many for its size.</summary>
    protected void RequireGrowth(double unpacked) =>
        TableLimits.RequireGrowth(path, unpacked, file.PackedLength, TableLimits.ColumnarGrowth);

    /// <summary>Puts the index of a pandas table first, as in its CSV, and with no name if it has none.</summary>
    protected TableHeader Name(string[] names, IReadOnlyDictionary<string, string>? metadata)
    {
        TableLimits.RequireColumns(path, names.Length);
        using var pandas = JsonDocument.Parse(metadata?.GetValueOrDefault("pandas") ?? "{}");
        var index = pandas.RootElement.TryGetProperty("index_columns", out var listed)
            ? listed.EnumerateArray().Select(name => Array.IndexOf(names, name.ToString())).Where(column => column >= 0)
            : [];
        Order = [.. index.Union(Enumerable.Range(0, names.Length))];
        return Header = new(
            path, Order.Select(i => names[i].StartsWith("__index_level_", StringComparison.Ordinal) ? "" : names[i]));
    }

    protected T Guarded<T>(Func<T> read) => Guarded(path, format, read);

    /// <summary>Null at the end of the table.</summary>
    protected abstract SharedColumns? NextColumns();
}
