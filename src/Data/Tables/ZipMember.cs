using System.IO.Compression;

namespace Krige.Hpc.Data;

/// <summary>Finds the file that is meant, among those of a zip archive.</summary>
internal static class ZipMember
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    /// <param name="endings">Of the names that are likely.</param>
    public static ZipArchiveEntry Choose(string path, IEnumerable<ZipArchiveEntry> entries, string[] endings)
    {
        // A Mac adds a hidden twin of each file.
        var files = entries.Where(entry => entry.Name is [not '.', ..]).ToList();
        var listed = $"It holds {(files.Count == 0 ? "no file" : Wording.List(files.Select(file => file.FullName)))}.";
        if (TableOptions.Of(path).Member is { } given)
        {
            return files.Find(file => file.FullName == given)
                ?? (files.FindAll(file => file.Name.Equals(given, AnyCase)) is [var named]
                    ? named
                    : throw new InputException($"{path} has no one file {Cells.Show(given)} for --member. {listed}"));
        }

        if (files is [var only]) return only;
        if (files.Exists(file => file.FullName == "content.xml"))
        {
            throw new InputException($"{path} is an OpenDocument file, which cannot be read. Save it as xlsx or CSV.");
        }

        var likely = files.FindAll(file =>
            endings.Any(ending => file.Name.EndsWith(ending, AnyCase)) && !file.Name.StartsWith("readme", AnyCase));
        if (likely.Count == 0 && files.Exists(file => file.Name.EndsWith(".shp", AnyCase)))
        {
            throw new InputException(
                $"{path} is a shapefile, which cannot be read. Save boundaries as GeoJSON, and a table as CSV.");
        }

        // The Census packs each table with its notes and a list of its columns.
        if (likely.FindAll(file => file.Name.EndsWith("-Data.csv", AnyCase)) is [_] census) likely = census;
        if (likely is not [var chosen])
        {
            throw new InputException($"{path}: name the file to read with --member. {listed}");
        }

        Notes.Tell($"{path}: of its {files.Count} files, {Cells.Show(chosen.FullName)} is read (--member).");
        return chosen;
    }
}
