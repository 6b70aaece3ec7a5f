using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Reports;

internal static class OmittedRows
{
    /// <summary>A sentence if any row was left out, and else none.</summary>
    public static string[] Warning(int rows, IReadOnlyList<Omission> omissions) => omissions is []
        ? []
        :
        [
            $"The results leave out {omissions.Sum(each => each.Rows):N0} of {Wording.Count(rows, "row")}: " +
            $"{string.Join("; ", omissions.Select(each => $"{each.Reason} ({each.Rows:N0})"))}.",
        ];
}
