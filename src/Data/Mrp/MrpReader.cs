namespace Krige.Hpc.Data;

/// <summary>Finds which table has each column of a study, and reads them all into <see cref="MrpData"/>.</summary>
internal sealed class MrpReader
{
    private readonly MrpRequest request;
    private readonly CancellationToken cancellation;
    private readonly Formula formula;
    private readonly TermList terms;
    private readonly TableBatch survey;
    private readonly TableBatch? areaTable;
    private readonly TableHeader population;

    /// <summary>The columns that the formula reads of a respondent, and of a respondent's area.</summary>
    private readonly string[] personal, ofArea;

    /// <summary>The --by columns that are a unit's ids, an area's, and counted but not in the formula.</summary>
    private readonly string[] unitIds, areaIds, subgroups;

    private MrpReader(MrpRequest request, CancellationToken cancellation)
    {
        (this.request, this.cancellation, formula) = (request, cancellation, Formula.Parse(request.Formula));
        survey = TextTable.Read(request.Survey, cancellation).Batch;
        areaTable = request.Areas is null ? null : TextTable.Read(request.Areas, cancellation).Batch;
        population = HeaderOf(request.Population);
        TableHeader[] frame = [population, .. request.Counts.Select(HeaderOf)];

        string?[] placing =
            [request.Area, request.Region, request.LookUp?.Key, request.Coordinates?.X, request.Coordinates?.Y];
        survey.Header.Adopt(
            [.. placing.OfType<string>(), .. formula.Outcome.ColumnNames(), .. formula.Predictors.ColumnNames()]);
        terms = new TermList(
            formula,
            [.. survey.Header.Names.Except([.. placing, "", .. formula.Outcome.ColumnNames()]).OfType<string>()]);
        RefuseOwnTerms();

        foreach (var name in AreaModel.Where(name => !InAreaTable(name) && population.Find(name) < 0))
        {
            (areaTable?.Header ?? population).Require(
                name, $"for {(name == request.Region ? "--region" : "--area-predictors")}"
                + (areaTable is null ? ", and no --areas table" : ""));
        }

        bool IsOfArea(string name) =>
            name == request.Area || AreaModel.Contains(name) || (survey.Header.Find(name) < 0 && InAreaTable(name));
        foreach (var name in formula.Predictors.ColumnNames().Where(name => !IsOfArea(name)))
        {
            survey.Header.Require(name, "for the formula");
        }

        var read = terms.Variables.SelectMany(variable => variable.ColumnNames()).Distinct().ToLookup(IsOfArea);
        (personal, ofArea) = ([.. read[false]], [.. read[true]]);

        var by = request.By.SelectMany(parts => parts).Except([request.Area, .. personal]).ToList();
        unitIds = [.. by.Where(name => population.Find(name) >= 0)];
        areaIds = [request.Area, .. by.Except(unitIds).Where(InAreaTable)];
        subgroups = [.. by.Except([.. unitIds, .. areaIds])];
        var stems = frame.SelectMany(table => table.Names).Select(name => name.Split('=')[0].Trim());
        foreach (var name in subgroups.Except(stems)) population.Require(name, "for --by");
    }

    private IEnumerable<string> AreaModel => request.AreaPredictors.Append(request.Region).OfType<string>();

    public static MrpData Read(MrpRequest request, CancellationToken cancellation) =>
        new MrpReader(request, cancellation).Read();

    private static string Rereadable(string path)
    {
        using var file = InputFile.Open(path);
        return file.CanSeek
            ? path
            : throw new InputException($"{path} is a pipe, and is read twice. Save it as a file.");
    }

    private static TableHeader HeaderOf(string path)
    {
        using var reader = TableReader.Open(Rereadable(path));
        return reader.Header;
    }

    private MrpData Read()
    {
        var needed = formula.Outcome.ColumnNames().Union(personal)
            .ToDictionary(name => name, name => survey.Header.Require(name, "for the formula"));
        var rows = new RespondentAreas(request, survey, needed.Values, cancellation);
        var outcome = YesOrNo.Read(formula, survey, rows.Kept);
        var madeFactors = MrpVariables.MadeFactors(terms.Variables);
        LocatedRows.Source SourceOf(string name) => new(survey, needed[name], rows.Kept);
        var recipes =
            Array.ConvertAll(personal, name => ColumnTyping.Infer(name, SourceOf(name), madeFactors.Contains(name)));

        foreach (var recipe in recipes) CodedFactors.Check(terms.Variables, recipe, SourceOf(recipe.Name));
        var outline = new FrameOutline(
            request, [.. recipes.Where(recipe => recipe.Levels.Count > 0).Select(recipe => recipe.Name), .. subgroups],
            AreaModel.Where(name => !InAreaTable(name)), cancellation);
        var areaOfRow = rows.In(outline);
        var areas = new AreaColumns(request, outline, areaTable);
        var areaTerms = areas.Terms().ToList();
        var adjacency = ReadAdjacency(outline.Areas);
        InputColumn[] own =
        [
            .. recipes.Select(recipe => MrpVariables.Widen(
                recipe, SourceOf(recipe.Name), recipe.Levels.Count > 0 ? outline.LevelsOf(recipe.Name) : [],
                request.Population)),
            .. subgroups.Select(name => outline.LevelsOf(name) is [_, ..] levels
                ? new InputColumn(new(name, ColumnRecipe.Text, levels))
                : throw new InputException(
                    $"--by: the population has no values of '{name}'. Add it to {request.Population}.")),
        ];
        PersonColumn[] columns =
        [
            .. own.Select(input => new PersonColumn(input, null)),
            .. ofArea.Select(name => areas.Read(name, madeFactors.Contains(name)))
                .Select(c => new PersonColumn(c.Input, c.Values)),
        ];

        // A subgroup that is not in the formula has no bearing on a respondent, who takes its first level.
        var respondents = new Frame(
            Array.ConvertAll(columns, column => column.OfArea is { } values
                ? Array.ConvertAll(areaOfRow, area => values[area])
                : personal.Contains(column.Input.Name) ? SourceOf(column.Input.Name).Read(column.Input)
                : new double[areaOfRow.Length]),
            areaOfRow.Length);
        var (types, type) = (new TupleIndex(), PoststrataBuilder.NewType(columns.Length));
        var answers = areaOfRow.Select((area, i) =>
        {
            for (var c = 0; c < columns.Length; c++) type[1 + c] = respondents.Columns[c][i];
            return new MrpAnswer(area, types.FindOrAdd(type), outcome.Answers[i]);
        }).ToArray();

        var blocks = new FrameBlocks(request, outline, own, unitIds, cancellation);
        Dictionary<string, Func<int, string>> ids = [];
        foreach (var (i, name) in unitIds.Index()) ids[name] = block => blocks.IdOf(block, i);
        foreach (var (name, texts) in areaIds.Zip(areaIds.Select(areas.Texts)))
        {
            ids[name] = block => texts[blocks.AreaOf(block)];
        }

        var poststrata = new PoststrataBuilder(request, outline.Areas, columns, types).Build(blocks, ids);

        Totals.Check(request.Population, poststrata.Districts.Where(district => district.Level == request.Area));
        var typeFrame = new Frame(
            [.. columns.Select((_, c) => Enumerable.Range(0, types.Count).Select(t => types[t][1 + c]).ToArray())],
            types.Count);
        var formulaTerms = MrpVariables.Terms(
            formula, terms, [.. columns.Select(column => column.Input)], respondents, typeFrame,
            (i, problem) => survey.Fault(rows.Kept[i], problem), request.Population);
        return new()
        {
            Areas = outline.Areas,
            Adjacency = adjacency,
            Terms = [areaTerms[0], .. formulaTerms, .. areaTerms.Skip(1)],
            TypeCount = types.Count,
            Answers = answers,
            Poststrata = poststrata,
            Meaning = outcome.Meaning,
            Places = rows.Places,
            AreaRows = areas.Rows,
            RowsRead = survey.Count,
            Omissions = rows.Omissions,
            Notes = [.. rows.Notes, .. blocks.Notes],
        };
    }

    private bool InAreaTable(string name) => areaTable?.Header.Find(name) >= 0;

    private void RefuseOwnTerms()
    {
        if (!terms.Intercept) throw formula.Fault(formula.Predictors, "MRP always has an intercept. Leave it in.");
        foreach (var variable in terms.Terms.Where(term => term.Length == 1).Select(term => terms.Variables[term[0]]))
        {
            var name = Variable.Label(variable);
            if (name != request.Area && !AreaModel.Contains(name)) continue;
            var option = name == request.Area ? "--area" : name == request.Region ? "--region" : "--area-predictors";
            throw formula.Fault(
                variable, $"{option} gives {name} its effect. Remove this term; for an interaction, write {name}:x.");
        }
    }

    private Adjacency? ReadAdjacency(IReadOnlyList<string> areas) => request.Adjacency switch
    {
        null => null,
        var path when GeoJsonFile.Resembles(Rereadable(path)) => Adjacency.Of(
            Boundaries.Read(path, request.BoundaryId, request.Coordinates?.LonLat, request.Area), areas,
            request.Population),
        var path => Adjacency.Read(path, areas, request.Population, cancellation),
    };
}
