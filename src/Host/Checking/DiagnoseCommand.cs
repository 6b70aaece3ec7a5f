using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Checking;

internal static class DiagnoseCommand
{
    private static readonly Setting Source = new(
        "diagnosed", "FIT|DRAWS", "A fit's or a forecast's folder, or any table with a column for each variable.")
    { IsPath = true, IsArgument = true };

    public static Verb Verb { get; } = new(
        "diagnose",
        "Tests draws for convergence: R-hat, effective sizes, Geweke, and Heidelberger and Welch. --out is a folder " +
        "(default: diagnostics).",
        [Source], [.. DiagnoseStep.Options, Known.Out, Known.Threads],
        """
        krige diagnose fit
        krige diagnose draws.csv --geweke-early 0.2 --geweke-late 0.4 --significance 0.01
        krige diagnose districts --variable state --skip 100
        """,
        (settings, session) => LeadOnly.Run(settings, session, "diagnostics", lead =>
        {
            var step = new DiagnoseStep(settings, session.Streams);
            string source = CheckingVerbs.FitIn(settings.Required(Source));
            string file = CheckingVerbs.FileIn(source, "krige fit", StoredFit.DrawsFile, DrawTable.DistrictFile);
            Diagnosis[] result = step.Run(file, File.Exists(Path.Combine(source, StoredFit.MembersFile)), lead.Open());
            lead.Commit(pathOf => DiagnoseStep.Write(result, pathOf));
            step.Print(result);
        }));
}
