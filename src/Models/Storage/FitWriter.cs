using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using static Krige.Hpc.Models.Storage.ArrowTable;

namespace Krige.Hpc.Models.Storage;

/// <summary>Writes a fit folder, which needs no other file. docs/outputs.md describes it.</summary>
internal static class FitWriter
{
    /// <param name="source">The respondents' rows as the survey file has them.</param>
    /// <param name="pathOf">Where to write a file of the given name.</param>
    /// <param name="exportsDraws">Whether the draws are also written as CSV.</param>
    public static FitManifest Write(
        FitResult result, FitOrigin origin, TextTable source, Func<string, string> pathOf, bool exportsDraws = false)
    {
        Fit fit = result.Fit;
        Respondents data = fit.Respondents;
        var files = new List<string>();
        string Stored(string name)
        {
            files.Add(name);
            return pathOf(name);
        }

        WriteDraws(
            Stored(StoredFit.DrawsFile),
            fit.Variables.Select((name, variable) => Column(name, Array.ConvertAll(fit.Draws, draw => draw[variable]))),
            fit.Sampling.Layout());
        ArrowTable.Write(Stored(StoredFit.DataFile),
        [
            Column("row", data.FileRows), Column("outcome", data.Outcome),
            Column("x", data.Places.X), Column("y", data.Places.Y), Column("z", data.Places.Z),
            .. data.Coefficients.Select((name, j) =>
                Column(
                    StoredFit.DesignColumn(name),
                    Enumerable.Range(0, data.Count).Select(i => data.Design[i, j]).ToArray())),
        ]);
        ArrowTable.Write(
            Stored(StoredFit.SourceFile), [.. source.Names.Select((name, j) => Column(name, source.Column(j)))]);
        SurfacePoint[] surface = [.. fit.Parts.SelectMany(part => part.Surface)];
        int[] partOfPoint = [.. fit.Parts.SelectMany((part, i) => part.Surface.Select(_ => i + 1))];
        ArrowTable.Write(
            Stored(StoredFit.SurfaceFile), Column("part", partOfPoint),
            Column("range", Array.ConvertAll(surface, point => point.Range)),
            Column("ratio", Array.ConvertAll(surface, point => point.Ratio)),
            Column("probability", Array.ConvertAll(surface, point => point.Probability)));
        using (var table = new CsvWriter(pathOf("surface.csv"), "range", "ratio", "probability"))
        {
            Array.ForEach(surface, point => table.Row(point.Range, point.Ratio, point.Probability / fit.Parts.Count));
        }

        SummaryTable.Write(pathOf(SummaryTable.File), result.Summary);
        if (exportsDraws)
        {
            SummaryTable.WriteDraws(pathOf(SummaryTable.DrawsFile), fit.Variables, fit.Draws, fit.Sampling.Layout());
        }

        if (origin.Bootstrap is not null)
        {
            ArrowTable.Write(
                Stored(StoredFit.MembersFile),
                Column("part", fit.Parts.SelectMany((part, i) => part.Members!.Select(_ => i + 1))),
                Column("respondent", fit.Parts.SelectMany(part => part.Members!.Select(member => member + 1))));
            using var table = new CsvWriter(pathOf("subsamples.csv"), ["subsample", "respondents", .. SummaryTable.Columns]);
            foreach ((int i, PartReport report) in result.Reports.Index())
            {
                report.Summary.ToList().ForEach(row => table.Row([i + 1, fit.Parts[i].Members!.Length, .. SummaryTable.Cells(row)]));
            }
        }

        FitManifest manifest = FitManifest.Of(result, origin) with
        {
            Files = files.ToDictionary(name => name, name => Checksum.Of(pathOf(name))),
        };
        JsonFormat.Write(pathOf(StoredFit.ManifestFile), manifest, FitJson.Default.FitManifest);
        return manifest;
    }
}
