using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host.Commands;

internal static class ExportCommand
{
    private static readonly Setting Table =
        new("table", "TABLE", "Any table that krige reads.") { IsPath = true, IsArgument = true };

    public static Verb Verb { get; } = new(
        "export", "Writes a table, such as Arrow draws, as plain CSV. --out is a file (default: export.csv).",
        [Table], [Known.Out],
        "krige export districts/district_draws.arrow --out draws.csv",
        (settings, session) => session.OnLead(() => Run(settings, session)));

    private static void Run(Settings settings, Session session)
    {
        string source = settings.Required(Table), target = settings.Text(Known.Out) ?? "export.csv";
        if (Path.GetFullPath(source) == Path.GetFullPath(target))
        {
            throw new InputException($"The export would replace {source} itself. Choose another --out.");
        }

        using StagedOutput output = StagedOutput.File(target);
        using (var reader = TableReader.Open(source))
        using (var writer = new CsvWriter(output.StagingPath, reader.Header.Names))
        {
            var cells = new CsvCell[reader.Header.Names.Count];
            foreach (TableBatch batch in reader.Batches(session.Cancellation))
            {
                for (int row = 0; row < batch.Count; row++)
                {
                    for (int column = 0; column < cells.Length; column++)
                    {
                        cells[column] = batch.Text(row, column).ToString();
                    }

                    writer.Row(cells);
                }
            }
        }

        output.Commit();
        session.NoteWritten(target);
    }
}
