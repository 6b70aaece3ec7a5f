namespace Krige.Hpc.Data;

/// <summary>Which columns of a table of polling stations hold what.</summary>
/// <param name="Parties">Their counts of votes.</param>
internal sealed record StationColumns(CoordinateColumns Coordinates, string Electorate, string[] Parties)
{
    /// <summary>Ends the name of each column of the previous election. Null for _prev, if there are any.</summary>
    public string? PreviousSuffix { get; init; }

    /// <summary>All ballots cast. Those for none of the parties go to <see cref="Other"/>.</summary>
    public string? Ballots { get; init; }

    /// <summary>The option for blank, null and unlisted parties' votes. It may be one of the parties.</summary>
    public string Other { get; init; } = "other";

    /// <summary>Together they name a station. Empty to look for such a column.</summary>
    public string[] Id { get; init; } = [];

    public string? Constituency { get; init; }

    /// <summary>The seats of each station's constituency.</summary>
    public string? Seats { get; init; }

    /// <summary>Sorts the stations by their arrival.</summary>
    public string? Order { get; init; }
}
