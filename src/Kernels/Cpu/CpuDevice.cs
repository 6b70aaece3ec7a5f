using System.Runtime.Intrinsics.X86;

namespace Krige.Hpc.Kernels.Cpu;

/// <summary>The CPU as a device: managed SIMD kernels on a team of threads.</summary>
internal sealed class CpuDevice : IDevice
{
    /// <summary>A factorization keeps about one thread busy for each this many sites.</summary>
    private const int SitesPerThread = 1000;

    private readonly Team team;
    private readonly ICpuKernels kernels;
    private readonly SimdPath path;

    /// <param name="path">Forces a vector width. One that the processor lacks is emulated, slowly.</param>
    public CpuDevice(int threads, SimdPath? path = null, CancellationToken cancellation = default)
    {
        team = new Team(threads, cancellation);
        this.path = path ?? Widest;
        kernels = KernelsFor(this.path);
    }

    public static SimdPath Widest =>
        Avx512F.IsSupported ? SimdPath.Avx512 : Avx2.IsSupported && Fma.IsSupported ? SimdPath.Avx2 : SimdPath.Portable;

    public string Name
    {
        get
        {
            string width = path switch { SimdPath.Avx512 => "AVX-512", SimdPath.Avx2 => "AVX2", _ => "portable SIMD" };
            return $"CPU, {width}, {team.Threads} thread{(team.Threads == 1 ? "" : "s")}";
        }
    }

    private static long AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static ICpuKernels KernelsFor(SimdPath path) => path switch
    {
        SimdPath.Avx512 => new CpuKernels<Simd512>(),
        SimdPath.Avx2 => new CpuKernels<Simd256>(),
        _ => new CpuKernels<Simd128>(),
    };

    public int Concurrency(int order)
    {
        long fitting = AvailableBytes / 2 / Math.Max(1, TriangleBytes(order));
        return (int)Math.Max(1, Math.Min(fitting, team.Threads / Math.Max(1, order / SitesPerThread)));
    }

    public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(noise.Length, sites.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Columns, sites.Count);
        if (TriangleBytes(sites.Count) > AvailableBytes)
        {
            const double GiB = 1 << 30;
            throw new DeviceException(
                $"The covariance matrix of {sites.Count:N0} sites needs {TriangleBytes(sites.Count) / GiB:N1} GiB, " +
                $"and {AvailableBytes / GiB:N1} GiB are available. Ask for more memory, or place respondents at " +
                "fewer sites.");
        }

        return new CpuSystem(new CpuCovariance(sites, correlation, kernels), noise, vectors, kernels.Tiles, team);
    }

    public ILikelihood LoadNeighbours(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours)
    {
        neighbours.Check(sites.Count);
        return kernels.Fill(correlation).WithNeighbours(sites, noise, vectors, neighbours, team);
    }

    public Matrix Multiply(Matrix a, Matrix b) => CpuProduct.Multiply(a, b, kernels.Tiles, team);

    public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range) =>
        new CpuCrossProduct(new CpuCovariance(sites, correlation, kernels), vectors, range, kernels.Tiles, team);

    public IGroupMap Fields(Waves waves) => kernels.Fields(waves, team);

    public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window) =>
        kernels.LocalSums(sites, vectors, units, Windows.Scales(sites, vectors, units, bandwidths), window, team);

    public Matrix BinPairs(Clumps clumps, double[] edges) => kernels.BinPairs(clumps, edges, team);

    public void Dispose()
    {
        // The threads belong to the pool, and each operand frees its own memory.
    }

    private static long TriangleBytes(int order) => new Tiling(order).TriangleLength * sizeof(double);
}
