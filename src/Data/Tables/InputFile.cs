namespace Krige.Hpc.Data;

/// <summary>Opens a file that the user named.</summary>
internal static class InputFile
{
    /// <summary>Whether a file that exists can be read only once, or is empty. Asking does not open it.</summary>
    public static bool IsPipe(string path) =>
        File.Exists(path)
        && (File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true) ?? new FileInfo(path))
            is not FileInfo { Exists: true, Length: > 0 };

    public static FileStream Open(string path)
    {
        if (Directory.Exists(path)) throw new InputException($"{path} is a folder. Name a file.");
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"There is no file '{path}'. Check its name and folder.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be opened. {e.Message}", e);
        }
    }
}
