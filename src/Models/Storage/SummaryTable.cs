using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Storage;

/// <summary>summary.csv, and draws as CSV.</summary>
internal static class SummaryTable
{
    public const string File = "summary.csv", DrawsFile = "draws.csv";

    public static IReadOnlyList<string> Columns { get; } =
        ["variable", "mean", "median", "sd", "lower", "upper", "rhat", "ess_bulk", "ess_tail"];

    public static CsvCell[] Cells(VariableSummary row) =>
    [
        row.Variable, row.Estimate.Mean, row.Estimate.Median, row.Estimate.Sd, row.Estimate.Lower, row.Estimate.Upper,
        row.Convergence.Rhat, row.Convergence.BulkEss, row.Convergence.TailEss,
    ];

    public static void Write(string path, IEnumerable<VariableSummary> summary)
    {
        using var table = new CsvWriter(path, Columns);
        summary.ToList().ForEach(row => table.Row(Cells(row)));
    }

    /// <summary>A fit's own, whose means and sds may be better than its draws can give.</summary>
    public static VariableSummary[] Read(string folder, IReadOnlyList<string> variables)
    {
        string path = Path.Combine(folder, File);
        TextTable table = TextTable.Read(path);
        return table.Names.SequenceEqual(Columns) && table.Column(0).SequenceEqual(variables)
            ?
            [
                .. variables.Select((name, row) =>
                {
                    double[] a = [.. Enumerable.Range(1, 8).Select(column => table.Batch.Number(row, column))];
                    return new VariableSummary(name, new(a[0], a[1], a[2], a[3], a[4]), new(a[5], a[6], a[7]));
                }),
            ]
            : throw FitManifest.Json.Damaged(path, "its columns or variables are not the fit's");
    }

    /// <param name="layout">The chain and iteration of each draw, counted from zero.</param>
    public static void WriteDraws(
        string path, IReadOnlyList<string> variables, double[][] draws, (int Chain, int Iteration)[] layout)
    {
        using var table = new CsvWriter(path, [.. variables, ".chain", ".iteration", ".draw"]);
        foreach ((int i, double[] draw) in draws.Index())
        {
            table.Row([.. draw.Select(value => (CsvCell)value), layout[i].Chain + 1, layout[i].Iteration + 1, i + 1]);
        }
    }
}
