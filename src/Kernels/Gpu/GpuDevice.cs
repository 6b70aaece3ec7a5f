using ILGPU.Runtime.Cuda;
using Krige.Hpc.Kernels.Gpu.Code;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>A CUDA or OpenCL accelerator as a device.</summary>
internal sealed class GpuDevice : IDevice
{
    /// <summary>
    /// Each factorization in flight holds a host thread, and by this many the launches cost next to nothing.
    /// </summary>
    private const int MostInBatch = 64;

    /// <summary>
    /// Tiles in flight for each multiprocessor. The tiles still to be updated average a third of a triangle, so this
    /// leaves the products dozens of rounds of work between two diagonal steps, in which most of a GPU idles.
    /// </summary>
    private const int TilesPerMultiprocessor = 256;

    private readonly Dictionary<Correlation, GpuCorrelation> correlations = [];
    private readonly GpuMemory memory;

    /// <summary>Takes over the runtime.</summary>
    public GpuDevice(GpuRuntime runtime, MemoryLimits limits)
    {
        Runtime = runtime;
        memory = new GpuMemory(runtime, limits);
        Batcher = new(CountFitting, jobs =>
        {
            using GpuCall call = Begin();
            return new BatchRun(call, jobs).Outcomes;
        });
    }

    public string Name =>
        $"{Runtime.Accelerator.Name.Trim()}, {(Runtime.Accelerator is CudaAccelerator ? "CUDA" : "OpenCL")}";

    public int ShardsInFlight => 2;

    public GpuRuntime Runtime { get; }

    public Batcher<Factorization, Outcome> Batcher { get; }

    /// <summary>
    /// Held during a Vecchia likelihood or a product. Each may take half of the free memory, so they take turns.
    /// </summary>
    public Lock LargeCalls { get; } = new();

    public GpuCall Begin() => new(Runtime, memory);

    public int Concurrency(int order)
    {
        // Two at least, so that one is waiting when another ends; but all within half of the memory.
        Footprint one = Footprint.Of(order, Layout.Side);
        long multiprocessors = Runtime.Accelerator.NumMultiprocessors;
        long filling = Math.Min(4 * multiprocessors, multiprocessors * TilesPerMultiprocessor / one.Tiles);
        long useful = Math.Clamp(filling, 2, MostInBatch);
        return (int)Math.Clamp(memory.Total / 2 / one.Length, 1, useful);
    }

    public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(noise.Length, sites.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Columns, sites.Count);
        RequireRoom(sites.Count, vectors.Rows);
        GpuCorrelation family = Upload(correlation);
        using GpuCall call = Begin();
        GpuBuffer inputs = call.Upload([.. sites.X, .. sites.Y, .. sites.Z, .. noise, .. vectors.Values]);
        return new GpuSystem(this, call.Keep(inputs), sites.Count, vectors.Rows, family);
    }

    public ILikelihood LoadNeighbours(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(noise.Length, sites.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Columns, sites.Count);
        neighbours.Check(sites.Count);
        if (neighbours.Sites.AsSpan().ContainsAnyExceptInRange(-1, Math.Max(-1, sites.Count - 1)))
        {
            // A kernel would read outside its buffer, and nothing need report that.
            throw new ArgumentOutOfRangeException(nameof(neighbours), "A neighbour is not one of the sites.");
        }

        RequireRoom(sites.Count, neighbours.Each, vectors.Rows);
        return new GpuNeighbours(this, sites, noise, vectors, Upload(correlation), neighbours);
    }

    public Matrix Multiply(Matrix a, Matrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Columns, a.Columns);
        lock (LargeCalls)
        {
            using GpuCall call = Begin();
            return GpuProduct.Multiply(call, a, b);
        }
    }

    public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Columns, sites.Count);
        GpuCorrelation family = Upload(correlation);
        using GpuCall call = Begin();
        if (vectors.Rows <= GpuThinProduct.Width)
        {
            GpuBuffer both = call.Keep(call.Upload(GpuThinProduct.Pack(sites, vectors)));
            return new GpuThinProduct(this, new GpuSites(both, sites.Count, family, range), vectors.Rows);
        }

        GpuBuffer places = call.Upload([.. sites.X, .. sites.Y, .. sites.Z]);
        GpuBuffer packed = call.Keep(call.Upload(GpuCrossProduct.Pack(vectors)));
        return new GpuCrossProduct(
            this, new GpuSites(call.Keep(places), sites.Count, family, range), packed, vectors.Rows);
    }

    public IGroupMap Fields(Waves waves)
    {
        using GpuCall call = Begin();
        return new GpuFields(this, call.Keep(call.Upload(GpuFields.Pack(waves))), waves.Count, waves.Fields);
    }

    public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window)
    {
        double[] scales = Windows.Scales(sites, vectors, units, bandwidths);
        using GpuCall call = Begin();
        return GpuDistanceSums.LocalSums(call, sites, vectors, units, scales, window);
    }

    public Matrix BinPairs(Clumps clumps, double[] edges)
    {
        using GpuCall call = Begin();
        return GpuDistanceSums.BinPairs(call, clumps, edges);
    }

    public void Dispose() => Runtime.Dispose();

    private static string Size(long length) => MemoryLimits.Describe(length * sizeof(double));

    /// <summary>A system needs its inputs, one factorization, and one tile's height of right-hand sides.</summary>
    private void RequireRoom(int order, int vectors)
    {
        Footprint one = Footprint.Of(order, vectors);
        long band = (long)Layout.Side * Layout.Padded(order), beside = (2 * Job.InputLength(order, vectors)) + band;
        if (!one.Fits(memory, memory.Total - beside) || band > memory.Largest)
        {
            string pieces = memory.Largest < memory.Total
                ? $", of which a matrix can span {TileStore.Segments} allocations of {Size(memory.Largest)}"
                : "";
            throw new DeviceException(
                $"The covariance matrix of {order:N0} sites needs {Size(one.Length + one.Data + beside)}, and {Name} " +
                $"has {Size(memory.Total)} free{pieces}. Use a GPU with more memory or --device cpu, or place " +
                "respondents at fewer sites.");
        }
    }

    /// <summary>A Vecchia likelihood needs its inputs, and the working memory of the smallest passes.</summary>
    private void RequireRoom(int sites, int each, int vectors)
    {
        long[] lengths = GpuNeighbours.LeastLengths(sites, each, vectors);
        if (lengths.Sum() > memory.Total || lengths.Max() > memory.Largest)
        {
            throw new DeviceException(
                $"The vecchia solver needs {Size(lengths.Sum())} for {sites:N0} sites with {each} neighbours each, " +
                $"{Size(lengths.Max())} of it in one allocation. {Name} has {Size(memory.Total)} free, and allows " +
                $"{Size(memory.Largest)} in one. Use a GPU with more memory or --device cpu.");
        }
    }

    private int CountFitting(IEnumerable<Factorization> waiting)
    {
        // Half is left for calls that are not batched. One job always goes, and is refused if it cannot fit.
        Footprint sum = default;
        long free = memory.Available / 2;
        return Math.Max(
            1, waiting.Take(MostInBatch).TakeWhile(job => (sum += job.Footprint).Fits(memory, free)).Count());
    }

    private GpuCorrelation Upload(Correlation correlation)
    {
        lock (correlations)
        {
            if (!correlations.TryGetValue(correlation, out GpuCorrelation? uploaded))
            {
                using GpuCall call = Begin();
                correlations[correlation] = uploaded = GpuCorrelation.Upload(call, correlation);
            }

            return uploaded;
        }
    }
}
