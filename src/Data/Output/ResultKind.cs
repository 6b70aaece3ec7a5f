using System.Text;

namespace Krige.Hpc.Data;

/// <summary>Tells an earlier result from a file of the user's by its start, where no list says which it is.</summary>
internal static class ResultKind
{
    private const int HeadBytes = 1 << 20;

    public static bool AreAlike(string one, string other) => Of(one) == Of(other);

    private static string Of(string path)
    {
        using var file = InputFile.Open(path);
        var bytes = new byte[Math.Min(file.Length, HeadBytes)];
        file.ReadExactly(bytes);
        var head = Encoding.Latin1.GetString(bytes);
        return head switch
        {
            ['A', 'R', 'R', 'O', 'W', '1', ..] => $"Arrow {head.Contains(".draw", StringComparison.Ordinal)}",
            ['<', ..] => $"{head.Split(' ', 2)[0]} {head.Contains("krige", StringComparison.OrdinalIgnoreCase)}",
            ['{', ..] => head.Split(':', 2)[0],
            _ => head.Split('\n', 2)[0],
        };
    }
}
