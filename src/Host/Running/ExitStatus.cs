using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Host.Running;

/// <summary>From what ended a job to its exit status and its one message.</summary>
internal static class ExitStatus
{
    public const int Done = 0, Fault = 1, BadInput = 2, Stopped = 75;

    /// <param name="rank">The rank that had the exception.</param>
    public static JobFailure Describe(Exception exception, int rank)
    {
        (int status, string message) = Classify(exception);
        return new(status, rank == 0 ? message : $"On rank {rank}: {message}");
    }

    public static int Report(JobFailure? failure, TextWriter error)
    {
        if (failure is not null)
        {
            error.WriteLine(failure.ExitCode == Done ? failure.Message : $"krige: {failure.Message}");
        }

        return failure?.ExitCode ?? Done;
    }

    /// <summary>
    /// The system's words for a full disk, a spent quota or a limit on the size of a file; else null.
    /// </summary>
    private static string? LacksRoom(Exception exception) => exception switch
    {
        // ENOSPC, EDQUOT on Linux and on macOS, and a full disk on Windows.
        IOException { HResult: 28 or 122 or 69 or unchecked((int)0x80070070) } =>
            StagedOutput.Unstaged(exception.Message).TrimEnd('.'),

        // This is how the framework reports EFBIG.
        ArgumentOutOfRangeException { TargetSite.DeclaringType.Name: "RandomAccess" or "Interop" } =>
            "A file would be larger than is allowed (see ulimit -f)",
        { InnerException: { } cause } => LacksRoom(cause),
        _ => null,
    };

    private static (int, string) Classify(Exception exception) => exception switch
    {
        AggregateException { InnerExceptions: [var first, ..] } => Classify(first),
        PartFinishedException => (Done, exception.Message),
        StoppedException => (Stopped, $"{exception.Message} Run the same command to resume."),
        _ when LacksRoom(exception) is { } reason => (
            Fault,
            $"{reason}. Earlier results are untouched. Make room, and run the same command to resume; or choose " +
            "another --out."),
        ClusterException { IsBadUsage: false } or IOException or UnauthorizedAccessException =>
            (Fault, StagedOutput.Unstaged(exception.Message)),
        InputException or DeviceException or ClusterException => (BadInput, exception.Message),
        OutOfMemoryException => (Fault, "Out of memory. Give the job more, or run fewer ranks or --threads on a node."),
        _ => (Fault, $"This is a fault in {Cli.Version}; please report it. {exception}"),
    };
}
