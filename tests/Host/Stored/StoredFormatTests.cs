using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Stored;

/// <summary>
/// Files that a release wrote, which every later one must open. Add folders here, and never change one.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Workspace work = new();

    [Theory]
    [InlineData("results/fit", "results/districts.csv")]
    [InlineData("pooled", "pooled-districts.csv")]
    public void AFitForecastsAndPredictsAsItDid(string fit, string districts)
    {
        Unpack("version-1");
        work.Run($"forecast @{fit} --population @blocks.csv --by cd --out @again");
        AssertSameMeans(districts, "again/districts.csv");
        work.Run($"predict @{fit} --out @own.csv");
        Assert.Equal(work.Read("survey.csv").Texts("g"), work.Read("own.csv").Texts("g"));
        Assert.Equal(20, StoredFit.Read(work[fit]).Fit.Draws.Length);
    }

    [Fact]
    public void AStudyResumesFromItsCheckpoint()
    {
        Unpack("version-1");
        Assert.Contains("Resuming from", work.Run("run @study.toml --device cpu --out @stopped").Error);
        AssertSameMeans("results/fit/summary.csv", "stopped/fit/summary.csv");
        AssertSameMeans("results/districts.csv", "stopped/districts.csv");
    }

    [Fact]
    public void AFitOfTheFirstVersionCanBeContinued()
    {
        Unpack("version-1");
        double[][] before = StoredFit.Read(work["results/fit"]).Fit.Draws;
        work.Run("update @results/fit --draws 8 --device cpu");
        double[][] after = StoredFit.Read(work["results/fit"]).Fit.Draws;
        Assert.Equal(28, after.Length);
        Assert.Equal(before[0], after[0], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void AProjectedAndRelocatedFitAndItsSmootherPredictAsTheyDid()
    {
        Unpack("version-2");
        work.Run("forecast @results/fit --population @blocks.csv --by state --out @again");
        AssertSameMeans("results/districts.csv", "again/districts.csv");
        work.Run("predict @results/smoother.json @points.csv --out @again.csv");
        AssertSameMeans("smoothed.csv", "again.csv");
        work.Run("run @study.toml --out @rerun");
        AssertSameMeans("results/districts.csv", "rerun/districts.csv");
    }

    public void Dispose() => work.Dispose();

    private void Unpack(string version)
    {
        string stored = Repository.PathOf($"tests/Host/Stored/{version}");
        foreach (string file in Directory.EnumerateFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = work[Path.GetRelativePath(stored, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private void AssertSameMeans(string expected, string actual) =>
        Assert.Equal(work.Read(expected)["mean"], work.Read(actual)["mean"], (a, b) => Math.Abs(a - b) < 1e-9);
}
