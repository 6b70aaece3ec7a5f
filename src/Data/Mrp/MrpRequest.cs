namespace Krige.Hpc.Data;

/// <summary>The files and columns of a study by multilevel regression and poststratification.</summary>
/// <param name="Area">The column of area ids, in every table.</param>
internal sealed record MrpRequest(string Survey, string Formula, string Area, string Population)
{
    public string Size { get; init; } = "population";

    /// <summary>Coarser tables, finest first.</summary>
    public IReadOnlyList<string> Counts { get; init; } = [];

    /// <summary>The levels to estimate besides the areas. Each is one column, or several that are crossed.</summary>
    public IReadOnlyList<string[]> By { get; init; } = [];

    /// <summary>A table with a row for each area.</summary>
    public string? Areas { get; init; }

    public IReadOnlyList<string> AreaPredictors { get; init; } = [];

    public string? Region { get; init; }

    /// <summary>A table of pairs, or GeoJSON.</summary>
    public string? Adjacency { get; init; }

    /// <summary>Polygons that give each respondent's area from the <see cref="Coordinates"/>.</summary>
    public string? Boundaries { get; init; }

    /// <summary>The GeoJSON property that holds the area ids.</summary>
    public string? BoundaryId { get; init; }

    /// <summary>How far outside every polygon a respondent may be, and still take the nearest.</summary>
    public double Snap { get; init; }

    public CoordinateColumns? Coordinates { get; init; }

    /// <summary>Holds the coordinates if there are any, and otherwise the area ids.</summary>
    public LookUp? LookUp { get; init; }

    public bool OmitMissing { get; init; } = true;
}
