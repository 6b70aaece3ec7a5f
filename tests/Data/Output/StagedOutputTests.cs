namespace Krige.Hpc.Data.Tests;

public sealed class StagedOutputTests : Given
{
    [Fact]
    public void ANewFolderAppearsOnlyOnCommit()
    {
        using var output = StagedOutput.Folder(Files.PathOf("a/b/"));
        File.WriteAllText(output.PathOf("fit/x.csv"), "new");
        Assert.False(Path.Exists(Files.PathOf("a")));
        output.Commit();
        Assert.Equal(["a", "a/b", "a/b/fit", "a/b/fit/x.csv=new"], Contents());
    }

    [Theory]
    [InlineData(true, "x.csv=h\nnew")]
    [InlineData(false, "x.csv=h\nold")]
    public void AnExistingFolderKeepsItsOtherFiles(bool commit, string expected)
    {
        Files.Write("notes.txt", "mine");
        Files.Write("x.csv", "h\nold");
        using (var output = StagedOutput.Folder(Files.Root))
        {
            File.WriteAllText(output.PathOf("x.csv"), "h\nnew");
            if (commit) output.Commit();
        }

        Assert.Equal(["notes.txt=mine", expected], Contents());
    }

    [Theory]
    [InlineData(true, "x.csv=h\nnew")]
    [InlineData(false, "x.csv=h\nold")]
    public void AFileIsReplacedOnlyOnCommit(bool commit, string expected)
    {
        foreach ((string text, bool committed) in new[] { ("h\nold", true), ("h\nnew", commit) })
        {
            using var output = StagedOutput.File(Files.PathOf("x.csv"));
            File.WriteAllText(output.StagingPath, text);
            if (committed) output.Commit();
        }

        Assert.Equal([expected], Contents());
    }

    [Fact]
    public void AnUnusablePlaceIsRefusedAtOnce()
    {
        var file = Files.Write("taken", "mine");
        AssertRefused(() => StagedOutput.Folder(file), "is a file");
        AssertRefused(() => StagedOutput.File(Path.Combine(file, "x.csv")), "is a file");
        AssertRefused(() => StagedOutput.File(Files.Root), "is a folder");
        AssertRefused(() => StagedOutput.Folder(Files.PathOf(new string('x', 300))), "cannot be written");
        AssertRefused(() => StagedOutput.Folder(""), "cannot be written");
        Assert.Equal(["taken=mine"], Contents());
    }

    [Fact]
    public void AnObstacleStopsTheCommitBeforeAnyFileMoves()
    {
        Files.Write("a.csv", "old");
        Files.Write("z.csv", "old");
        Directory.CreateDirectory(Files.PathOf("m.csv"));
        using (var output = StagedOutput.Folder(Files.Root))
        {
            foreach (var name in new[] { "a.csv", "m.csv", "z.csv" }) File.WriteAllText(output.PathOf(name), "new");
            Assert.Throws<InputException>(output.Commit);
        }

        Assert.Equal(["a.csv=old", "m.csv", "z.csv=old"], Contents());
    }

    private List<string> Contents() =>
    [
        .. Directory.GetFileSystemEntries(Files.Root, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetFileName(path) != OwnFiles.FileName)
            .Select(path => Path.GetRelativePath(Files.Root, path).Replace('\\', '/')
                + (File.Exists(path) ? $"={File.ReadAllText(path)}" : ""))
            .Order(StringComparer.Ordinal),
    ];
}
