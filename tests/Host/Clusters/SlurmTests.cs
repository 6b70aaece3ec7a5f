using System.Xml.Linq;
using static Krige.Hpc.Host.Tests.Clusters.ClusterStudy;
using static Krige.Hpc.Testing.SlurmCluster;

namespace Krige.Hpc.Host.Tests.Clusters;

[Collection(nameof(ClusterStudy))]
public sealed class SlurmTests(ClusterStudy study)
{
    private readonly string folder = study.NewFolder();

    [SlurmFact]
    public void ASignalledJobRequeuesItselfAndFinishesWithTheSameBytes()
    {
        // The chains leave seconds for the signal to arrive in.
        const string Design = $"{Chains} --thin 150";
        string output = Script($"""
            job=$(KRIGE_SRUN_MPI=pmi2 sbatch --parsable {TwoRanks} -o {folder}.txt "$SCRIPTS/many-nodes.sbatch" \
              {Arguments(Design)} --restart)
            await '[ -n "$(find {folder}/checkpoint -name run.journal -size +4k 2>/dev/null)" ]'
            scancel --signal=USR1 $job
            drain
            field $job JobState; field $job Restarts
            """);
        Assert.Equal("COMPLETED\n1\n", output);
        Assert.Contains("krige: Stopped by SIGUSR1.", File.ReadAllText(study.Work[$"{folder}.txt"]));
        study.AssertFinished(Design, folder);
        (int ranks, _, _, int resumed, int computed, _) = study.Trace(folder);
        Assert.Equal((2, true, study.Items(Design)), (ranks, resumed > 0, resumed + computed));
    }

    [SlurmFact]
    public void AJobArrayIsMergedToTheSameBytes()
    {
        Script($"""
            KRIGE_PARTS=2 KRIGE_SBATCH_OPTIONS='-c 1' bash "$SCRIPTS/job-array.sh" {Arguments(Subsamples)} --restart
            drain
            """);
        study.AssertFinished(Subsamples, folder);
        Assert.Equal(
            [0, 5], study.Trace(folder).Stages.Where(stage => stage.Divisible).Select(stage => stage.Items.Count));
    }

    [SlurmFact]
    public void TheGpuScriptRunsOverPmixOnceItsGpusAreTakenOut()
    {
        Script($"""
            sed '/^#SBATCH --gpus/d; s/--device cuda/--device cpu/' "$SCRIPTS/gpus.sbatch" |
              sbatch {TwoRanks} -o {folder}.txt /dev/stdin {Arguments(Grid)}
            drain
            """);
        Assert.Matches("2 ranks over Open MPI.* it was asked for", File.ReadAllText(study.Work[$"{folder}.txt"]));
        study.AssertFinished(Grid, folder);
    }

    [SlurmFact]
    public void TheScalingStudyGivesTablesAndAPlot()
    {
        Script($"""
            KRIGE_BENCHMARKS='{Path.Combine(AppContext.BaseDirectory, "Krige.Hpc.Benchmarks")}' \
              sbatch {TwoRanks} -o {folder}.txt "$SCRIPTS/scaling.sbatch" \
              --study study.toml --out {folder} --subsamples 4 --fraction 0.4 --fix range=0.3,partial_sill=1,nugget=0.2
            drain
            """);
        string report = File.ReadAllText(study.Work[$"{folder}.txt"]);
        Assert.True(report.Contains("### shards: whole command, strong, SIMULATED"), report);
        int Items(string run) => study.Trace($"{folder}/{run}").Stages.Single(stage => stage.Divisible).Items.Count;
        Assert.Equal(
            [2, 4, 4], [Items("subsamples-weak-1"), Items("subsamples-strong-1"), Items("subsamples-strong-2")]);
        Assert.Equal([3, 5, 5], [Items("shards-weak-1"), Items("shards-strong-1"), Items("shards-strong-2")]);

        double Seconds(int ranks) => study.Trace($"{folder}/shards-strong-{ranks}").Seconds;
        double speedUp = Seconds(1) / Seconds(2);
        Assert.Contains($"| 2 | {Seconds(2):F2} | {speedUp:F2} | {speedUp / 2:F3} |", report);
        Assert.Contains("shards: efficiency", XDocument.Load(study.Work[$"{folder}/scaling.svg"]).Root!.Value);
    }

    private string Arguments(string design) => Line(design, folder).Replace("@", "");

    private string Script(string script)
    {
        MpiResult result = Run(study.Work["."], $"export KRIGE='{ClusterStudy.Program}'\n{script}");
        Assert.True(result.ExitCode == 0, $"{result}");
        return result.Output;
    }
}
