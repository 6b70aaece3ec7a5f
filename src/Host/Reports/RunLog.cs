using System.Collections.Concurrent;
using System.Diagnostics;
using Krige.Hpc.Kernels.Devices;

namespace Krige.Hpc.Host.Reports;

/// <summary>What a session gathers, as it goes, for its <see cref="RunRecord"/>.</summary>
internal sealed class RunLog
{
    private readonly Stopwatch watch = Stopwatch.StartNew();

    public DateTimeOffset Started { get; } = DateTimeOffset.UtcNow;

    public TimeSpan Elapsed => watch.Elapsed;

    /// <summary>The command line, after "krige".</summary>
    public IReadOnlyList<string> Words { get; set; } = [];

    /// <summary>The checkpoint's, which has the checksums of the inputs as they were at the start.</summary>
    public IReadOnlyDictionary<string, string>? Identity { get; set; }

    public string? Device { get; private set; }

    public ConcurrentQueue<string> Notes { get; } = new();

    public ConcurrentQueue<string> Warnings { get; } = new();

    public List<StepTime> Times { get; } = [];

    public ChosenDevice Opened(ChosenDevice chosen)
    {
        Device = chosen.Device.Name;
        return chosen;
    }

    public void Time(string step, Action work)
    {
        TimeSpan before = Elapsed;
        work();
        Times.Add(new(step, Math.Round((Elapsed - before).TotalSeconds, 2)));
    }
}
