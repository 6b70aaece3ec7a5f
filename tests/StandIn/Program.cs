using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Krige.Hpc.Cluster.StandIn;

/// <summary>
/// Stands in for krige where a test needs a mishap at an exact item. It takes --out, --restart and --part, and these:
/// --log DIR notes each item computed; --meet holds the first items until every rank has one; --at ITEM|rank-R with
/// --do ACT has the mishap.
/// </summary>
internal sealed class Program(Job job, string[] args)
{
    private static long unmapAtStart;
    private readonly Lock gate = new();

    private static int Main(string[] args)
    {
        unmapAtStart = Unmap();
        try
        {
            using Job job = Job.Start();
            JobFailure? failure = job.Run(new Program(job, args).Command, ToyStudy.Describe);
            if (failure is not null && job.IsLead)
            {
                Console.Error.WriteLine($"stand-in: {failure.Message}");
            }

            return failure?.ExitCode ?? 0;
        }
        catch (ClusterException exception)
        {
            Console.Error.WriteLine($"stand-in: {exception.Message}");
            return 2;
        }
    }

    /// <summary>The first instructions of the C library's munmap.</summary>
    private static long Unmap() => OperatingSystem.IsLinux()
        ? Marshal.ReadInt64(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "munmap"))
        : 0;

    private string? Option(string name) => args.SkipWhile(each => each != name).Skip(1).FirstOrDefault();

    private void Command()
    {
        if (args[0] == "devices")
        {
            string result = job.SelfTest();
            bool loaded = OperatingSystem.IsLinux() && File.ReadAllText("/proc/self/maps").Contains("/libmpi");
            Console.WriteLine(
                $"rank {job.Rank} local {job.LocalRank}/{job.LocalRanks} threads {job.Threads} loaded {loaded}"
                + (job.IsLead ? $"\n{job.Description}\n{result}\n{string.Join('\n', Job.DescribeLibraries())}" : ""));
            Console.WriteLine($"patched {Unmap() != unmapAtStart}");
            return;
        }

        string output = Option("--out")!;
        var study = new ToyStudy { Visit = Visit, Width = int.Parse(Option("--width") ?? "100") };
        var identity = new Dictionary<string, string> { ["--width"] = $"{study.Width}" };
        using Checkpoint checkpoint = job.Open(
            new CheckpointOptions(Path.Combine(output, "checkpoint"), identity)
            {
                Restart = args.Contains("--restart"),
                Part = Option("--part")?.Split('/') is [var k, var n] ? (int.Parse(k), int.Parse(n)) : null,
            });
        (double, double) answer = study.Run(checkpoint.Work);
        if (job.IsLead)
        {
            File.WriteAllText(Path.Combine(output, "answer.txt"), $"{answer}");
            checkpoint.Complete();
            Console.WriteLine($"resumed {checkpoint.ResumedItems} computed {checkpoint.ComputedItems}");
        }
    }

    private void Visit(string item)
    {
        if (Option("--log") is not { } log)
        {
            return;
        }

        lock (gate)
        {
            File.AppendAllLines(Path.Combine(log, $"{Environment.ProcessId}.log"), [$"{item} {job.Rank}"]);
        }

        while (args.Contains("--meet") && Directory.GetFiles(log, "*.log").Length < job.Size)
        {
            job.Cancellation.WaitHandle.WaitOne(5);
            job.Cancellation.ThrowIfCancellationRequested();
        }

        // A mishap happens once, so that the same command then runs through.
        string marker = Path.Combine(log, "mishap");
        if ((Option("--at") == item || Option("--at") == $"rank-{job.Rank}") && !File.Exists(marker))
        {
            File.WriteAllText(marker + ".new", $"{Environment.ProcessId}");
            File.Move(marker + ".new", marker);
            Misbehave(item);
        }
    }

    private void Misbehave(string item)
    {
        switch (Option("--do"))
        {
            case "kill":
                Process.GetCurrentProcess().Kill();
                break;
            case "null":
                Console.WriteLine(Option("--absent")!.Length);
                break;
            case "hold":
                job.Cancellation.WaitHandle.WaitOne();
                job.Cancellation.ThrowIfCancellationRequested();
                break;
            default:
                throw new InvalidOperationException($"{item} failed on rank {job.Rank}");
        }
    }
}
