using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Storage;

/// <summary>A fit, read from its folder.</summary>
internal sealed record StoredFit(FitManifest Manifest, Fit Fit, Func<TextTable> ReadSource)
{
    public const string ManifestFile = "fit.json", DrawsFile = "draws.arrow", DataFile = "data.arrow";
    public const string SourceFile = "survey.arrow", SurfaceFile = "surface.arrow", MembersFile = "subsamples.arrow";

    /// <summary>The rough size of a forecast, before its units are known.</summary>
    public double ForecastFlops => Sizing.OfForecast(Fit.Shape(), units: 0, places: 0, held: 0).Flops;

    public static string DesignColumn(string coefficient) => $"design[{coefficient}]";

    public static StoredFit Read(string folder)
    {
        FitManifest manifest = ReadManifest(folder);
        ArrowTable Table(string name)
        {
            string path = Path.Combine(folder, name);
            return File.Exists(path) && Checksum.Of(path) == manifest.Files.GetValueOrDefault(name)
                ? new ArrowTable(path)
                : throw Damaged(path, File.Exists(path)
                    ? $"it is not the file that {ManifestFile} was written with"
                    : "it is missing");
        }

        ArrowTable data = Table(DataFile), draws = Table(DrawsFile), surface = Table(SurfaceFile);
        ArrowTable? members = manifest.Origin.Bootstrap is null ? null : Table(MembersFile);
        if (manifest.Respondents != data.RowCount || manifest.Sampling.Draws != draws.RowCount
            || manifest.Parts.Count != surface.Integers("part").Max()
            || manifest.Sampling.Chains % manifest.Parts.Count != 0)
        {
            throw Damaged(
                Path.Combine(folder, ManifestFile),
                "its counts of respondents, draws, chains and subsamples do not match the other files");
        }

        double[] design = [.. Rows(data, manifest.Coefficients.Select(DesignColumn)).SelectMany(row => row)];
        var respondents = new Respondents(
            manifest.Origin.Survey, manifest.Coefficients, data.Doubles("outcome"),
            new Matrix(data.RowCount, manifest.Coefficients.Count, design),
            new Points(data.Doubles("x"), data.Doubles("y"), data.Doubles("z")), data.Integers("row"));
        ILookup<int, SurfacePoint> points =
            surface.Integers("part").Zip(Rows(surface, ["range", "ratio", "probability"]))
            .ToLookup(each => each.First, each => new SurfacePoint(each.Second[0], each.Second[1], each.Second[2]));
        ILookup<int, int>? membersOf = members?.Integers("part").Zip(members.Integers("respondent"))
            .ToLookup(each => each.First, each => each.Second - 1);
        var fit = new Fit(
            respondents, Covariances.Parse(manifest.Origin.Covariance), manifest.Priors, manifest.Sampling,
            Rows(draws, Draw.Variables(manifest.Coefficients)),
            [.. points.Select(
                part => new FitPart(membersOf?[part.Key].ToArray(), [.. part], manifest.Parts[part.Key - 1].Solver))])
        { Anisotropy = manifest.Anisotropy };
        return new(manifest, fit, () =>
        {
            ArrowTable source = Table(SourceFile);
            return new TextTable(source.Names, [.. source.Names.Select((_, position) => source.Texts(position))]);
        });
    }

    private static FitManifest ReadManifest(string folder)
    {
        string path = Path.Combine(folder, ManifestFile);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"'{folder}' is not a fit: " +
                $"{(Directory.Exists(folder) ? $"it has no {ManifestFile}" : "there is no such folder")}. Give the " +
                "folder that was the --out of a finished krige fit.");
        }

        return FitManifest.Json.Read(path, FitJson.Default.FitManifest, Soundness.Fault);
    }

    private static double[][] Rows(ArrowTable table, IEnumerable<string> names)
    {
        double[][] columns = [.. names.Select(table.Doubles)];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    private static InputException Damaged(string path, string symptom) => FitManifest.Json.Damaged(path, symptom);
}
