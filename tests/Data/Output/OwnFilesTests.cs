namespace Krige.Hpc.Data.Tests;

public sealed class OwnFilesTests : Listening
{
    [Fact]
    public void ARerunRemovesOnlyWhatItsCommandLeftAndNobodyChanged()
    {
        Run("forecast", "a.csv", "old.csv", "edited.csv", "fit/old.csv");
        Run("validate", "scores.csv");
        Run("forecast", "replay.csv");
        Run("forecast", "report.html", "figures/map.svg");
        Run("report", "report.html");
        Files.Write("notes.txt", "mine");
        File.AppendAllText(Files.PathOf("edited.csv"), "mine");
        Directory.CreateDirectory(Files.PathOf("copy"));
        foreach (var file in Directory.GetFiles(Files.PathOf("fit")))
        {
            File.Copy(file, Files.PathOf($"copy/{Path.GetFileName(file)}"));
        }

        Told(() => Run("forecast", "a.csv"), "Removed what was left of the earlier result: 'old.csv', 'old.csv'.");
        Assert.Equal(
            ["a.csv", "copy/old.csv", "edited.csv", "notes.txt", "replay.csv", "report.html", "scores.csv"], Names());
    }

    [Fact]
    public void ANewFitReplacesAllOfOneThatAnotherCommandMade()
    {
        Run("run", "fit.json", "draws.csv");
        Run("fit", "fit.json");
        Assert.Equal(["fit.json"], Names());
    }

    [Fact]
    public void ALogOutlivesItsRun()
    {
        using (var output = StagedOutput.Folder(Files.Root))
        {
            File.WriteAllText(output.PathOf("a.csv"), "1");
            File.WriteAllText(output.PathOfLog("history.csv"), "1");
            output.Commit();
        }

        Run("", "a.csv");
        Assert.Equal(["a.csv", "history.csv"], Names());
    }

    [Theory]
    [InlineData("krige-files 2\n")]
    [InlineData("krige-files 1\n\0\0 damaged\n")]
    public void AListThatCannotBeReadProvesNothing(string list)
    {
        Run("fit", "a.csv", "b.csv");
        Files.Write(OwnFiles.FileName, list);
        Run("fit", "a.csv");
        Assert.Equal(["a.csv", "b.csv"], Names());
    }

    [Fact]
    public void AFileOfTheUsersIsKeptBesideTheResultOfItsName()
    {
        Files.Write("units.csv", "id,x,t\n1,2,3\n");
        Files.Write("units.csv.kept", "older");
        Files.Write("earlier.csv", "id,lower,upper\n0,0,0\n");
        Told(() => Run("ecological", "units.csv", "earlier.csv"), "Warning", "units.csv was not", "units.csv.kept-2");
        Assert.Equal(["earlier.csv", "units.csv", "units.csv.kept", "units.csv.kept-2"], Names());
        Assert.Equal("id,x,t\n1,2,3\n", File.ReadAllText(Files.PathOf("units.csv.kept-2")));

        Told(() => Run("ecological", "units.csv", "earlier.csv"));
        File.AppendAllText(Files.PathOf("earlier.csv"), "my note");
        Run("ecological", "units.csv", "earlier.csv");
        Assert.EndsWith("my note", File.ReadAllText(Files.PathOf("earlier.csv.kept")));
    }

    [Fact]
    public void AMoveThatFailsPutsTheOldFilesBack()
    {
        (string, string)[] moves =
        [
            (Files.Write("new-a", "new"), Files.Write("a", "old")), (Files.Write("new-b", "new"), Files.PathOf("b")),
            (Files.PathOf("lost"), Files.PathOf("c")),
        ];
        Assert.ThrowsAny<IOException>(() => Replacement.Run(moves, [], [], Files.PathOf("spare")));
        Assert.Equal(["a"], Names());
        Assert.Equal("old", File.ReadAllText(Files.PathOf("a")));
    }

    private bool Run(string command, params string[] names)
    {
        OwnFiles.Author = command;
        using var output = StagedOutput.Folder(Files.Root);
        foreach (var name in names)
        {
            File.WriteAllText(output.PathOf(name), $"id,lower,upper\n{name},{names.Length},1\n");
        }

        output.Commit();
        return true;
    }

    private List<string> Names() =>
    [
        .. Directory.GetFiles(Files.Root, "*", SearchOption.AllDirectories)
            .Where(path => Path.GetFileName(path) != OwnFiles.FileName)
            .Select(path => Path.GetRelativePath(Files.Root, path).Replace('\\', '/')).Order(StringComparer.Ordinal),
    ];
}
