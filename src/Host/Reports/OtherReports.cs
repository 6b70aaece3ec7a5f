using Krige.Hpc.Host.Reports.Ecological;
using Krige.Hpc.Host.Reports.Election;
using Krige.Hpc.Host.Reports.Mrp;

namespace Krige.Hpc.Host.Reports;

/// <summary>The reports of the systems beside kriging.</summary>
internal static class OtherReports
{
    public static ReportKind[] All =>
        [ElectionReport.Kind, EcologicalReport.Kind, ExperimentReport.Kind, MrpReport.Kind];
}
