using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;

namespace Krige.Hpc.Host.Reports;

/// <summary>A file or folder that a run read.</summary>
/// <param name="Option">The name of the option or argument that gave it.</param>
/// <param name="Path">In full.</param>
/// <param name="FromResults">The same from the results' folder, which still holds if both are moved together.</param>
/// <param name="Checksum">Null for a pipe. That of a fit's folder is its fit.json's.</param>
internal sealed record RecordedInput(string Option, string Path, string FromResults, string? Checksum)
{
    public static IEnumerable<RecordedInput> All(Settings settings, RunLog log, string folder)
    {
        foreach (Setting setting in settings.Given.Where(each => each.IsPath).Except(Known.Running))
        {
            // A population of a gigabyte is not read again for a checksum that the checkpoint has.
            string[]? known =
                log.Identity?.GetValueOrDefault(setting.IsArgument ? setting.Name : $"--{setting.Name}")?.Split("; ");
            foreach ((int i, string path) in settings.All(setting).Index())
            {
                yield return new(
                    setting.Name, System.IO.Path.GetFullPath(path), System.IO.Path.GetRelativePath(folder, path),
                    Whole(known?.ElementAtOrDefault(i) ?? Contents(path)));
            }
        }
    }

    /// <summary>Where it is now, unchanged; or null.</summary>
    /// <param name="folder">The results'.</param>
    public string? Find(string folder) => Checksum is null
        ? null
        : Array.Find([System.IO.Path.Combine(folder, FromResults), Path], path => Contents(path) == Checksum);

    private static string? Whole(string? checksum) =>
        checksum?.StartsWith("xxh", StringComparison.Ordinal) == true ? checksum : null;

    private static string? Contents(string path) =>
        Array.Find(
            [path, System.IO.Path.Combine(Checking.CheckingVerbs.FitIn(path), Models.Storage.StoredFit.ManifestFile)],
            File.Exists) is { } file
            ? Identity.Contents(file)
            : null;
}
