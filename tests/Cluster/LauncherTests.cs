using static Krige.Hpc.Testing.MpiProcess;

namespace Krige.Hpc.Cluster.Tests;

public sealed class LauncherTests : IDisposable
{
    private readonly StandInRun run = new();

    public void Dispose() => run.Dispose();

    [Theory]
    [InlineData("", null)]
    [InlineData("SLURM_JOB_ID=5;SLURM_NTASKS=8;KRIGE_MPI_LIBRARY=/my/mpi.so", null)]
    [InlineData("PMI_SIZE=1", null)]
    [InlineData("PMI_SIZE=4;KRIGE_MPI_LIBRARY=none", null)]
    [InlineData("PMI_SIZE=4;SLURM_STEP_NUM_TASKS=1", "4 libmpi.so.12")]
    [InlineData("OMPI_COMM_WORLD_SIZE=3;PMIX_RANK=1", "3 libmpi.so.40")]
    [InlineData("PMIX_RANK=1;SLURM_STEP_NUM_TASKS=2", "2 libmpi.so.40")]
    [InlineData("SLURM_STEP_NUM_TASKS=2;KRIGE_MPI_LIBRARY=/my/mpi.so", "2 /my/mpi.so")]
    public void TheLauncherIsReadFromTheEnvironment(string variables, string? expected) => Assert.Equal(
        expected,
        Launcher.Detect(Assignments.Parse(variables).GetValueOrDefault) is { } found
            ? $"{found.Size} {found.Libraries[0]}"
            : null);

    [LinuxFact]
    public void ALoneProcessLoadsNoMpi() =>
        Assert.Contains("loaded False\none process, no MPI", Succeed([StandInRun.Program, "devices"]).Output);

    [MpiTheory]
    [InlineData(Mpich, "MPICH")]
    [InlineData(OpenMpi, "Open MPI")]
    public void RanksPassTheSelfTestAndShareTheCores(string launcher, string library)
    {
        string output = Succeed(Under(launcher, 2, StandInRun.Program, "devices")).Output;
        Assert.Contains($"2 ranks over {library}", output);
        Assert.Contains("round trip of 2 ranks intact", output);
        Assert.Contains($"rank 1 local 1/2 threads {Math.Max(1, Environment.ProcessorCount / 2)} loaded True", output);
        Assert.Contains("(libmpi.so.40)", output);
        Assert.DoesNotContain('\e', output);
    }

    [MpiTheory]
    [InlineData(1)]
    [InlineData(2)]
    public void LoadingMpiRewritesNoCodeThatOtherThreadsRun(int ranks)
    {
        string output = Succeed(Under(Mpich, ranks, StandInRun.Program, "devices")).Output;
        Assert.Contains("patched False", output);
        Assert.DoesNotContain("patched True", output);
    }

    [MpiTheory]
    [InlineData(Mpich)]
    [InlineData(OpenMpi)]
    public void PayloadsOfSeveralMessagesArriveWhole(string launcher)
    {
        const int Width = 2_200_000;
        Assert.Empty(Succeed(Under(launcher, 2, run.Command("--meet", "--width", $"{Width}"))).Error);
        run.AssertAnswer(width: Width);
        Assert.Equal((2, 0), (run.Visits.DistinctBy(visit => visit.Rank).Count(), run.Repeats));
    }

    [MpiTheory]
    [InlineData(Mpich, "fail", "failed on rank 2")]
    [InlineData(Mpich, "null", "Object reference")]
    [InlineData(OpenMpi, "null", "Object reference")]
    public void AFailureOnOneRankGivesOneMessage(string launcher, string act, string message)
    {
        MpiResult result = Run(Under(launcher, 3, run.Command("--meet", "--at", "rank-2", "--do", act)));
        Assert.Contains(message, OneMessage(result, 1));
    }

    [MpiTheory]
    [InlineData(Mpich, "USR1")]
    [InlineData(OpenMpi, "TERM")]
    public void ASignalToOneRankStopsThemAll(string launcher, string signal) =>
        StopAndResume(Under(launcher, 3, run.Command("--meet", "--at", "rank-1", "--do", "hold")), signal);

    [LinuxFact]
    public void AnInterruptStopsALoneRun() => StopAndResume(
        ["env", "--default-signal=INT", .. run.Command("--at", "chain-1-1-1", "--do", "hold")], "INT");

    [MpiTheory]
    [InlineData(Mpich, "rank-1")]
    [InlineData(Mpich, "chain-3-2-0")]
    [InlineData(OpenMpi, "rank-0")]
    [InlineData(OpenMpi, "shard-5")]
    public void AKilledRankEndsTheJobWhichThenResumes(string launcher, string at)
    {
        string[] command = run.Command("--meet", "--at", at, "--do", "kill");
        Assert.NotEqual(0, Run(Under(launcher, 2, command)).ExitCode);
        Assert.NotNull(run.Victim);
        Succeed(command);
        run.AssertAnswer();

        // At worst each rank loses a subsample's records, which were on their way to the lead.
        Assert.InRange(run.Repeats, 1, 2 * 7);
    }

    [LinuxFact]
    public void AKilledRunRedoesOneItemAndLeavesNoLock()
    {
        string[] command = run.Command("--at", "chain-2-1-1", "--do", "hold");
        using var first = new MpiProcess(command);
        first.Await(() => run.Victim is not null);
        Assert.Contains("in use by another run", OneMessage(Run(command), 2));
        Signal(first.Id, "KILL");
        first.Wait();

        Assert.Equal("resumed 23 computed 19\n", Succeed(command).Output);
        Assert.Equal(1, run.Repeats);
        run.AssertAnswer();
    }

    [MpiTheory]
    [InlineData(Mpich, "libmpi.so.40", "the launcher and the library do not match")]
    [InlineData(OpenMpi, "/no/such/libmpi.so", "/no/such/libmpi.so: cannot open")]
    [InlineData(OpenMpi, "libm.so.6", "libm.so.6 is not a library of MPI")]
    public void AnUnsuitableLibraryIsRefused(string launcher, string library, string message)
    {
        MpiResult result = Run(Under(launcher, 2, ["env", $"KRIGE_MPI_LIBRARY={library}", .. run.Command()]));

        // MPICH's launcher does not always pass on the lead's status when it ends the other ranks itself.
        Assert.True(launcher == Mpich ? result.ExitCode != 0 : result.ExitCode == 2, $"{result}");
        Assert.Contains(message, result.Error);
        Assert.Empty(run.Visits);
    }

    private static MpiResult Succeed(string[] command)
    {
        MpiResult result = Run(command);
        Assert.True(result.ExitCode == 0, $"{result}");
        return result;
    }

    private static string OneMessage(MpiResult result, int exitCode)
    {
        Assert.True(result.ExitCode == exitCode, $"{result}");
        return Assert.Single(result.Error.Split('\n'), line => line.StartsWith("stand-in:", StringComparison.Ordinal));
    }

    private void StopAndResume(string[] command, string signal)
    {
        using var running = new MpiProcess(command);
        running.Await(() => run.Victim is not null);
        Signal(run.Victim!.Value, signal);
        Assert.Equal($"stand-in: Stopped by SIG{signal}.", OneMessage(running.Wait(), 75));

        Succeed(run.Command());
        run.AssertAnswer();
        Assert.Equal(1, run.Repeats);
    }
}
