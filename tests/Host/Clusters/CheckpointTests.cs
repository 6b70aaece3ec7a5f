using Krige.Hpc.Cluster;
using Krige.Hpc.Host.Running;

namespace Krige.Hpc.Host.Tests.Clusters;

public sealed class CheckpointTests : IDisposable
{
    private const string Fit = "fit @survey.csv --formula y~x+g --coords e,n --draws 40";
    private const string Forecast = "forecast @fit --population @blocks.csv --by state,cd";

    private readonly Workspace work = new Workspace().WithStudy(respondents: 40);

    [Fact]
    public void AFitStoppedAfterEveryItemResumesInItsLatticeAndWithinItsChain()
    {
        const string Chain = $"{Fit} --method mcmc --chains 1";
        int brief = Traced($"{Chain} --out @brief").ComputedItems;
        int items = Traced($"{Chain} --thin 150 --out @whole").ComputedItems;
        Assert.True(items >= brief + 2, "The long chain should be several items.");

        for (int run = 1; run < items; run++)
        {
            RunTrace trace = Traced($"{Chain} --thin 150 --out @steps --time-limit 0:00:00", status: 75);
            Assert.Equal((run - 1, 1), (trace.ResumedItems, trace.ComputedItems));
        }

        Assert.Equal(1, Traced($"{Chain} --thin 150 --out @steps --time-limit 1.5h --threads 3").ComputedItems);
        work.AssertSameFiles("whole", "steps", "summary.csv", "draws.arrow");
    }

    [Fact]
    public void APredictionResumesFromBesideItsFileEvenIfItsFitWasMadeAgain()
    {
        work.Run($"{Fit} --out @fit");
        work.Run("predict @fit --out @whole/p.csv");
        Traced("predict @fit --out @steps/p.csv --time-limit 0s", status: 75);
        Assert.True(Directory.Exists(work["steps/p.csv.checkpoint"]));

        work.Run($"{Fit} --out @fit --seed 2");
        Assert.Contains("the fit was", Refusal("predict @fit --out @steps/p.csv"));
        work.Run($"{Fit} --out @moved --threads 1");
        Assert.Equal(1, Traced("predict @moved --out @steps/p.csv").ResumedItems);
        work.AssertSameFiles("whole", "steps", "p.csv");
        Assert.Single(Directory.GetFileSystemEntries(work["steps"], "p*"));
    }

    [Fact]
    public void ACheckpointOfOtherInputsIsRefusedUntilARestart()
    {
        Traced($"{Fit} --out @fit --time-limit 0s", status: 75);
        Assert.Contains("--seed was not given and is now '2'", Refusal($"{Fit} --out @fit --seed 2"));
        File.AppendAllText(work["survey.csv"], "1,0.5,a,0.5,0.5\n");
        Assert.Matches("data was 'xxh128:.* Add --restart", Refusal($"{Fit} --out @fit"));
        Assert.Equal(0, Traced($"{Fit} --out @fit --restart").ResumedItems);
    }

    [OpenClFact]
    public void ACheckpointOfAnotherKindOfDeviceIsRefused()
    {
        Traced($"{Fit} --out @fit --time-limit 0s", status: 75);
        Assert.Contains("--device was 'cpu' and is now 'opencl'", Refusal($"{Fit} --out @fit --device opencl"));
        Assert.Equal(1, Traced($"{Fit} --out @fit --device cpu").ResumedItems);
    }

    [Fact]
    public void ResultsThatCannotBeWrittenAreNotComputedAgainButForATornRecord()
    {
        int items = Traced($"{Fit} --out @whole").ComputedItems;
        Directory.CreateDirectory(work["fit/summary.csv"]);
        Assert.Contains("is a folder, not a file", Refusal($"{Fit} --out @fit"));
        Directory.Delete(work["fit/summary.csv"]);
        File.WriteAllBytes(
            work["fit/checkpoint/run.journal"], File.ReadAllBytes(work["fit/checkpoint/run.journal"])[..^5]);

        Assert.Contains("torn or damaged", work.Run($"{Fit} --out @fit --trace @trace.json").Error);
        RunTrace trace = RunTrace.Read(work["trace.json"]);
        Assert.Equal((items - 1, 1), (trace.ResumedItems, trace.ComputedItems));
        work.AssertSameFiles("whole", "fit", "summary.csv");
    }

    [Fact]
    public void BadInputThatShowsAfterALittleWorkLeavesNoCheckpoint()
    {
        // Short ranges can be factored, and the longer ones that follow cannot.
        const string Singular = $"{Fit} --covariance gaussian --fix nugget=0 --prior range~grid(0.05,50,5) --threads 1";
        Assert.Equal(1, Traced($"{Singular} --out @begun --time-limit 0s", status: 75).ComputedItems);
        Assert.Contains("not positive definite", Refusal($"{Singular} --out @new/fit"));
        Assert.False(Directory.Exists(work["new"]));
    }

    [Fact]
    public void PartsDivideTheShardsAndTheMergeRepeatsNone()
    {
        work.WithStudy(respondents: 40, blocks: 20_000).Run($"{Fit} --out @fit");
        work.Run($"{Forecast} --out @whole");
        int[] Shards(string part) => [.. Traced($"{Forecast} --out @parts --part {part}").Stages
            .Single(stage => stage.Divisible).Items.Select(item => item.Index)];

        Assert.Equal([1], Shards("2/2"));
        Assert.Equal([0, 2], Shards("1/2"));
        Assert.False(File.Exists(work["parts/districts.csv"]));
        RunTrace merge = Traced($"{Forecast} --out @parts");
        Assert.Equal(merge.Stages.Single(stage => stage.Name == "within districts").Items.Count, merge.ComputedItems);
        work.AssertSameFiles("whole", "parts", "districts.csv", "district_draws.arrow");
    }

    [Fact]
    public void APartWithNothingToDivideLeavesTheWritingToTheMerge()
    {
        work.Run($"{Fit} --out @fit");
        Assert.Contains("no subsamples or shards to divide", work.Run("predict @fit --out @p.csv --part 1/2").Error);
        Assert.False(File.Exists(work["p.csv"]));
        Assert.Equal(0, Traced("predict @fit --out @p.csv").ComputedItems);
    }

    [Theory]
    [InlineData("--time-limit 90", "such as 45s, 90m")]
    [InlineData("--time-limit 10:00", "such as 45s, 90m")]
    [InlineData("--time-limit=-1h", "such as 45s, 90m")]
    [InlineData("--part 1/2", "no effect without --subsamples")]
    [InlineData("--subsamples 2 --fraction 0.5 --part 3/2", "K from 1 to N")]
    [InlineData("--trace @survey.csv/trace.json", "is a file, not a folder")]
    public void ABadRunningOptionIsRefusedBeforeAnyWork(string options, string said)
    {
        Assert.Contains(said, Refusal($"{Fit} --out @fit {options}"));
        Assert.False(Directory.Exists(work["fit"]));
    }

    [Fact]
    public void AFaultOfTheMachineOrTheProgramIsNotBadInput()
    {
        var full = new AggregateException(new IOException("full"));
        Assert.Equal(new JobFailure(1, "On rank 3: full"), ExitStatus.Describe(full, 3));
        JobFailure bug = ExitStatus.Describe(new KeyNotFoundException("lost"), 0);
        Assert.Equal(1, bug.ExitCode);
        Assert.Contains("KeyNotFoundException: lost", bug.Message);

        // A folder is where the journal should be.
        Directory.CreateDirectory(work["fit/checkpoint/run.journal"]);
        Outcome outcome = work.Try($"{Fit} --out @fit");
        Assert.Equal(1, outcome.Status);
        Assert.Contains("krige: Cannot keep a checkpoint", outcome.Error);
    }

    public void Dispose() => work.Dispose();

    private RunTrace Traced(string line, int status = 0)
    {
        Outcome outcome = work.Try($"{line} --trace @trace.json");
        Assert.True(outcome.Status == status, $"{outcome}");
        return RunTrace.Read(work["trace.json"]);
    }

    private string Refusal(string line)
    {
        Outcome outcome = work.Try(line);
        Assert.True(outcome.Status == 2, $"{outcome}");
        return outcome.Error;
    }
}
