namespace Krige.Hpc.Data;

/// <summary>One respondent. A type is a combination of the values that the formula reads.</summary>
internal readonly record struct MrpAnswer(int Area, int Type, bool Yes);

/// <summary>A survey and a population, matched by area and by type of person.</summary>
internal sealed record MrpData
{
    public required IReadOnlyList<string> Areas { get; init; }

    /// <summary>Null if the model has no spatial effect.</summary>
    public required Adjacency? Adjacency { get; init; }

    /// <summary>The intercept, then the formula's terms, the area predictors and the region effect.</summary>
    public required IReadOnlyList<MrpTerm> Terms { get; init; }

    public required int TypeCount { get; init; }

    public required IReadOnlyList<MrpAnswer> Answers { get; init; }

    public required Poststrata Poststrata { get; init; }

    /// <summary>What a yes is, as in vote = 1.</summary>
    public string Meaning { get; init; } = "";

    /// <summary>The respondents' places, if the survey has coordinates.</summary>
    public Places? Places { get; init; }

    /// <summary>The table of areas, if there is one, and each area's row in it.</summary>
    public (TableBatch Table, int[] Rows)? AreaRows { get; init; }

    public int RowsRead { get; init; }

    public IReadOnlyList<Omission> Omissions { get; init; } = [];

    /// <summary>Sentences for the user on how respondents were placed, and on where predictors came from.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The same study with only the intercept and the formula's terms.</summary>
    public MrpData WithoutAreas() =>
        this with { Adjacency = null, Terms = [Terms[0], .. Terms.Where(term => !term.ByArea)] };
}
