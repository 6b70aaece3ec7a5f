using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Validation;

/// <summary>A row of districts.csv. The mean is NaN for a district with no people.</summary>
internal sealed record DistrictEstimate(string Level, string Id, double Mean, double Sd, double Lower, double Upper)
{
    public const string File = "districts.csv";

    /// <summary>Reads any table with a level, a district and a mean. The other columns may be absent.</summary>
    public static DistrictEstimate[] Read(string path, CancellationToken cancellation)
    {
        TableBatch table = TextTable.Read(path, cancellation).Batch;
        const string Purpose = $"of the kind that {File} has";
        int level = table.Header.Require("level", Purpose), id = table.Header.Require("district", Purpose);
        int mean = table.Header.Require("mean", Purpose);
        int[] optional = [table.Header.Find("sd"), table.Header.Find("lower"), table.Header.Find("upper")];
        var rowOf = new Dictionary<(string, string), int>();
        return
        [
            .. Enumerable.Range(0, table.Count).Select(row =>
            {
                string Name(int column) => table.Cell(row, column).Trim() is { IsEmpty: false } text
                    ? Inert.Restored(text.ToString())
                    : throw table.Fault(row, column, "it is blank. Fill it in, or remove the row.");
                double Optional(int i) => optional[i] < 0 ? double.NaN : table.Number(row, optional[i]);
                return rowOf.TryAdd((Name(level), Name(id)), row)
                    ? new DistrictEstimate(
                        Name(level), Name(id), table.Number(row, mean), Optional(0), Optional(1), Optional(2))
                    : throw table.Fault(
                        row, id,
                        $"{Name(level)} {Cells.Show(Name(id))} is also in row " +
                        $"{table.RowNumber(rowOf[(Name(level), Name(id))])}. Keep one estimate for each district.");
            }),
        ];
    }
}
