namespace Krige.Hpc.Data;

/// <summary>What is missing in a column for which the user has added to the usual marks, or taken from them.</summary>
internal sealed class MissingMarks(string[] added, string[] kept)
{
    /// <summary>A code of -99 is also -99.0 and -99,00.</summary>
    private readonly string[] numbers = [.. added.Select(mark => Bare(mark).ToString())];

    /// <inheritdoc cref="Cells.Clean"/>
    public ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        return IsAdded(cell) ? default : Has(kept, cell) ? cell : Cells.Clean(cell);
    }

    public bool IsAdded(ReadOnlySpan<char> cell) => Has(numbers, Bare(cell));

    private static bool Has(string[] marks, ReadOnlySpan<char> cell)
    {
        foreach (var mark in marks)
        {
            if (cell.SequenceEqual(mark)) return true;
        }

        return false;
    }

    /// <summary>Without a decimal mark that only zeros follow. Three might be thousands, and stay.</summary>
    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> text) =>
        text.TrimEnd('0') is [.., >= '0' and <= '9', '.' or ','] and var bare
            && (text.Length - bare.Length != 3 || bare[0] == '-')
            ? bare[..^1]
            : text;
}
