using System.IO.Hashing;

namespace Krige.Hpc.Data;

/// <summary>
/// Tells whether a file has changed. XXH128 reads at the speed of memory and needs no native library.
/// </summary>
internal static class Checksum
{
    public static string Of(string path)
    {
        using Stream file = InputFile.Open(path);
        var hash = new XxHash128();
        hash.Append(file);
        return Text(hash.GetCurrentHash());
    }

    public static string OfBytes(ReadOnlySpan<byte> bytes) => Text(XxHash128.Hash(bytes));

    private static string Text(byte[] hash) => $"xxh128:{Convert.ToHexStringLower(hash)}";
}
