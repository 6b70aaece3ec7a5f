using Krige.Hpc.Cluster;
using Xunit.Abstractions;
using static Krige.Hpc.Host.Tests.Clusters.ClusterStudy;
using static Krige.Hpc.Testing.MpiProcess;

namespace Krige.Hpc.Host.Tests.Clusters;

[Collection(nameof(ClusterStudy))]
public sealed class RankTests(ClusterStudy study, ITestOutputHelper log)
{
    public static TheoryData<string, int, string> Launches => new()
    {
        { Mpich, 2, Chains }, { Mpich, Scale.Of(3, 5), Subsamples },
        { OpenMpi, 2, Subsamples }, { OpenMpi, Scale.Of(3, 5), Grid },
    };

    [MpiTheory]
    [MemberData(nameof(Launches))]
    public void RanksGiveTheBytesOfALoneRunAndSpeakOnce(string launcher, int ranks, string design)
    {
        string folder = study.NewFolder();
        MpiResult result = Succeed(Under(launcher, ranks, study.Command(design, folder)));
        study.AssertFinished(design, folder);
        Assert.Single(result.Output.Split('\n'), line => line.StartsWith("Model:", StringComparison.Ordinal));
        Assert.Single(result.Error.Split('\n'), line => line.Contains("150 respondents"));

        RunTrace trace = study.Trace(folder);
        Assert.Equal((ranks, study.Items(design)), (trace.Ranks, trace.ComputedItems));
        Assert.Equal((Environment.ProcessorCount + ranks - 1) / ranks, trace.Threads);
        Assert.Contains(trace.Stages.SelectMany(stage => stage.Items), item => item.Rank > 0);
    }

    [MpiOpenClFact]
    public void OpenClOnTwoRanksAgreesWithTheLoneCpu()
    {
        const string Design = "--subsamples 4 --fraction 0.4 --fix range=0.3 --draws 16";
        string folder = study.NewFolder(), lone = study.Unbroken(Design);
        MpiResult result = Succeed(Under(Mpich, 2, study.Command($"{Design} --device opencl", folder)));
        Assert.Contains("shared by 2 ranks", result.Error);
        Assert.Contains(
            study.Trace(folder).Stages.Where(stage => stage.Divisible).SelectMany(stage => stage.Items),
            item => item.Rank == 1);

        double worst = (
            from file in new[] { "fit/summary.csv", "districts.csv" }
            from column in new[] { "mean", "sd", "lower", "upper" }
            from pair in study.Work.Read($"{lone}/{file}")[column].Zip(study.Work.Read($"{folder}/{file}")[column])
            select Math.Abs(pair.First - pair.Second)).Aggregate(Math.Max);
        log.WriteLine($"Measured: OpenCL on 2 ranks is within {worst:G2} of the CPU");
        Assert.InRange(worst, 0, 1e-6);
    }

    [MpiTheory]
    [InlineData(Mpich, "--locate absent.csv --key g", "There is no file 'absent.csv'")]
    [InlineData(OpenMpi, "--device cpu:9", "'cpu:9' is not a device")]
    public void AFailureOnOneRankGivesOneMessageAndKeepsTheWork(string launcher, string fault, string said)
    {
        string folder = study.NewFolder();
        Assert.Equal(75, study.Work.Try(Line($"{Grid} --time-limit 0s", folder)).Status);
        string onRankOne = $"""if [ "$PMI_RANK$OMPI_COMM_WORLD_RANK" = 1 ]; then exec "$@" {fault}; fi; exec "$@" """;
        MpiResult result = Run(Under(launcher, 2, ["bash", "-c", onRankOne, "rank", .. study.Command(Grid, folder)]));

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.StartsWith(
            $"krige: On rank 1: {said}",
            Assert.Single(result.Error.Split('\n'), line => line.StartsWith("krige:", StringComparison.Ordinal)));
        Assert.NotEqual(0, study.Journalled(folder));
        study.AssertResumes(Grid, folder);
    }

    [MpiFact]
    public void TheOtherRanksWaitForTheFilesThatTheLeadWrites()
    {
        // The limit ends the demo soon after every rank has read the study.
        string folder = study.Work[study.NewFolder()];
        MpiResult result = Run(Under(Mpich, 2, ClusterStudy.Program, "demo", "--out", folder, "--time-limit", "0s"));
        Assert.True(result.ExitCode == 75, $"{result}");
    }

    private static MpiResult Succeed(string[] command)
    {
        MpiResult result = Run(command);
        Assert.True(result.ExitCode == 0, $"{result}");
        return result;
    }

    private sealed class MpiOpenClFactAttribute : FactAttribute
    {
        public MpiOpenClFactAttribute() => Skip = SkipReason ?? OpenCl.SkipReason;
    }
}
