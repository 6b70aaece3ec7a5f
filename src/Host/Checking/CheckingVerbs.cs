using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Checking;

/// <summary>The commands that look at data, draws and results, and how they find their inputs.</summary>
internal static class CheckingVerbs
{
    public static IReadOnlyList<Verb> All { get; } =
    [
        ExploreCommand.Verb, DiagnoseCommand.Verb, SemivariogramCommand.Verb, CompareCommand.Verb, ValidateCommand.Verb,
    ];

    /// <summary>The path itself; or if it is a folder, the first of the named files that is in it.</summary>
    /// <param name="maker">The command that writes such a folder.</param>
    public static string FileIn(string path, string maker, params string[] names) => !Directory.Exists(path)
        ? path
        : names.Select(name => Path.Combine(path, name)).FirstOrDefault(File.Exists) ?? throw new InputException(
            $"'{path}' has no {string.Join(" or ", names)}. Give a file, or the folder that was the --out of {maker}.");

    /// <summary>The fit within a study's results, or else the folder itself.</summary>
    public static string FitIn(string folder) =>
        !File.Exists(Path.Combine(folder, StoredFit.ManifestFile))
        && File.Exists(Path.Combine(folder, "fit", StoredFit.ManifestFile))
            ? Path.Combine(folder, "fit")
            : folder;
}
