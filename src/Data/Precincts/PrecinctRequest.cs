namespace Krige.Hpc.Data;

/// <summary>A table of precincts or other units, and which of its columns hold what.</summary>
/// <param name="Coordinates">Null if the units need no places.</param>
internal sealed record PrecinctRequest(
    string Path, string Group, string Outcome, string Size, CoordinateColumns? Coordinates)
{
    public LookUp? LookUp { get; init; }

    public bool OmitMissing { get; init; } = true;

    /// <summary>Null for a column named id if that will do, and else the row numbers.</summary>
    public string? Id { get; init; }

    /// <summary>Whether the group and the outcome are counts. Null to tell each from its values.</summary>
    public bool? AreCounts { get; init; }

    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>None; the count of the group's members with the outcome; or the two groups' rates.</summary>
    public IReadOnlyList<string> Truth { get; init; } = [];

    /// <summary>A table of pairs of ids.</summary>
    public string? Adjacency { get; init; }
}
