namespace Krige.Hpc.Host.Terminal;

/// <summary>Small tables for people to read. The files have every digit.</summary>
internal static class TextColumns
{
    /// <summary>The first columns are aligned left, and the rest right.</summary>
    public static void Write(TextWriter writer, IReadOnlyList<string[]> rows, int leftAligned = 1)
    {
        rows = [.. rows.Select(row => Array.ConvertAll(row, cell => cell.ReplaceLineEndings(" ").Replace('\t', ' ')))];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            writer.WriteLine(
                string.Join(
                    "  ", row.Select((cell, i) => i < leftAligned ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])))
                        .TrimEnd());
        }
    }

    /// <summary>Four significant digits, or blank for NaN.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        double.NaN => "",
        0 => "0",
        >= 1e-4 and < 1e9 and var size => value.ToString($"F{Math.Max(0, 3 - (int)Math.Floor(Math.Log10(size)))}"),
        _ => value.ToString("0.000e0"),
    };

    public static string Fixed(double value, int decimals) => double.IsNaN(value) ? "" : value.ToString($"F{decimals}");

    /// <summary>A share in a sentence, always to a tenth of a point.</summary>
    public static string Said(double share) => $"{100 * share:F1}%";

    public static string Percent(double share) => $"{100 * share:0.#}%";
}
