using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Validation;

/// <summary>One point of a scatter plot: a row of an outside table, and its district's estimate.</summary>
/// <param name="Party">Empty if the row has none.</param>
internal sealed record OutsidePoint(
    string File, string Measure, int Row, string Party, DistrictEstimate District, double Value);

/// <param name="Party">Empty for all rows together.</param>
internal sealed record OutsideLine(string File, string Level, string Measure, string Party, Agreement Agreement);

/// <summary>District estimates against outside measures: Figures 5 to 7 of Gill and Monogan.</summary>
/// <param name="Warnings">What could not be compared.</param>
internal sealed record OutsideComparison(
    IReadOnlyList<OutsideLine> Lines, IReadOnlyList<OutsidePoint> Points, IReadOnlyList<string> Warnings)
{
    public static OutsideComparison Of(IReadOnlyList<DistrictEstimate> estimates, IReadOnlyList<OutsideTable> tables)
    {
        Dictionary<(string Level, string Id), DistrictEstimate> byKey = estimates.ToDictionary(e => (e.Level, e.Id));
        (List<OutsidePoint> points, List<string> warnings) = ([], []);
        foreach (OutsideTable table in tables)
        {
            (string Level, string Id)[] keys = table.Join(byKey.Keys);
            DistrictEstimate?[] districts =
                [.. keys.Select(key => byKey.GetValueOrDefault(key) is { Mean: not double.NaN } known ? known : null)];
            if (keys.Where((_, row) => districts[row] is null).ToArray() is [_, ..] lost)
            {
                warnings.Add(
                    $"{table.Path}: {lost.Length:N0} of {keys.Length:N0} rows are left out, because there is no " +
                    $"estimate for {Wording.List(lost.Distinct().Select(key => $"{key.Level} {key.Id}"))}.");
            }

            string file = Label(table, tables);
            foreach ((string measure, double[] values) in table.Measures)
            {
                int[] rows =
                    [.. Enumerable.Range(0, keys.Length)
                        .Where(row => districts[row] is not null && !double.IsNaN(values[row]))];
                points.AddRange(rows.Select(row =>
                    new OutsidePoint(
                        file, measure, table.RowNumber(row), table.PartyOf(row), districts[row]!, values[row])));
                if (rows is [])
                {
                    warnings.Add($"{table.Path}: '{measure}' is blank for every district that has an estimate.");
                }
            }
        }

        return new(
            [.. points.GroupBy(point => (point.File, point.District.Level, point.Measure)).SelectMany(LinesOf)], points,
            warnings);
    }

    public void Write(Func<string, string> pathOf)
    {
        using var lines = new CsvWriter(
            pathOf("outside_measures.csv"), "file", "level", "measure", "party", "rows", "districts", "correlation",
            "rank_correlation", "intercept", "slope", "slope_se", "slope_se_clustered");
        foreach ((string file, string level, string measure, string party, Agreement a) in Lines)
        {
            lines.Row(
                file, level, measure, party, a.Rows, a.Districts, a.Correlation, a.RankCorrelation, a.Intercept,
                a.Slope, a.SlopeSe, a.ClusteredSe);
        }

        using var scatter = new CsvWriter(
            pathOf("outside_points.csv"), "file", "level", "measure", "party", "row", "district", "mean", "sd", "lower",
            "upper", "value");
        foreach ((string file, string measure, int row, string party, DistrictEstimate d, double value) in Points)
        {
            scatter.Row(file, d.Level, measure, party, row, d.Id, d.Mean, d.Sd, d.Lower, d.Upper, value);
        }
    }

    /// <summary>The shortest end of its path that no other table's has.</summary>
    private static string Label(OutsideTable table, IReadOnlyList<OutsideTable> tables)
    {
        static string[] Parts(OutsideTable each) => Path.GetFullPath(each.Path).Split(Path.DirectorySeparatorChar);
        static string End(OutsideTable each, int parts) => string.Join('/', Parts(each).TakeLast(parts));
        return End(table, Enumerable.Range(1, Parts(table).Length).FirstOrDefault(
            parts =>
                tables.All(other => End(other, parts) != End(table, parts) || Parts(other).SequenceEqual(Parts(table))),
            int.MaxValue));
    }

    private static IEnumerable<OutsideLine> LinesOf(
        IGrouping<(string File, string Level, string Measure), OutsidePoint> all)
    {
        OutsideLine Line(string party, IEnumerable<OutsidePoint> points) => new(
            all.Key.File, all.Key.Level, all.Key.Measure, party,
            Agreement.Of([.. points.Select(point => (point.District.Id, point.District.Mean, point.Value))]));
        return all.Where(point => point.Party != "").GroupBy(point => point.Party)
            .OrderBy(party => party.Key, StringComparer.Ordinal).Select(party => Line(party.Key, party))
            .Prepend(Line("", all));
    }
}
