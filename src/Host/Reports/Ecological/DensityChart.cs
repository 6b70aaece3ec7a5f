using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Ecological;

namespace Krige.Hpc.Host.Reports.Ecological;

internal static class DensityChart
{
    /// <summary>A line for each method, which is dashed if the method has no spatial part.</summary>
    /// <param name="rows">Of a densities.csv.</param>
    public static Chart Of(IEnumerable<SavedTable.Row> rows, string group) =>
        rows.Where(row => row.Text("group") == group).GroupBy(row => row.Text("method")).Aggregate(
            new Chart($"Estimated rate in group {group}", "Density").Within(bottom: 0),
            (chart, line) => chart.Line(
                line.Select(row => (row["rate"], row["density"])), ColourOf(line.Key), line.Key,
                dashed: !Methods.NeedsPlaces(line.Key)));

    private static int ColourOf(string method) => method switch
    {
        Methods.King or Methods.GwKing => Palette.Blue,
        Methods.SpatialLogit => Palette.Black,
        _ => Palette.Orange,
    };
}
