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
    private readonly (int Column, string Value)[] tests =
        [.. regions.Select(region => (header.Require(region.Column, $"to find {region} by"), region.Value))];

    /// <summary>The first region that holds the row, or -1.</summary>
    public int Of(TableBatch batch, int row)
    {
        for (var region = 0; region < tests.Length; region++)
        {
            if (batch.Text(row, tests[region].Column).SequenceEqual(tests[region].Value)) return region;
        }

        return -1;
    }
}
