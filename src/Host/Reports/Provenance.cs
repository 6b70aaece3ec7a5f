using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;

namespace Krige.Hpc.Host.Reports;

/// <summary>The last section of every report.</summary>
internal static class Provenance
{
    public static void Draw(SavedResults saved, Page page) => page.Section("How it was made", section =>
    {
        if (saved.Record is not { } record)
        {
            page.CannotShow(
                $"The options, checksums and times of the run, since the folder has no {RunRecord.File} to read.");
            section.Facts([.. page.Made, ("Drawn by", Cli.Version)]);
            return;
        }

        section.Facts([.. Facts(record, page.Made), ("Drawn by", record.Program == Cli.Version ? "" : Cli.Version)]);
        Details(record, section);
        foreach (RunRecord earlier in (record.Earlier ?? []).Concat(page.Sources))
        {
            section.Folded($"Earlier: krige {string.Concat(earlier.Command.Take(1))}", inner =>
            {
                inner.Facts([.. Facts(earlier, []), .. earlier.Warnings.Select(warning => ("Warning", warning))]);
                Details(earlier, inner);
            });
        }
    });

    private static (string, string)[] Facts(RunRecord record, IEnumerable<(string, string)> more)
    {
        static string Time(double seconds) => ProgressLog.Duration(TimeSpan.FromSeconds(seconds));
        (string Name, string Value)[] own = [.. more];
        (string Name, string Value)[] recorded =
        [
            ("Seed", $"{record.Seed}"), ("Solver", record.Solver ?? ""),
            .. (record.Accuracy ?? []).Select(sentence => ("Measured error", sentence)),
        ];
        return
        [
            ("Command", Shell.Line(["krige", .. record.Command])), ("Version", record.Program),
            ("Started", $"{record.Started.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC"), .. own,
            .. recorded.Where(fact => own.All(other => other.Name != fact.Name)),
            ("Device", record.Device ?? ""),
            ("Processes", $"{record.Ranks}, with {Wording.Count(record.Threads, "thread")}" +
                (record.Ranks > 1 ? " on the lead" : "")),
            ("Time", $"{Time(record.Seconds)} by the clock" + (record.Times.Count == 0
                ? ""
                : $": {string.Join(", ", record.Times.Select(each => $"{each.Step} {Time(each.Seconds)}"))}")),
        ];
    }

    private static void Details(RunRecord record, Section section)
    {
        section.Folded("Options", inner =>
            inner.Facts([.. record.Options.SelectMany(option => option.Value.Select(value => (option.Key, value)))]));
        section.Folded("Inputs and their checksums", inner => inner.Facts(
            [.. record.Inputs.Select(input => (input.Option, $"{input.Path}\n{input.Checksum ?? "no checksum"}"))]));
        if (record.Notes.Count > 0)
        {
            section.Folded("What the run noted", inner => inner.Code(string.Join('\n', record.Notes)));
        }
    }
}
