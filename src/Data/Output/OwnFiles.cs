using System.Text;

namespace Krige.Hpc.Data;

/// <summary>
/// The proof of which files in a folder of results are ours, and which run wrote each. Every folder has a hidden list
/// of its own files. A line that cannot be read proves nothing, so a damaged or newer list only makes us keep more.
/// </summary>
internal sealed class OwnFiles(string root)
{
    public const string FileName = ".krige-files";

    private const string Heading = "krige-files 1";

    /// <summary>Stands for the author of a file that is never stale.</summary>
    private const string Log = "log";

    /// <summary>Whichever command wrote a fit or a report, a new one in its folder replaces all of it.</summary>
    private const string FitRecord = "fit.json", Report = "report.html";

    private static readonly AsyncLocal<string?> Command = new();

    private readonly Dictionary<string, SortedDictionary<string, Entry>> folders = [];
    private readonly HashSet<string> changed = [];

    /// <summary>The command that this flow of execution runs.</summary>
    public static string Author { get => Command.Value ?? ""; set => Command.Value = value; }

    /// <summary>Whether a file is as we wrote it; null if it is not listed.</summary>
    public bool? IsUnchanged(string path) => Find(path) is { } entry ? entry.Checksum == Checksum.Of(path) : null;

    /// <summary>Lists a run's files, and gives those of the runs that it supersedes that are left over.</summary>
    /// <param name="logs">Those that no later run makes stale.</param>
    public List<string> Enter((string From, string To)[] moves, HashSet<string> logs)
    {
        var superseded = moves.Select(move => (Name: Path.GetFileName(move.To), Old: Find(move.To)))
            .Where(each => each.Old is not null && (each.Old.Author == Author || each.Name == Report))
            .Select(each => each.Old!.Run.Split('/')[0]).ToHashSet();
        var oldFits = moves.Where(move => Path.GetFileName(move.To) == FitRecord)
            .ToDictionary(move => Path.GetDirectoryName(move.To)!, move => Find(move.To)?.Run);

        var checksums = Array.ConvertAll(moves, move => Checksum.Of(move.From));
        var run = Checksum.OfBytes(Encoding.UTF8.GetBytes(string.Concat(checksums)))[^16..];
        var written = moves.Select(move => move.To).ToHashSet();
        List<string> stale = [];
        foreach (var folder in Directory.Exists(root) ? Folders() : [])
        {
            foreach (var (name, old) in ListOf(folder).ToList())
            {
                var path = Path.Combine(folder, name);
                var isOver = superseded.Any(earlier => RunIn(folder, earlier) == old.Run)
                    || oldFits.GetValueOrDefault(folder) == old.Run;
                if (!isOver || old.Author == Log || written.Contains(path) || TableOptions.IsInput(path)) continue;
                if (File.Exists(path) && IsUnchanged(path) == true) stale.Add(path);
                ListOf(folder).Remove(name);
                changed.Add(folder);
            }
        }

        foreach (var ((_, path), checksum) in moves.Zip(checksums))
        {
            var folder = Path.GetDirectoryName(path)!;
            ListOf(folder)[Path.GetFileName(path)] =
                new(checksum, logs.Contains(path) ? Log : Author, RunIn(folder, run));
            changed.Add(folder);
        }

        return stale;
    }

    /// <summary>Lists a result that stands alone. A list that cannot be written only makes us keep more.</summary>
    /// <param name="pathOf">As for <see cref="Write"/>.</param>
    public void EnterAlone(string path, Func<string, string> pathOf)
    {
        ListOf(root)[Path.GetFileName(path)] = new(Checksum.Of(path), Log, "-");
        changed.Add(root);
        try
        {
            File.Move(Write(pathOf)[0], Path.Combine(root, FileName), overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // In a shared folder the list may be another user's.
        }
    }

    /// <summary>Writes the lists that have changed, and gives their paths.</summary>
    /// <param name="pathOf">Where to write a file, given its path within the root.</param>
    public List<string> Write(Func<string, string> pathOf) =>
    [
        .. changed.Select(folder =>
        {
            var path = pathOf(Path.GetRelativePath(root, Path.Combine(folder, FileName)));
            var lines = ListOf(folder).Select(e => $"{e.Value.Checksum} {e.Value.Run} {e.Value.Author} {e.Key}\n");
            File.WriteAllText(path, $"{Heading}\n{string.Concat(lines)}");
            return path;
        }),
    ];

    /// <summary>A run's mark says where it wrote, so a folder that the user copied is not taken for its own.</summary>
    private string RunIn(string folder, string run) => $"{run}/{Path.GetRelativePath(root, folder)}";

    private IEnumerable<string> Folders() =>
        [root, .. Directory.EnumerateDirectories(root, "*", new EnumerationOptions())];

    private Entry? Find(string path) => ListOf(Path.GetDirectoryName(path)!).GetValueOrDefault(Path.GetFileName(path));

    private SortedDictionary<string, Entry> ListOf(string folder)
    {
        if (folders.TryGetValue(folder, out var list)) return list;
        list = folders[folder] = new(StringComparer.Ordinal);
        foreach (var line in Lines(Path.Combine(folder, FileName)) is [Heading, .. var lines] ? lines : [])
        {
            if (line.Split(' ', 4) is [var checksum, var run, var author, var name] && Path.GetFileName(name) == name)
            {
                list[name] = new(checksum, author, run);
            }
        }

        return list;
    }

    private static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private sealed record Entry(string Checksum, string Author, string Run);
}
