using System.IO.Compression;
using System.Text;

namespace Krige.Hpc.Data.Tests;

/// <summary>A base for tests of how one file is read, and of what is said about it.</summary>
public abstract class Reading : Given
{
    private protected List<string> Said { get; } = [];

    private protected TableOptions Options { get; set; } = new();

    private protected string FilePath => Files.PathOf("table.dat");

    /// <summary>A file that R or Python wrote.</summary>
    private protected static byte[] Saved(string name) =>
        File.ReadAllBytes(Repository.PathOf($"tests/Data/Saved/{name}"));

    private protected static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal)) gzip.Write(bytes);
        return packed.ToArray();
    }

    private protected static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new(2020, 1, 1, 0, 0, 0, default);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return packed.ToArray();
    }

    private protected static (string Name, byte[] Content)[] Unzip(byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        return [.. zip.Entries.Select(entry =>
        {
            var content = new byte[entry.Length];
            using var stream = entry.Open();
            stream.ReadExactly(content);
            return (entry.FullName, content);
        })];
    }

    /// <summary>Lines are separated by " / ".</summary>
    private protected static byte[] Lines(string rows) => Encoding.UTF8.GetBytes(rows.Replace(" / ", "\n") + "\n");

    /// <summary>Writes the file, and reads it under <see cref="Options"/>.</summary>
    private protected T With<T>(byte[] bytes, Func<string, T> read)
    {
        File.WriteAllBytes(FilePath, bytes);
        Said.Clear();
        using var notes = Notes.Listen(Said.Add);
        using var options = TableOptions.Use(new Dictionary<string, TableOptions> { [FilePath] = Options });
        return read(FilePath);
    }

    private protected TextTable Read(byte[] bytes) => With(bytes, path => TextTable.Read(path));

    private protected string[] Texts(byte[] bytes, string name) => With<string[]>(bytes, path =>
    {
        var rows = TextTable.Read(path).Batch;
        var column = rows.Header.Require(name, "to test");
        return [.. Enumerable.Range(0, rows.Count).Select(row => rows.Text(row, column).ToString())];
    });

    /// <summary>A column's numbers, which must be the same whether the table is held or streamed.</summary>
    private protected double[] Numbers(byte[] bytes, string name)
    {
        var streamed = Streamed(bytes, name);
        Assert.Equal(streamed, With(bytes, path =>
        {
            var rows = TextTable.Read(path).Batch;
            var column = rows.Header.Require(name, "to test");
            return Enumerable.Range(0, rows.Count).Select(row => rows.Value(row, column) is { IsEmpty: false } text
                ? double.Parse(text)
                : double.NaN).ToArray();
        }));
        return streamed;
    }

    private protected double[] Streamed(byte[] bytes, string name) => With<double[]>(bytes, path =>
    {
        using var reader = TableReader.Open(path);
        var column = reader.Header.Require(name, "to test");
        return [.. reader.Batches(default).SelectMany(batch =>
        {
            var values = new double[batch.Count];
            batch.ReadNumbers(column, values);
            return values;
        })];
    });

    /// <param name="fragment">Empty if nothing must have been said.</param>
    private protected void AssertSaid(string fragment)
    {
        if (fragment == "") Assert.Empty(Said);
        else Assert.Contains(Said, note => note.Contains(fragment, StringComparison.Ordinal));
    }
}
