using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Krige.Hpc.Cluster;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels.Devices;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host;

/// <summary>
/// One run of the program, on one rank. Every rank runs the same command, and only the lead is heard.
/// </summary>
internal sealed class Session
{
    /// <summary>SIGXFSZ, on Linux and macOS.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly Stopwatch watch = Stopwatch.StartNew();
    private Action<int, TimeSpan>? conclude;

    /// <summary>A lone process, with no launcher or signals.</summary>
    public Session(Streams streams)
        : this(Job.Alone(), streams)
    {
    }

    private Session(Job job, Streams streams) =>
        (Job, Streams) = (job, (job.IsLead ? streams.Guarded() : Streams.Silent) with { Log = Log });

    public RunLog Log { get; } = new();

    public Job Job { get; }

    public Streams Streams { get; }

    public bool IsLead => Job.IsLead;

    /// <summary>The command. Results that this flow of execution commits are entered under its name.</summary>
    public string Verb { get; set => Data.OwnFiles.Author = field = value; } = "";

    public CancellationToken Cancellation => Job.Cancellation;

    private bool OwnsProcess { get; init; }

    /// <summary>Runs a command line as this process's job: on the console, with its signals and its launcher.</summary>
    public static int RunAsProcess(string[] args)
    {
        // A limit on a file's size would otherwise kill without a word.
        using PosixSignalRegistration? tooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        Job job;
        try
        {
            job = Job.Start();
        }
        catch (ClusterException exception)
        {
            return ExitStatus.Report(ExitStatus.Describe(exception, rank: 0), Console.Error);
        }

        using (job)
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
            var streams = new Streams(Console.Out, Console.Error, !Console.IsErrorRedirected);
            return new Session(job, streams) { OwnsProcess = true }.Run(args);
        }
    }

    /// <summary>
    /// Runs a command line within another program, with no launcher or signals, and gives its status.
    /// </summary>
    public static int Run(string[] args, Streams streams)
    {
        var session = new Session(streams);
        using Job job = session.Job;
        return session.Run(args);
    }

    public int Threads(Settings settings) => settings.Count(Known.Threads, 1, 4096) ?? Job.Threads;

    /// <summary>
    /// The bytes that this rank may use. The runtime knows the limit of the cgroup, or else of the machine.
    /// </summary>
    public double Memory(Settings settings) =>
        settings.Memory() ?? ((double)GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Job.LocalRanks);

    /// <param name="flops">The rough size of the whole job.</param>
    public ChosenDevice OpenDevice(Settings settings, double flops) => Log.Opened(DeviceChoice.Open(
        new DeviceRequest(settings.Text(Known.Device) ?? "auto", Threads(settings), flops / Job.Size)
        {
            LocalRank = Job.LocalRank,
            LocalRanks = Job.LocalRanks,
        },
        Cancellation));

    /// <summary>Collective: the lead acts, and no rank goes on until it has.</summary>
    public void OnLead(Action action) => Job.OnLead(action);

    /// <summary>Collective: opens this rank's device, and the job's checkpoint.</summary>
    /// <param name="checkpoint">Its folder.</param>
    /// <param name="flops">The rough size of the whole job.</param>
    /// <param name="fit">The fit that the command reads, if it reads one.</param>
    /// <param name="isMemoryBound">Whether the results depend on --memory.</param>
    public Workplace Open(
        Settings settings, string checkpoint, double flops, FitManifest? fit = null, bool isMemoryBound = false)
    {
        (TimeSpan? limit, (int, int)? part) = (settings.TimeLimit(), settings.Part());
        if (OwnsProcess && settings.Memory() is { } memory)
        {
            // Steps are sized beforehand. This makes the collector keep garbage within the limit too.
            AppContext.SetData(
                "GCHeapHardLimit", (ulong)Math.Max(memory, GC.GetGCMemoryInfo().TotalCommittedBytes + 64e6));
            GC.RefreshMemoryLimit();
        }

        TraceFile? trace = IsLead && settings.Text(Known.Trace) is { } path ? new TraceFile(path) : null;
        ChosenDevice chosen = OpenDevice(settings, flops);
        try
        {
            RefuseMixedDevices(chosen.Kind);
            var options = new CheckpointOptions(
                checkpoint, IsLead ? Identity.Of(Verb, settings, chosen.Kind, fit, isMemoryBound) : [])
            {
                TimeLimit = limit,
                Part = part,
                Restart = settings.Flag(Known.Restart),
            };
            Log.Identity = options.Identity;
            Streams.Note(Job.Size == 1 ? chosen.Reason : $"Running on {Job.Description}. {chosen.Reason}");
            var workplace = new Workplace(this, options, chosen.Device, settings, trace);
            conclude = workplace.Conclude;
            return workplace;
        }
        catch
        {
            chosen.Device.Dispose();
            throw;
        }
    }

    /// <summary>Whether this rank writes the command's results.</summary>
    public bool Writes(Settings settings) => IsLead && !settings.Flag(Known.DryRun);

    public void NoteWritten(string path) => Streams.Note($"Wrote {path} in {ProgressLog.Duration(watch.Elapsed)}.");

    private int Run(string[] args)
    {
        JobFailure? failure = Job.Run(() => Cli.Run(args, this), each => ExitStatus.Describe(each, Job.Rank));
        int status = ExitStatus.Report(failure, Streams.Error);
        try
        {
            conclude?.Invoke(status, watch.Elapsed);
            if (status == ExitStatus.Done && Streams.Out is GuardedWriter { Failure: { } lost })
            {
                return ExitStatus.Report(
                    new(ExitStatus.Fault, $"Any files are whole, but standard output was cut short: {lost.Message}"),
                    Streams.Error);
            }

            return status;
        }
        catch (Exception exception)
        {
            int second = ExitStatus.Report(ExitStatus.Describe(exception, Job.Rank), Streams.Error);
            return status == ExitStatus.Done ? second : status;
        }
    }

    /// <summary>Kinds of device round differently, so a result would depend on which rank had which item.</summary>
    private void RefuseMixedDevices(string kind)
    {
        if (Job.FromLead(() => kind) is var leads && leads != kind)
        {
            throw new ClusterException(
                $"This rank's device is {kind} and the lead's is {leads}. Give --device one kind that all ranks have.");
        }
    }
}
