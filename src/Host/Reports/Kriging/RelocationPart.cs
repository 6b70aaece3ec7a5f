using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>The search for each outlying region's new place.</summary>
internal static class RelocationPart
{
    public static void Draw(FitManifest fit, string folder, Section section)
    {
        if (fit.Origin.Coordinates.Moves is not [_, ..])
        {
            return;
        }

        var trials = new SavedTable(Path.Combine(folder, RelocationStep.File));
        foreach (var region in trials.Rows.GroupBy(row => row.Text("region")))
        {
            static (double, double) At(SavedTable.Row row) => (row["distance"], row["squared_error"]);
            Chart chart = new Chart(ModelPart.Distance("Distance along the path", fit), "Squared error")
                .Line(region.Select(At), Palette.Grey, thickness: 1);
            void Mark(string title, int colour, double size, Func<SavedTable.Row, bool> which)
            {
                SavedTable.Row[] rows = [.. region.Where(which)];
                chart.Points(
                    rows.Select(At), colour, rows is [] ? null : title,
                    i => $"{Number(rows[i]["squared_error"])} at {Number(rows[i]["distance"])}", size);
            }

            Mark("free", Palette.Blue, 3, row => row["overlaps"] == 0);
            Mark("overlapping", Palette.Orange, 3, row => row["overlaps"] == 1);
            Mark("chosen", Palette.Red, 6, row => row["chosen"] == 1);
            section.Figure(
                $"relocation-{region.Key}", $"Relocating {region.Key}",
                "How badly the rest of the survey predicts the region's respondents at each place. The best that " +
                "overlaps nothing is chosen.", chart.Draw());
        }
    }
}
