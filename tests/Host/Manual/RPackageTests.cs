namespace Krige.Hpc.Host.Tests.Manual;

public sealed class RPackageTests : IDisposable
{
    private readonly Workspace work = new();

    [ReferenceFact]
    public void TheContrivedExamplesFindTheirTruth()
    {
        Assert.Equal(11, Run("ContrivedData").Count);
        Results summary = work.Read("samples/summary.csv");
        Assert.All(
            [("nugget", 0.5), ("beta[x.1]", 1), ("beta[x.2]", 2.0)],
            truth => Assert.Equal(truth.Item2, summary[truth.Item1, "mean"], 3 * summary[truth.Item1, "sd"]));
        Assert.Equal(160, work.Read("samples/draws.csv")["range"].Length);
    }

    [ReferenceFact]
    public void TheNewYorkExamplesWarnOfTheirPrior() =>
        Assert.Equal(
            2, Run("New York City, and New York")
                .Count(each => each.Error.Contains("fights the data", StringComparison.Ordinal)));

    /// <summary>The manual gives the two wells' yields in 2013: 471,171 and 7,211 thousand cubic feet.</summary>
    [ReferenceFact]
    public void TheWellsExampleRanksTheNewWells()
    {
        Run("The West Virginia wells");
        double[] predicted = work.Read("yields.csv")["median"];
        Assert.InRange(predicted[0] - predicted[1], 1, 2 * Math.Log(471_171 / 7211.0));
    }

    public void Dispose() => work.Dispose();

    private List<Outcome> Run(string heading) =>
        ShellBlocks.Run(
            work, "docs/r-package.md", heading, Path.GetDirectoryName(ReferenceData.PathOf("classic/meuse.csv")));
}
