using Krige.Hpc.Data;
using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Mrp;

/// <summary>The respondents of one type in one area.</summary>
internal readonly record struct SurveyCell(int Area, int Type, int Trials, int Yeses);

/// <summary>A term, and where its numbers are.</summary>
/// <param name="First">Its first coefficient in a draw.</param>
/// <param name="Column">Its first column in the Gaussian block's border, or -1 if it is drawn apart.</param>
/// <param name="Sd">For a pooled term, an index into the model's sds; otherwise -1.</param>
/// <param name="Prior">Of a term that is not pooled.</param>
internal sealed record Effect(MrpTerm Term, int First, int Column, int Sd, Distribution? Prior)
{
    public int Count => Term.Coefficients.Count;

    public int RowOf(SurveyCell cell) => Term.ByArea ? cell.Area : cell.Type;

    /// <summary>Adds the term's part of the linear predictor of its first rows.</summary>
    public void AddTo(Span<double> sums, ReadOnlySpan<double> draw)
    {
        (int[] levels, double[] values) = (Term.Levels, Term.Values);
        for (int row = 0; row < sums.Length; row++)
        {
            sums[row] += values[row] * draw[First + levels[row]];
        }
    }
}

/// <summary>
/// logit Pr(yes) = the terms + a spatial effect + an independent effect. A draw holds the coefficients, the sds, and
/// then each area's spatial effect and each area's independent one, if the model has them.
/// </summary>
internal sealed record MrpModel
{
    public const string SpatialSd = "spatial_sd", IndependentSd = "independent_sd";

    /// <summary>
    /// The border costs the cube of its columns. Pooled terms that would take it past this many are drawn apart,
    /// largest first. That is as exact, and mixes more slowly.
    /// </summary>
    public const int MostColumns = 150;

    /// <summary>Interactions go first, and sooner: they lie within other terms, so they mix well apart.</summary>
    private const int MostWithInteractions = 48;

    public MrpModel(MrpData data, MrpPriors priors, bool independent, int mostColumns = MostColumns)
    {
        Data = data;
        int columns = data.Terms.Sum(term => term.Coefficients.Count);
        HashSet<MrpTerm> apart = [];
        foreach (MrpTerm term in data.Terms.Where(term => term.IsPooled)
            .OrderByDescending(term => (term.IsInteraction, term.Coefficients.Count)))
        {
            if (columns > (term.IsInteraction ? MostWithInteractions : mostColumns))
            {
                apart.Add(term);
                columns -= term.Coefficients.Count;
            }
        }

        // The areas' terms take the first columns.
        List<MrpTerm> border = [.. data.Terms.Except(apart).OrderBy(term => !term.ByArea)];
        List<string> sds = [], names = [];
        List<Effect> effects = [];
        foreach (MrpTerm term in data.Terms)
        {
            int column = apart.Contains(term) ? -1 : border.TakeWhile(t => t != term).Sum(t => t.Coefficients.Count);
            effects.Add(new(
                term, names.Count, column, term.IsPooled ? sds.Count : -1,
                term.IsPooled ? null : priors.OfCoefficient(term)));
            names.AddRange(term.Coefficients.Select(name => $"beta[{name}]"));
            sds.AddRange(term.IsPooled ? [$"sd[{term.Name}]"] : []);
        }

        Graph = data.Adjacency is null ? null : new(data.Adjacency);
        (Effects, Columns, FirstSd) = (effects, columns, names.Count);
        Spatial = Graph is null ? null : Add(SpatialSd);
        Independent = independent ? Add(IndependentSd) : null;
        names.AddRange(sds);
        SpatialEffects = ForEachArea("spatial", Graph is not null);
        IndependentEffects = ForEachArea("independent", independent);
        Variables = names;
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"Two terms of the model are both called {twice}. Remove one.");
        }

        Priors =
        [
            .. effects.Where(effect => effect.Prior is not null).Select(effect => (names[effect.First], effect.Prior!)),
            .. sds.Select(name => (name, priors.OfSd(name))),
        ];
        Sds = [.. sds.Select(name => SdPrior.Of(priors.OfSd(name))!)];
        Cells = Collapse(data.Answers);

        int Add(string sd)
        {
            sds.Add(sd);
            return sds.Count - 1;
        }

        Range ForEachArea(string name, bool present)
        {
            int first = names.Count;
            names.AddRange(present ? data.Areas.Select(id => $"{name}[{id}]") : []);
            return first..names.Count;
        }
    }

    public MrpData Data { get; }

    /// <summary>The intercept is the first.</summary>
    public IReadOnlyList<Effect> Effects { get; }

    public CarGraph? Graph { get; }

    /// <summary>The coefficients in the Gaussian block's border.</summary>
    public int Columns { get; }

    /// <summary>The names of a draw's numbers.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>Of each variable that has one of its own.</summary>
    public IReadOnlyList<(string Name, Distribution Prior)> Priors { get; }

    public IReadOnlyList<SdPrior> Sds { get; }

    /// <summary>Where the sds start in a draw.</summary>
    public int FirstSd { get; }

    /// <summary>The index among the sds of the spatial effect's.</summary>
    public int? Spatial { get; }

    /// <summary>The index among the sds of the independent effect's.</summary>
    public int? Independent { get; }

    public Range SpatialEffects { get; }

    public Range IndependentEffects { get; }

    /// <summary>The answers that are fitted, by area and then by type.</summary>
    public SurveyCell[] Cells { get; private init; }

    public int AreaCount => Data.Areas.Count;

    /// <summary>The same model of other answers.</summary>
    public MrpModel Given(IEnumerable<MrpAnswer> answers) => this with { Cells = Collapse(answers) };

    /// <summary>The two parts of the linear predictor: of each area, and of the first types.</summary>
    public void Predict(ReadOnlySpan<double> draw, Span<double> areas, Span<double> types)
    {
        areas.Clear();
        types.Clear();
        foreach (Effect effect in Effects)
        {
            effect.AddTo(effect.Term.ByArea ? areas : types, draw);
        }

        foreach (Range effects in (ReadOnlySpan<Range>)[SpatialEffects, IndependentEffects])
        {
            Vectors.AddScaled(areas[..draw[effects].Length], 1, draw[effects]);
        }
    }

    private static SurveyCell[] Collapse(IEnumerable<MrpAnswer> answers) =>
    [
        .. answers.GroupBy(answer => (answer.Area, answer.Type)).OrderBy(cell => cell.Key)
            .Select(cell => new SurveyCell(cell.Key.Area, cell.Key.Type, cell.Count(), cell.Count(each => each.Yes))),
    ];
}
