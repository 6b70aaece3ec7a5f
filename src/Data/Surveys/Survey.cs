namespace Krige.Hpc.Data;

internal sealed record SurveyRequest(
    string Path, string Formula, CoordinateColumns Coordinates, LookUp? LookUp, bool OmitMissing)
{
    public Jitter? Jitter { get; init; }

    /// <summary>The degree of a polynomial in the places that is added to the formula.</summary>
    public int Trend { get; init; }

    /// <summary>Regions whose respondents are set apart, to be relocated.</summary>
    public IReadOnlyList<OutlyingRegion> Outlying { get; init; } = [];
}

/// <summary>The respondents of a region, where they really are.</summary>
/// <param name="Rows">The design matrix, row-major.</param>
internal sealed record OutlyingRows(OutlyingRegion Region, double[] Outcome, double[] Rows, Places Places);

/// <summary>The complete rows of a survey as y, X and places, with X of full rank.</summary>
internal sealed class Survey
{
    private readonly Lazy<TextTable> source;

    private Survey(SurveyRequest request, CancellationToken cancellation)
    {
        var formula = Formula.Parse(request.Formula);
        var table = TextTable.Read(request.Path, cancellation);
        var learner = new DesignLearner(formula, table.Batch.Header, request.Coordinates);
        var rows = new LocatedRows(
            table.Batch, learner.ColumnsRead, request.Coordinates, request.LookUp, request.OmitMissing, cancellation,
            request.Jitter);
        var (recipe, predictors, outcome) = learner.Learn(rows);
        var regions = new Regions(request.Outlying, table.Batch.Header);
        var byRegion = Enumerable.Range(0, outcome.Length).ToLookup(i => regions.Of(table.Batch, rows.Kept[i]));
        int[] Members(int region) => byRegion.Contains(region) ? [.. byRegion[region]] : throw new InputException(
            region < 0
                ? $"{request.Path}: every complete row is in a region to be relocated. Leave some to fit."
                : $"{request.Path}: no complete row has {request.Outlying[region]}, so it cannot be relocated. "
                    + "Spell the value as the file does, with any leading zeros.");

        var main = Members(-1);
        Places = rows.Places.Select(main);
        Design = new(request.Trend == 0
            ? recipe
            : recipe with { Trend = Trend.Around(Places, request.Trend, request.Coordinates.OnSphere) });
        var (all, width) = (Design.Rows(predictors, rows.Fault, rows.Places), Design.ColumnNames.Count);
        double[] RowsOf(int[] members) => members.Length == outcome.Length
            ? all
            : [.. members.SelectMany(i => new ArraySegment<double>(all, i * width, width))];
        (Outcome, Rows) = (Array.ConvertAll(main, i => outcome[i]), RowsOf(main));
        Outlying =
        [
            .. from region in request.Outlying.Index()
               let members = Members(region.Index)
               select new OutlyingRows(
                   region.Item, Array.ConvertAll(members, i => outcome[i]), RowsOf(members),
                   rows.Places.Select(members)),
        ];

        var kept = Array.ConvertAll(main, i => rows.Kept[i]);
        FileRows = Array.ConvertAll(kept, table.Batch.RowNumber);
        RowsRead = table.RowCount;
        Omissions =
        [
            .. rows.Omissions,
            .. Outlying.Select(each => new Omission($"{each.Region} only chooses its new place", each.Outcome.Length)),
        ];
        (UnmatchedKeys, ZctaNote) = (rows.Join?.Unmatched() ?? [], rows.Join?.ZctaNote(rows.Kept));
        source = new Lazy<TextTable>(() => table.Subset(kept));
        if (Obstacle(cancellation) is { } obstacle)
        {
            var without = Outlying.Count > 0 ? "without the regions to be relocated, " : "";
            throw new InputException($"{request.Path}: {without}{obstacle}");
        }
    }

    public Design Design { get; }

    public double[] Outcome { get; }

    /// <summary>The design matrix, row-major.</summary>
    public double[] Rows { get; }

    public Places Places { get; }

    /// <summary>The number by which messages name each kept row.</summary>
    public int[] FileRows { get; }

    public int Count => Outcome.Length;

    public int RowsRead { get; }

    public IReadOnlyList<Omission> Omissions { get; }

    public IReadOnlyList<OutlyingRows> Outlying { get; }

    /// <summary>The keys that the look-up table lacks, and how many rows have each.</summary>
    public IReadOnlyList<KeyValuePair<string, int>> UnmatchedKeys { get; }

    public string? ZctaNote { get; }

    /// <summary>The kept rows, with all the file's columns.</summary>
    public TextTable Source => source.Value;

    public static Survey Read(SurveyRequest request, CancellationToken cancellation) => new(request, cancellation);

    /// <summary>Why no regression can be fitted to these rows, if none can.</summary>
    private string? Obstacle(CancellationToken cancellation)
    {
        var names = Design.ColumnNames;
        if (Count <= names.Count)
        {
            return $"{Wording.Count(Count, "complete row")} (of {RowsRead:N0}) cannot determine "
                + $"{Wording.Count(names.Count, "coefficient")} and a variance. "
                + "Add rows, or use fewer terms or levels.";
        }

        if (Outcome.Min() == Outcome.Max())
        {
            return $"the outcome {Design.OutcomeName} is {Cells.Format(Outcome[0])} in every complete row, "
                + "so there is nothing to explain. Choose another outcome.";
        }

        return Collinearity.Find(Rows, names.Count, cancellation) switch
        {
            null => null,
            (var column, []) =>
                $"the predictor '{names[column]}' is 0 in every complete row, so its coefficient is unknown. "
                + "Remove its term, or merge rare levels.",
            var (column, others) =>
                $"the predictors are collinear: '{names[column]}' is a linear combination of "
                + $"{Wording.List(others.Select(other => names[other]))}. Remove one of their terms; "
                + "or, if the values lie far from 0 for their spread, centre them with scale() or poly().",
        };
    }
}
