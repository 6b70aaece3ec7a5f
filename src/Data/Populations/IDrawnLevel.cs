namespace Krige.Hpc.Data;

/// <summary>A level of districts whose ids are not a column of the population table.</summary>
internal interface IDrawnLevel
{
    /// <summary>Stands between the ids of a unit that is in several districts. No cell of a table has it.</summary>
    const char And = '\0';

    /// <summary>The file that draws the districts.</summary>
    string FileName { get; }

    /// <summary>Every district, whether or not a unit is in it.</summary>
    IEnumerable<string> Ids { get; }

    /// <summary>The ids of a row with the given coordinates; empty for none. Any thread may ask.</summary>
    string Of(TableBatch batch, int row, double x, double y);

    /// <summary>Once all rows have asked, says which of their keys were mended.</summary>
    void Tell()
    {
    }
}

/// <summary>Districts as polygons, in the population table's own coordinates.</summary>
internal sealed class PolygonLevel(Boundaries boundaries) : IDrawnLevel
{
    [ThreadStatic]
    private static List<int>? found;

    public string FileName => Path.GetFileName(boundaries.Path);

    public IEnumerable<string> Ids => boundaries.Ids;

    public string Of(TableBatch batch, int row, double x, double y)
    {
        boundaries.Locate(x, y, found ??= []);
        return found is [var only]
            ? boundaries.Ids[only]
            : string.Join(IDrawnLevel.And, found.Select(district => boundaries.Ids[district]));
    }
}
