namespace Krige.Hpc.Data;

/// <summary>The rows that have one value in a column, such as state=02.</summary>
internal sealed record OutlyingRegion(string Column, string Value)
{
    public override string ToString() => $"{Column}={Value}";
}

/// <summary>How far a region's places are moved on the plane.</summary>
internal sealed record Move(OutlyingRegion Region, double East, double North);

/// <summary>Tells which of some regions a row of a table is in. Any thread may ask.</summary>
internal sealed class Regions(IEnumerable<OutlyingRegion> regions, TableHeader header)
{
    private readonly (OutlyingRegion Region, int Column, bool Seen)[] all =
        [.. regions.Select(region => (region, header.Require(region.Column, $"to find {region} by"), false))];

    public IEnumerable<OutlyingRegion> Unseen => all.Where(each => !each.Seen).Select(each => each.Region);

    /// <summary>The first region that holds the row, or -1.</summary>
    public int Of(TableBatch batch, int row)
    {
        for (var i = 0; i < all.Length; i++)
        {
            var (value, column) = (all[i].Region.Value, all[i].Column);
            var text = batch.Text(row, column);
            if (text.SequenceEqual(value))
            {
                all[i].Seen = true;
                return i;
            }

            if (!text.IsEmpty && AreAlike(text, value))
            {
                throw batch.Fault(
                    row, column,
                    $"{Cells.Show(text)} would not be relocated as {Cells.Show(value)} is. Spell the two alike.");
            }
        }

        return -1;
    }

    /// <summary>This is asked of every census unit, so plain codes make no new strings.</summary>
    private static bool AreAlike(ReadOnlySpan<char> text, ReadOnlySpan<char> value) =>
        text.ContainsAnyExceptInRange(' ', '~') || value.ContainsAnyExceptInRange(' ', '~') || text.Contains('.')
            ? Spelling.Bare(text) == Spelling.Bare(value)
            : text.TrimStart('0').Equals(value.TrimStart('0'), StringComparison.OrdinalIgnoreCase);
}
