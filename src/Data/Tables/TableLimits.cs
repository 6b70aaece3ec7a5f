namespace Krige.Hpc.Data;

/// <summary>Bounds on a file, far above real use, so that a faulty one is refused before it fills the memory.</summary>
internal static class TableLimits
{
    /// <summary>Stata's largest edition allows 120,000.</summary>
    public const int Columns = 200_000;

    /// <summary>Bytes in a row of text, and characters in a cell of any format.</summary>
    public const int CellLength = 1 << 24;

    /// <summary>Levels of brackets in JSON and TOML. A GeoJSON polygon needs 8.</summary>
    public const int Nesting = 64;

    /// <summary>Archives within archives, of which a workbook is the last.</summary>
    public const int Wrappings = 3;

    /// <summary>Tables shrink 3 to 20 times in gzip or zip, and one repeated row about 1,000 times.</summary>
    public const int TextGrowth = 200;

    /// <summary>Arrow and Parquet keep a constant column in a few bytes.</summary>
    public const int ColumnarGrowth = 2_000;

    /// <summary>Up to this many bytes, a file may grow by any factor.</summary>
    public const int FreelyUnpacked = 1 << 25;

    /// <summary>
    /// The most bytes to hold in one piece. The rest of the memory is for the copy that growing makes, and the job.
    /// </summary>
    public static long Held => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    public static void RequireColumns(string path, long count)
    {
        if (count <= Columns) return;
        throw new InputException(
            $"{path} has over {Columns:N0} columns, which is the limit. Keep the columns that are needed, and check "
            + "that each row ends its line.");
    }

    public static InputException LongCell(string where) =>
        new($"{where}: the cell has over {CellLength:N0} characters, which is the limit. Remove the column.");

    public static void RequireGrowth(string path, double unpacked, long packed, int growth)
    {
        if (unpacked <= FreelyUnpacked || unpacked <= (double)growth * packed) return;
        throw new InputException(
            $"{path} unpacks to over {growth:N0} times its size, which is the limit. If it really holds so much, "
            + "unpack it yourself, or save it as plain CSV.");
    }

    public static void RequireRoom(string path, double bytes)
    {
        if (bytes <= 1 << 20 || bytes <= Held) return;
        throw new InputException(
            $"{path} needs over {Held >> 20:N0} MiB at once, and the limit is a quarter of the job's memory. Give the "
            + "job more memory, or make the file smaller: remove columns, or write shorter batches or row groups.");
    }
}
