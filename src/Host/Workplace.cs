using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models;

namespace Krige.Hpc.Host;

/// <summary>The engine of a command, and the checkpoint that keeps its work until the results are written.</summary>
internal sealed class Workplace : IDisposable
{
    /// <summary>
    /// The cure for bad input changes the job's identity, so its checkpoint would only stand in the way of the
    /// corrected command. One that took less than this to make is dropped; a dearer one is left to the user.
    /// </summary>
    private static readonly TimeSpan CheapToRedo = TimeSpan.FromMinutes(1);

    private readonly Job job;
    private readonly CheckpointOptions options;
    private readonly Checkpoint checkpoint;
    private readonly TraceFile? trace;
    private bool computed;

    public Workplace(Session session, CheckpointOptions options, IDevice device, Settings settings, TraceFile? trace)
    {
        (job, this.options, this.trace) = (session.Job, options, trace);
        checkpoint = job.Open(options);
        var progress = new ProgressLog(session.Streams, TimeProvider.System);
        Engine = new Engine(device, checkpoint.Work, progress, session.Threads(settings), job.Cancellation)
        {
            Memory = session.Memory(settings),
        };
        if (checkpoint.ResumedItems > 0)
        {
            session.Streams.Note(
                $"Resuming from {options.Folder}, which holds " +
                $"{Wording.Count(checkpoint.ResumedItems, "finished item")}.");
        }

        if (checkpoint.DiscardedBytes > 0)
        {
            session.Streams.Note(
                $"{checkpoint.DiscardedBytes:N0} bytes of the checkpoint were torn or damaged; that work is redone.");
        }
    }

    public Engine Engine { get; }

    public static string In(string folder) => Path.Combine(folder, "checkpoint");

    public static string Beside(string file) => $"{file}.checkpoint";

    /// <summary>On the lead: moves the results into place, and only then removes the checkpoint.</summary>
    public void Commit(StagedOutput output)
    {
        computed = true;
        if (options.Part is var (index, count))
        {
            // The results are the merge's to write, or the parts would race for them.
            throw new PartFinishedException(
                $"Part {index}/{count} found no subsamples or shards to divide, and did the whole job. " +
                "To write the results, run the same command without --part.");
        }

        output.Commit();
        checkpoint.Complete();
    }

    /// <summary>Once all ranks have ended the command, however they did.</summary>
    public void Conclude(int status, TimeSpan elapsed)
    {
        if (status != ExitStatus.BadInput)
        {
            trace?.Write(new RunTrace(
                job.Size, Engine.Threads, job.Elapsed.TotalSeconds, checkpoint.ResumedItems, checkpoint.ComputedItems,
                [.. checkpoint.Traces]));
        }
        else if (!computed && elapsed < CheapToRedo && checkpoint.ResumedItems == 0 && options.Part is null)
        {
            checkpoint.Abandon();
        }
    }

    public void Dispose() => Engine.Device.Dispose();
}
