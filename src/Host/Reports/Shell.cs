namespace Krige.Hpc.Host.Reports;

internal static class Shell
{
    /// <summary>A command as a POSIX shell needs it.</summary>
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word != "" && word.All(
            letter => char.IsAsciiLetterOrDigit(letter) || "_-+=.,:/".Contains(letter, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"));
}
