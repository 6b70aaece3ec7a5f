using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>
/// Writes results whole or not at all. They go to a hidden folder on the target's own file system, and are renamed into
/// place by <see cref="Commit"/>. Disposing removes whatever was not committed.
/// </summary>
internal sealed partial class StagedOutput : IDisposable
{
    private readonly string given;
    private readonly string target;
    private readonly string staging;
    private readonly bool isFolder;
    private readonly HashSet<string> logs = [];

    private StagedOutput(string path, bool isFolder)
    {
        (given, this.isFolder) = (path, isFolder);
        try
        {
            target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
            if (!isFolder && Directory.Exists(target)) throw Refusal("it is a folder");
            if (Path.GetDirectoryName(target) is "/dev" or "/dev/fd" && !Directory.Exists(target))
            {
                throw Refusal("results are renamed into place, so they need a plain file or folder");
            }

            // Missing parents are made only on commit, so that a failed run leaves none.
            var home = isFolder ? target : Path.GetDirectoryName(target)!;
            for (; !Directory.Exists(home); home = Path.GetDirectoryName(home) ?? throw Refusal("it has no drive"))
            {
                if (Path.Exists(home)) throw Refusal($"{home} is a file, not a folder");
            }

            staging = Path.Combine(home, $".krige-{Guid.NewGuid():N}");

            // A trial proves the place writable. The folder stays away until needed, so a killed run leaves none.
            Directory.CreateDirectory(Path.Combine(staging, Path.GetRelativePath(home, target)));
            Dispose();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Dispose();
            throw Refusal(
                e is UnauthorizedAccessException ? "you may not write there" : Unstaged(e.Message).TrimEnd('.'), e);
        }
    }

    /// <summary>For <see cref="File"/>: where to write meanwhile.</summary>
    public string StagingPath =>
        isFolder ? throw new InvalidOperationException("A folder has many paths.") : Stage(Path.GetFileName(target));

    public static StagedOutput Folder(string path) => new(path, isFolder: true);

    public static StagedOutput File(string path) => new(path, isFolder: false);

    /// <summary>The system's message about a file, without the hidden folder that it was written in.</summary>
    public static string Unstaged(string message) => StagingFolder().Replace(message, "");

    /// <summary>For <see cref="Folder"/>: where to write one of its files meanwhile.</summary>
    public string PathOf(string relativeName) =>
        isFolder ? Stage(relativeName) : throw new InvalidOperationException("A file has one path.");

    /// <summary>Likewise for a file that grows from run to run, and so is never out of date.</summary>
    public string PathOfLog(string relativeName)
    {
        var path = PathOf(relativeName);
        logs.Add(Destination(path));
        return path;
    }

    /// <summary>
    /// Moves the results into place. A file of the same name that may be the user's is kept under another, and what is
    /// left of an earlier result that these replace is removed.
    /// </summary>
    public void Commit()
    {
        var files = isFolder
            ? Directory.GetFiles(Directory.CreateDirectory(staging).FullName, "*", SearchOption.AllDirectories)
            : [StagingPath];
        Array.Sort(files, StringComparer.Ordinal);

        // Every obstacle is looked for before the first move, so that old and new results are not left mixed.
        var moves = Array.ConvertAll(files, file => (From: file, To: Destination(file)));
        var own = new OwnFiles(isFolder ? target : Path.GetDirectoryName(target)!);
        var theirs = moves.Where(move => !IsExpendable(move.To, move.From, own)).Select(move => move.To).ToList();
        var stale = isFolder ? own.Enter(moves, logs) : [];
        moves = [.. moves, .. own.Write(Stage).Select(file => (file, Destination(file)))];
        foreach (var (file, _) in moves)
        {
            using var stream = new FileStream(file, FileMode.Open, FileAccess.Write);
            stream.Flush(flushToDisk: true);
        }

        if (isFolder && !Path.Exists(target))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            Directory.Move(staging, target);
            return;
        }

        Replacement.Run(moves, theirs, stale, Stage($"{Guid.NewGuid():N}"));
        if (!isFolder) own.EnterAlone(target, Stage);
        Dispose();
    }

    public void Dispose()
    {
        if (Directory.Exists(staging)) Directory.Delete(staging, recursive: true);
    }

    [GeneratedRegex(@"[/\\]\.krige-[0-9a-f]{32}")]
    private static partial Regex StagingFolder();

    /// <summary>Whether nothing of the user's is lost if a new file takes the place of what is there.</summary>
    private bool IsExpendable(string old, string replacement, OwnFiles own)
    {
        if (new FileInfo(old) is not { Exists: true, Length: > 0 }) return true;
        try
        {
            return own.IsUnchanged(old)
                ?? (isFolder ? ResultKind.AreAlike(old, replacement) : Checksum.Of(old) == Checksum.Of(replacement));
        }
        catch (InputException)
        {
            // It cannot be read.
            return false;
        }
    }

    private string Stage(string relativeName)
    {
        var path = Path.GetFullPath(relativeName, staging);
        if (!path.StartsWith(staging + Path.DirectorySeparatorChar, StringComparison.Ordinal))
        {
            throw new ArgumentException($"'{relativeName}' is outside the output folder.", nameof(relativeName));
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private string Destination(string file)
    {
        var destination = isFolder ? Path.Combine(target, Path.GetRelativePath(staging, file)) : target;
        if (Directory.Exists(destination)) throw Refusal($"{destination} is a folder, not a file");
        for (var above = Path.GetDirectoryName(destination); above is not null; above = Path.GetDirectoryName(above))
        {
            if (System.IO.File.Exists(above)) throw Refusal($"{above} is a file, not a folder");
        }

        return destination;
    }

    private InputException Refusal(string reason, Exception? cause = null) =>
        new($"Results cannot be written to '{given}': {reason}. Choose another place.", cause);
}
