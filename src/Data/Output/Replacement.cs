namespace Krige.Hpc.Data;

/// <summary>Renames new files over old ones, and puts the old ones back if any step fails.</summary>
internal static class Replacement
{
    /// <param name="theirs">Old files that stay, under a new name.</param>
    /// <param name="stale">Old files that go, though nothing replaces them.</param>
    /// <param name="spare">The start of the paths where the other old files wait, for the caller to remove.</param>
    public static void Run((string From, string To)[] moves, List<string> theirs, List<string> stale, string spare)
    {
        var done = new Stack<(string Path, string? Old)>();
        try
        {
            foreach (var (from, to) in moves)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(to)!);
                var old = !File.Exists(to) ? null : theirs.Contains(to) ? FreeName(to) : $"{spare}-{done.Count}";

                // A reader finds the old file or the new one at every moment.
                if (old is null) File.Move(from, to, overwrite: true);
                else File.Replace(from, to, old);
                done.Push((to, old));
            }

            foreach (var path in stale)
            {
                File.Move(path, $"{spare}-{done.Count}");
                done.Push((path, $"{spare}-{done.Count}"));
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            foreach (var (path, old) in done)
            {
                if (old is null) File.Delete(path);
                else File.Move(old, path, overwrite: true);
            }

            throw;
        }

        foreach (var (path, old) in done.Reverse().Where(step => theirs.Contains(step.Path)))
        {
            Notes.Warn($"{path} was not a result as krige left it, so it is kept as {Path.GetFileName(old)}.");
        }

        if (stale.Count == 0) return;
        Notes.Tell($"Removed what was left of the earlier result: {Wording.List(stale.Select(Path.GetFileName)!)}.");
    }

    private static string FreeName(string path) =>
        Enumerable.Range(1, int.MaxValue - 1).Select(n => $"{path}.kept{(n > 1 ? $"-{n}" : "")}")
            .First(name => !Path.Exists(name));
}
