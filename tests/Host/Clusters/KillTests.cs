using System.Diagnostics;
using Xunit.Abstractions;
using static Krige.Hpc.Host.Tests.Clusters.ClusterStudy;
using static Krige.Hpc.Testing.MpiProcess;

namespace Krige.Hpc.Host.Tests.Clusters;

[Collection(nameof(ClusterStudy))]
public sealed class KillTests(ClusterStudy study, ITestOutputHelper log)
{
    /// <summary>The launcher, if there is one, and which of its two ranks are killed.</summary>
    private static readonly (string? Launcher, int[] Victims)[] Cases =
    [
        (null, [0]), (Mpich, [1]), (OpenMpi, [0]), (Mpich, [0, 1]), (null, [0]), (Mpich, [0]), (OpenMpi, [1]),
    ];

    [MpiFact]
    public void KilledRunsResumeToTheSameBytesAndRedoNoFinishedItem()
    {
        int kills = Scale.Of(5, 20);
        var random = new Random(4);
        var moments = new List<string>();
        for (int attempt = 0; moments.Count < kills; attempt++)
        {
            Assert.True(attempt < 3 * kills, "Too many runs ended before they were killed.");
            (string? launcher, int[] victims) = Cases[moments.Count % Cases.Length];
            string design = new[] { Grid, Chains, Subsamples }[moments.Count % 3], folder = study.NewFolder();

            // Most items are lattice nodes, so every other moment is drawn from the last few: the forecast's.
            int items = study.Items(design), moment = random.Next(random.Next(2) == 0 ? 1 : items - 12, items - 1);
            if (KillAfter(moment, design, folder, launcher, victims))
            {
                Assert.InRange(study.Journalled(folder), moment, items);
                moments.Add($"{study.Journalled(folder)}/{items}");
                study.AssertResumes(design, folder);
            }
        }

        log.WriteLine($"Measured: killed with these items finished: {string.Join(' ', moments)}");
    }

    [MpiFact]
    public void ARunningJobShutsOutAnotherAndStopsAtASignal()
    {
        // This chain would run for minutes.
        const string Design = "--method mcmc --thin 10000";
        string folder = study.NewFolder();
        using var running = new MpiProcess(study.Command(Design, folder));
        running.Await(() => study.Journalled(folder) > 0);
        Outcome rival = study.Work.Try(Line($"{Design} --restart", folder));
        Assert.Equal(2, rival.Status);
        Assert.Contains("is in use by another run", rival.Error);

        Signal(running.Id, "TERM");
        MpiResult result = running.Wait();
        Assert.Equal((75, ""), (result.ExitCode, result.Output));
        Assert.EndsWith("krige: Stopped by SIGTERM. Run the same command to resume.\n", result.Error);
        Assert.Equal(study.Journalled(folder), study.Trace(folder).ComputedItems);
        Assert.Equal([study.Work[$"{folder}/checkpoint"]], Directory.GetFileSystemEntries(study.Work[folder]));
    }

    private static void Kill(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            process.Kill();
        }
        catch (ArgumentException)
        {
            // It has ended already.
        }
    }

    /// <returns>False if the run outran the test, and finished.</returns>
    private bool KillAfter(int items, string design, string folder, string? launcher, int[] victims)
    {
        string[] command =
        [
            "bash", "-c", """echo $$ > "$0.${PMI_RANK:-${OMPI_COMM_WORLD_RANK:-0}}"; exec "$@" """, study.Work[folder],
            .. study.Command(design, folder),
        ];
        using var running = new MpiProcess(launcher is null ? command : Under(launcher, 2, command));
        running.Await(() => study.Journalled(folder) >= items || File.Exists(study.Work[$"{folder}/districts.csv"]));
        Array.ForEach(victims, rank => Kill(int.Parse(File.ReadAllText(study.Work[$"{folder}.{rank}"]))));
        int status = running.Wait().ExitCode;
        bool unfinished = study.Journalled(folder) > 0;
        Assert.False(unfinished && status == 0);
        return unfinished;
    }
}
