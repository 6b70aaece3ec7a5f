using System.Buffers;

namespace Krige.Hpc.Data;

/// <summary>
/// Writes CSV as the same bytes on every platform: UTF-8, LF, quotes only where they are needed, and no cell that a
/// spreadsheet would run.
/// </summary>
internal sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    private readonly StreamWriter writer;
    private readonly int width;

    public CsvWriter(string path, params IEnumerable<string> header)
    {
        CsvCell[] names = [.. header];
        width = names.Length;
        writer = new StreamWriter(path);
        Row(names);
    }

    public void Row(params ReadOnlySpan<CsvCell> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, width);
        for (var i = 0; i < cells.Length; i++)
        {
            if (i > 0) writer.Write(',');
            var text = Inert.Guarded(cells[i].Text ?? "");
            writer.Write(
                text.AsSpan().ContainsAny(NeedQuotes)
                    ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                    : text);
        }

        writer.Write('\n');
    }

    public void Dispose() => writer.Dispose();
}
