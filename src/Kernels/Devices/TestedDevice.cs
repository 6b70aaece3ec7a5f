using System.Collections.Concurrent;

namespace Krige.Hpc.Kernels.Devices;

/// <summary>
/// A device none of whose kernels is used before it has agreed with the CPU. A family's own kernels are tested when
/// it is first wanted, so those of the other families are never compiled. Vecchia's kernels, the product,
/// local sums and binned pairs likewise wait until they are wanted.
/// </summary>
internal sealed class TestedDevice : IDevice
{
    private readonly IDevice device;
    private readonly ConcurrentDictionary<Correlation, Lazy<IReadOnlyList<KernelCheck>>> families = new();
    private readonly ConcurrentDictionary<(Correlation Correlation, int Each), Lazy<KernelCheck>> neighbourhoods =
        new();
    private readonly Lazy<IReadOnlyList<KernelCheck>> vecchiaSums;
    private readonly Lazy<KernelCheck> product, localSums, pairBins;

    /// <summary>Takes over the device, and closes it if it fails.</summary>
    /// <exception cref="DeviceException">It failed the quick self-test.</exception>
    public TestedDevice(IDevice device)
    {
        this.device = device;
        vecchiaSums = new(() => DeviceSelfTest.VecchiaSums(device));
        product = new(() => DeviceSelfTest.Product(device));
        localSums = new(() => DeviceSelfTest.LocalSums(device));
        pairBins = new(() => DeviceSelfTest.PairBins(device));
        try
        {
            IReadOnlyList<KernelCheck> checks = DeviceSelfTest.Quick(device);
            DeviceSelfTest.Require(device, checks);
            families[new Correlation(Family.Exponential)] = new(checks);
        }
        catch
        {
            device.Dispose();
            throw;
        }
    }

    public string Name => device.Name;

    public int ShardsInFlight => device.ShardsInFlight;

    public int Concurrency(int order) => device.Concurrency(order);

    public ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation) =>
        device.Load(sites, noise, vectors, Tested(correlation));

    public ILikelihood LoadNeighbours(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours)
    {
        neighbours.Check(sites.Count);
        Lazy<KernelCheck> own = neighbourhoods.GetOrAdd(
            (correlation, neighbours.Each),
            key => new(() => DeviceSelfTest.Vecchia(device, key.Correlation, key.Each)));
        DeviceSelfTest.Require(device, [own.Value, .. vecchiaSums.Value]);
        return device.LoadNeighbours(sites, noise, vectors, correlation, neighbours);
    }

    public Matrix Multiply(Matrix a, Matrix b)
    {
        DeviceSelfTest.Require(device, [product.Value]);
        return device.Multiply(a, b);
    }

    public IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range) =>
        device.CrossProduct(sites, vectors, Tested(correlation), range);

    public IGroupMap Fields(Waves waves) => device.Fields(waves);

    public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window)
    {
        DeviceSelfTest.Require(device, [localSums.Value]);
        return device.LocalSums(sites, vectors, units, bandwidths, window);
    }

    public Matrix BinPairs(Clumps clumps, double[] edges)
    {
        DeviceSelfTest.Require(device, [pairBins.Value]);
        return device.BinPairs(clumps, edges);
    }

    public void Dispose() => device.Dispose();

    private Correlation Tested(Correlation correlation)
    {
        DeviceSelfTest.Require(
            device, families.GetOrAdd(correlation, key => new(() => DeviceSelfTest.OfFamily(device, key))).Value);
        return correlation;
    }
}
