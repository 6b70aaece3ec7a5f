using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Comparing;
using Krige.Hpc.Models.Diagnostics;

namespace Krige.Hpc.Host.Checking;

internal static class CompareCommand
{
    private static readonly Setting
        Source = new("compared", "DISTRICTS", $"A forecast's folder, or its {DrawTable.DistrictFile}.")
        { IsPath = true, IsArgument = true },
        Interval = Known.Interval with { Help = "The probability of an interval. Default: 0.9." };

    public static Verb Verb { get; } = new(
        "compare",
        "From the joint draws of districts: differences, ranks, and the chance of passing a threshold. --out is a " +
        "folder (default: comparison).",
        [Source], [.. CompareStep.Options, Interval, Known.Out, Known.Threads],
        """
        krige compare districts --top 10
        krige compare districts --difference 'cd[0101],cd[0102]' --difference state
        krige compare districts --above 3 --above 3.25
        """,
        (settings, session) => LeadOnly.Run(settings, session, "comparison", lead =>
        {
            string source = settings.Required(Source);
            var step = new CompareStep(settings, session.Streams, settings.Share(Interval) ?? 0.9);
            string file = CheckingVerbs.FileIn(source, "krige forecast", DrawTable.DistrictFile);
            Comparison result = step.Run(DrawTable.Read(file, [], session.Cancellation), lead.Open());
            lead.Commit(result.Write);
            step.Print(result);
        }));
}
