using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Workflow;

/// <summary>update, summary and starting values.</summary>
public sealed class UpdateTests : IDisposable
{
    private const string Fit = "fit @survey.csv --formula y~x+g --coords e,n --prior ratio~uniform(0.1,1) --prior range~uniform(0.1,1)";

    private const string Chains = "--method mcmc --burn-in 5 --thin 2 --chains 3";

    private readonly Workspace work = new Workspace().WithStudy(50);

    [Theory]
    [InlineData($"{Chains} --anisotropy 30,0.5")]
    [InlineData("--method grid")]
    [InlineData("--subsamples 2 --fraction 0.6")]
    public void AnUpdateGivesTheBytesOfALongerRun(string options)
    {
        work.Run($"{Fit} {options} --draws 31 --export-draws --out @long");
        work.Run($"{Fit} {options} --draws 10 --export-draws --out @fit");
        work.Run("update @fit --draws 1");
        work.Run("update @fit --draws 20");
        work.AssertSameFiles("long", "fit", "draws.arrow", "draws.csv", "summary.csv", "data.arrow", "survey.arrow");
        Assert.Equal(StoredFit.Read(work["long"]).Fit.Anisotropy, StoredFit.Read(work["fit"]).Fit.Anisotropy);
    }

    [Theory]
    [InlineData(Chains)]
    [InlineData("--chains 3")]
    public void DiscardingKeepsTheLaterStretch(string options)
    {
        work.Run($"{Fit} {options} --draws 36 --out @long");
        work.Run($"{Fit} {options} --draws 12 --out @fit");
        work.Run("update @fit --draws 15 --discard --out @later");
        work.Run("update @later --draws 9");
        work.Run("summary @long --burn-in 4 --out @window");
        work.Run("summary @later --out @whole");
        Assert.Equal(work.Read("window/draws.csv")["beta[x]"], work.Read("whole/draws.csv")["beta[x]"]);
        Assert.Equal(12, StoredFit.Read(work["fit"]).Fit.Draws.Length);
    }

    [Fact]
    public void ASummaryTakesAnyWindow()
    {
        string printed = work.Run($"{Fit} --draws 40 --chains 2 --export-draws --out @fit").Out;
        Assert.Equal(printed, work.Run("summary @fit --out @same").Out);
        work.AssertSameFiles("fit", "same", "summary.csv", "draws.csv");

        work.Run("summary @fit --burn-in 3 --last 15 --thin 4 --interval 0.6 --out @window");
        double[] all = work.Read("fit/draws.csv")["range"], expected = [all[3], all[7], all[11], all[23], all[27], all[31]];
        Assert.Equal(expected, work.Read("window/draws.csv")["range"]);
        Assert.Equal([4, 8, 12, 4, 8, 12], work.Read("window/draws.csv")[".iteration"]);
        Assert.Equal(expected.Average(), work.Read("window/summary.csv")["range", "mean"], 1e-12);
        Assert.Equal(expected.Order().ElementAt(4), work.Read("window/summary.csv")["range", "upper"], 1e-12);
        Assert.Contains("from 0 to 19", work.Try("summary @fit --burn-in 20").Error);
        Assert.Contains("that is a fit", work.Try("summary @fit --thin 2 --out @fit").Error);
    }

    /// <summary>A chain keeps its start whenever its first proposal is refused.</summary>
    [Fact]
    public void ChainsTakeTheStartsInTurn()
    {
        work.Run(
            $"{Fit} --method mcmc --burn-in 0 --chains 200 --draws 200 --start range=0.5,ratio=0.25 " +
            "--start decay=2.5,nugget=1,partial_sill=5 --export-draws --out @fit");
        double[] ranges = work.Read("fit/draws.csv")["range"];
        int[] Staying(double start) => [.. Enumerable.Range(0, 200).Where(i => Math.Abs(ranges[i] - start) < 1e-12).Select(i => i % 2).Distinct()];
        Assert.Equal([0], Staying(0.5));
        Assert.Equal([1], Staying(0.4));
    }

    [Fact]
    public void APointEstimateHasNoChains()
    {
        work.Run("fit @survey.csv --formula y~x --coords e,n --method ml --fix range=0.3 --out @fit");
        Assert.Contains("no chains to continue", work.Try("update @fit --draws 9").Error);
        Assert.Contains("no chains to take a window of", work.Try("summary @fit --thin 2").Error);
        work.Run("summary @fit --interval 0.95 --out @wide");
        Results wide = work.Read("wide/summary.csv");
        Assert.Equal(wide["beta[x]", "mean"] + (1.959963985 * wide["beta[x]", "sd"]), wide["beta[x]", "upper"], 1e-8);
    }

    public void Dispose() => work.Dispose();
}
