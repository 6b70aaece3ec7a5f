namespace Krige.Hpc.Cluster.Tests;

public sealed class ScriptQuotingTests
{
    private static readonly string[] Words = ["y ~ a * `b c`", "it's \"$HOME\"", "*", "a;b", "", "x\ny"];

    /// <summary>Stand-ins for Slurm's commands write down their arguments.</summary>
    [LinuxFact]
    public void EveryScriptPassesItsArgumentsOnAsTheyAre()
    {
        using var scratch = new Scratch();
        const string Run = """
            srun() { printf '%s\0' "$@" >>"$SEEN"; }
            sbatch() { srun "$@"; echo 1; }
            export -f srun sbatch
            bash "$@"
            """;
        foreach (string script in new[] { "one-node.sbatch", "many-nodes.sbatch", "gpus.sbatch", "job-array.sh" })
        {
            MpiResult result = MpiProcess.Run(
                ["bash", "-c", Run, "bash", Repository.PathOf($"slurm/{script}"), .. Words],
                new Dictionary<string, string> { ["SEEN"] = scratch.PathOf(script), ["SLURM_JOB_ID"] = "1" });
            Assert.True(result.ExitCode == 0, $"{result}");
            Assert.Contains(
                $"\0{string.Join('\0', Words)}\0", File.ReadAllText(scratch.PathOf(script)), StringComparison.Ordinal);
        }
    }
}
