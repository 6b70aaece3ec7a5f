using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>The rows of districts.csv at one level.</summary>
internal sealed record Level(string Name, SavedTable.Row[] Rows)
{
    public Dictionary<string, SavedTable.Row> ById { get; } =
        Rows.DistinctBy(row => row.Text("district")).ToDictionary(row => row.Text("district"));

    public SavedTable.Row[] Estimated { get; } = Array.FindAll(Rows, row => double.IsFinite(row["mean"]));

    /// <summary>The mean over the people of its districts.</summary>
    public double Mean =>
        Estimated.Sum(row => row["population"] * row["mean"]) / Estimated.Sum(row => row["population"]);

    /// <summary>What its boundaries call each district, where they do.</summary>
    public Dictionary<string, string> Names { get; } = [];

    public string Label(string id) => Names.TryGetValue(id, out string? name) ? $"{id} ({name})" : id;

    public Interval IntervalOf(SavedTable.Row row) =>
        new(Label(row.Text("district")), row["mean"], row["lower"], row["upper"]);
}

/// <summary>A forecast: its findings, maps, intervals and table.</summary>
internal static class DistrictPart
{
    /// <param name="interval">Null if the folder does not say, as with the coordinates.</param>
    /// <param name="maps">Draws the levels, in place of kriging's maps.</param>
    public static void Draw(
        SavedResults saved, Page page, string outcome, double? interval, CoordinateColumns? coordinates,
        Action<Section, Level[]>? maps = null)
    {
        SavedTable table = saved.Table(DistrictEstimate.File)!;
        Level[] levels =
            [.. table.Rows.GroupBy(row => row.Text("level")).Select(rows => new Level(rows.Key, [.. rows]))];
        Level[] estimated = Array.FindAll(levels, level => level.Estimated.Length > 0);
        string range = interval is { } share ? $"{Percent(share)} interval" : "interval";
        page.Section("Maps", maps is null
            ? new DistrictMaps(saved, page, estimated, outcome, coordinates).Draw
            : section => maps(section, estimated));
        page.Findings.AddRange(estimated.Select((level, i) => Finding(level, outcome, range, isFirst: i == 0)));
        page.Section("Districts", section =>
        {
            foreach (Level level in estimated)
            {
                section.Figure(
                    $"intervals-{level.Name}", $"Estimates by {level.Name}",
                    $"Each one's mean and {range}. The grey line is the mean over all their people.",
                    IntervalPlot.Ranked(
                        outcome, "Districts", level.Estimated.Select(level.IntervalOf), level.Mean));
            }

            section.Table(TableOf(table, levels));
            section.Text(
                $"lower and upper are the ends of the {range}, and sd is the uncertainty of the mean." +
                (table.Has("within_variance") ? " within_variance is the variance among a district's people." : "") +
                " Districts' errors are correlated, so use krige compare to rank them or test a difference.");
        });
    }

    private static string Finding(Level level, string outcome, string range, bool isFirst)
    {
        SavedTable.Row[] rows = [.. level.Estimated.OrderBy(row => row["mean"])];
        string At(SavedTable.Row row) => $"{Number(row["mean"])} in {level.Name} {level.Label(row.Text("district"))}";
        string what = isFirst ? $"The mean of {outcome}" : $"By {level.Name}, it";
        if (rows is [var only])
        {
            return $"{what} is {At(only)}. Its {range} is from {Number(only["lower"])} to {Number(only["upper"])}.";
        }

        double mean = level.Mean;
        double reach = Samples.Quantile([.. rows.Select(row => (row["upper"] - row["lower"]) / 2).Order()], 0.5);
        return $"{what} runs from {At(rows[0])} to {At(rows[^1])}. A typical {range} is ±{Ticks.Rough(reach)}. Of " +
            $"the {rows.Length:N0} intervals, {rows.Count(row => row["upper"] < mean):N0} lie wholly below the " +
            $"overall mean of {Number(mean)}, and {rows.Count(row => row["lower"] > mean):N0} wholly above.";
    }

    private static Table TableOf(SavedTable saved, Level[] levels)
    {
        string[] numbers = [.. saved.Names.Except(["level", "district", "population"])];
        bool isNamed = levels.Any(level => level.Names.Count > 0);
        return new Table(["level", "district", .. isNamed ? ["name"] : Array.Empty<string>(), .. numbers, "population"])
            .Rows(levels.SelectMany(level => level.Rows, (level, row) => (Level: level, Row: row)), each =>
            [
                each.Level.Name, each.Row.Text("district"),
                .. isNamed ? [each.Level.Names.GetValueOrDefault(each.Row.Text("district"))] : Array.Empty<Cell>(),
                .. numbers.Select(name => (Cell)each.Row[name]), new($"{each.Row["population"]:#,0.##}"),
            ]);
    }
}
