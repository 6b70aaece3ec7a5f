namespace Krige.Hpc.Data;

/// <summary>Columns with one value for each area: from the table of areas, or else from the population table.</summary>
internal sealed class AreaColumns
{
    private readonly MrpRequest request;
    private readonly FrameOutline outline;
    private readonly TableBatch? table;
    private readonly int[] rowOfArea = [];

    /// <param name="table">The table of areas, if there is one. It may have more areas than the population.</param>
    public AreaColumns(MrpRequest request, FrameOutline outline, TableBatch? table)
    {
        (this.request, this.outline, this.table) = (request, outline, table);
        if (table is null) return;

        var keys = new RowKeys(table.Header.Require(request.Area, "for the areas (--area)"));
        keys.Add(table);
        rowOfArea =
            new KeyJoin(keys.Index, request.Population, request.Area, table.Header.FileName).FindAll(outline.Areas);
        if (outline.Areas.Where((_, area) => rowOfArea[area] < 0).ToList() is [_, ..] lacking)
        {
            throw new InputException(
                $"{table.Header.Path} has no row for the {request.Area} {Wording.List(lacking)} of "
                + $"{request.Population}. Add a row for each area, and spell the ids alike.");
        }
    }

    public (TableBatch, int[])? Rows => table is null ? null : (table, rowOfArea);

    /// <summary>The intercept, the area predictors and the region effect.</summary>
    public IEnumerable<MrpTerm> Terms()
    {
        var ones = Enumerable.Repeat(1.0, outline.Areas.Count).ToArray();
        yield return MrpTerm.Unpooled(MrpTerm.Intercept, byArea: true, ones);
        foreach (var name in request.AreaPredictors)
        {
            yield return MrpTerm.Unpooled(
                name, byArea: true, SourceOf(name).Read(new(new(name, ColumnRecipe.Number, []))));
        }

        if (request.Region is { } region)
        {
            var (input, values) = Read(region, madeFactor: true);
            yield return new(
                region, MrpTermKind.Pooled, ByArea: true, [.. input.Recipe.Levels.Select(level => $"{region}={level}")],
                Array.ConvertAll(values, value => (int)value), ones);
        }
    }

    /// <summary>A column, and its value in each area as a <see cref="Frame"/> holds it. Ids are text.</summary>
    public (InputColumn Input, double[] Values) Read(string name, bool madeFactor)
    {
        var source = SourceOf(name);
        var input = new InputColumn(name == request.Area || name == request.Region
            ? new(name, ColumnRecipe.Text, Levels.Sorted(Texts(name)))
            : ColumnTyping.Infer(name, source, madeFactor));
        if (name == request.Region && Lookalikes.Find(input.Recipe.Levels) is var (first, second))
        {
            throw source.Table.Fault(
                source.Rows[Array.IndexOf(Texts(name), second)], source.Column,
                $"{Cells.Show(second)} seems to be the region {Cells.Show(first)}. Spell them alike.");
        }

        return (input, source.Read(input));
    }

    /// <summary>Each area's cell, which is empty if it is missing.</summary>
    public string[] Texts(string name)
    {
        if (name == request.Area) return [.. outline.Areas];
        var (from, column, rows) = Find(name);
        return NameIndex.Unified(from, column, rows);
    }

    private LocatedRows.Source Find(string name) =>
        table?.Header.Find(name) is >= 0 and var column ? new(table, column, rowOfArea) : outline.SourceOf(name);

    private LocatedRows.Source SourceOf(string name)
    {
        var source = Find(name);
        return Array.FindIndex(source.Rows, row => source.Table.Text(row, source.Column).IsEmpty) is >= 0 and var area
            ? throw source.Table.Fault(
                source.Rows[area], source.Column,
                $"the value for area {Cells.Show(outline.Areas[area])} is missing. Fill it in: every area needs one.")
            : source;
    }
}
