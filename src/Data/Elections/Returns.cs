namespace Krige.Hpc.Data;

/// <summary>Every polling station of an election, and the counts that have come in.</summary>
/// <param name="Votes">For each station, a count for each option; null if it has not reported.</param>
/// <param name="Previous">Likewise, for the previous election; null for a new station.</param>
internal sealed record Returns(
    string Path, string[] Ids, Places Places, double[] Electorate, string[] Options, double[]?[] Votes,
    double[]?[] Previous, double[] PreviousElectorate)
{
    /// <summary>What turnout is called where it is listed after the options.</summary>
    public const string Turnout = "turnout";

    /// <summary>Whether the last option is blank, null and unlisted parties' votes, and so cannot win.</summary>
    public bool HasOther { get; init; }

    /// <summary>Whether the places are on the globe.</summary>
    public bool IsLonLat { get; init; }

    /// <summary>Sorted. Without a column for them there is one, with the empty name.</summary>
    public string[] Constituencies { get; init; } = [""];

    public int[] ConstituencyOf { get; init; } = new int[Ids.Length];

    /// <summary>Of each constituency.</summary>
    public int[]? Seats { get; init; }

    /// <summary>The stations, first to report first.</summary>
    public int[]? Arrival { get; init; }

    /// <summary>How the table was read, where the user may have meant something else.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public int Count => Ids.Length;

    /// <summary>How many of the options, from the first, are parties.</summary>
    public int Parties => Options.Length - (HasOther ? 1 : 0);

    /// <summary>What is forecast: each option's share, and then turnout.</summary>
    public string[] Variables => [.. Options, Turnout];

    public int Reported => Votes.Count(votes => votes is not null);

    /// <summary>The reported stations' share of the electorate.</summary>
    public double Counted => Electorate.Where((_, station) => Votes[station] is not null).Sum() / Electorate.Sum();

    /// <summary>Whether the two differ in nothing but the counts that have come in.</summary>
    public bool HasStationsOf(Returns other) =>
        Ids.SequenceEqual(other.Ids) && ConstituencyOf.SequenceEqual(other.ConstituencyOf)
        && (Seats ?? []).SequenceEqual(other.Seats ?? [])
        && Numbers().Zip(other.Numbers()).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second));

    /// <summary>The same election, had only the stations that pass the test reported.</summary>
    public Returns Only(Func<int, bool> isIn) =>
        this with { Votes = [.. Votes.Select((votes, station) => isIn(station) ? votes : null)] };

    private double[]?[] Numbers() => [Places.X, Places.Y, Places.Z, Electorate, PreviousElectorate, .. Previous];
}
