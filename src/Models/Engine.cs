using System.Runtime.ExceptionServices;
using Krige.Hpc.Cluster;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models;

/// <summary>What a model runs on. Nothing in here may change a result.</summary>
/// <param name="Threads">For the light arithmetic that is not worth a device or a work item.</param>
internal sealed record Engine(
    IDevice Device, IWorkMap Work, IProgressLog Progress, int Threads, CancellationToken Cancellation = default)
{
    /// <summary>How many items of an outer stage share the device with this one.</summary>
    public int InFlight { get; init; } = 1;

    /// <summary>The bytes that this process may use.</summary>
    public double Memory { get; init; } = double.PositiveInfinity;

    /// <summary>Where a study keeps a factor from one of its steps to the next. Null for a single step.</summary>
    public KeptFactor? Kept { get; init; }

    /// <summary>This item's share of the factorizations that the device wants in flight.</summary>
    public int ShareOf(int concurrency) => Math.Max(1, concurrency / InFlight);

    /// <summary>The engine for one of several steps, whose stages may have the same names as another's.</summary>
    public Engine ForStep(string step) => this with { Work = new StepWorkMap(Work, step) };

    /// <summary>The engine within each of this many items in flight, but for the item's own work map.</summary>
    public Engine ForItems(int concurrency) => this with
    {
        Progress = NoProgress.Instance,
        Kept = null,
        Threads = Math.Max(1, Threads / concurrency),
        InFlight = concurrency,
    };

    /// <summary>Runs independent steps on this process's threads.</summary>
    public void For(int count, Action<int> step)
    {
        try
        {
            Parallel.For(0, count, new() { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation }, step);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>The results of independent steps, in order.</summary>
    public T[] Select<T>(int count, Func<int, T> step)
    {
        var results = new T[count];
        For(count, i => results[i] = step(i));
        return results;
    }
}
