using Krige.Hpc.Host.Ecological;
using Krige.Hpc.Models.Numerics;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Ecological;

/// <summary>What is saved of each unit. Every table has the units in one order.</summary>
internal sealed class SavedUnits(SavedResults saved, Page page, LastRun run)
{
    /// <summary>A plot of more marks than this is no clearer, and only larger.</summary>
    private const int MostPlotted = 1200;

    private RowMap?[]? maps;

    public SavedTable Lines => field ??= saved.Table("tomography.csv")!;

    public Row[] Residuals => field ??= saved.Table("residuals.csv")?.Rows ?? [];

    public string[] Ids => field ??= Lines.Texts("id");

    /// <summary>The local estimates.</summary>
    public ILookup<(string Method, string Group), Row> Rates => field ??=
        (saved.Table("units.csv")?.Rows ?? []).ToLookup(row => (row.Text("method"), row.Text("group")));

    public bool HasPlaces => !double.IsNaN(Lines.Rows[0]["east"]);

    /// <summary>Null, which the page is told of, if there are neither places nor boundaries.</summary>
    public RowMap? Map => (maps ??= [MapOrGap()])[0];

    /// <summary>The units that a scatterplot shows.</summary>
    public int[] Plotted => field ??= Samples.Spaced(Ids.Length, MostPlotted);

    /// <summary>For the caption of a scatterplot.</summary>
    public string Thinning => Plotted.Length == Ids.Length
        ? ""
        : $" It shows {Plotted.Length:N0} of the {Ids.Length:N0} units, evenly spaced in the table.";

    /// <summary>A group's bounds over all its members.</summary>
    public (double Lower, double Upper) Bounds(string group)
    {
        double Members(Row row) => row["size"] * (group == "b" ? row["group_share"] : 1 - row["group_share"]);
        Row[] rows = Array.FindAll(Lines.Rows, row => Members(row) > 0);
        double Mean(string column) => rows.Sum(row => Members(row) * row[column]) / rows.Sum(Members);
        return (Mean($"lower_{group}"), Mean($"upper_{group}"));
    }

    public void Export()
    {
        (string Name, Row[] Rows)[] rates =
            [.. Rates.Select(same => ($"{same.Key.Method}_{same.Key.Group}".Replace('-', '_'), same.ToArray()))];
        static IEnumerable<(string, object?)> Numbers(Row row, params IEnumerable<string> columns) =>
            columns.Select(name => (name, (object?)row[name]));
        Map?.Export(page, unit =>
        [
            .. Numbers(Lines.Rows[unit], Lines.Names.Except(["id", "east", "north"])),
            .. Residuals is [] ? [] : Numbers(Residuals[unit], "residual", "local_g", "spatial_term"),
            .. rates.SelectMany(IEnumerable<(string, object?)> (each) =>
                [(each.Name, each.Rows[unit]["estimate"]), ($"{each.Name}_sd", each.Rows[unit]["sd"])]),
        ]);
    }

    private RowMap? MapOrGap()
    {
        var units = new MappedRows("unit", Ids)
        {
            Places = HasPlaces ? [.. Lines.Rows.Select(row => (row["east"], row["north"]))] : [],
            LonLat = run.LonLat,
            IdColumn = run.Text(EcologicalSettings.Id) ?? "id",
        };
        RowMap? map = RowMap.OfEach(saved, page, units)[0];
        if (map is null)
        {
            page.CannotShow(
                "Maps, since the units have no places. Give krige report their boundaries with --map, or run again " +
                "with --coords or --lonlat.");
        }

        return map;
    }
}
