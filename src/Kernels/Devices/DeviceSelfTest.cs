using Krige.Hpc.Kernels.Reference;

namespace Krige.Hpc.Kernels.Devices;

/// <summary>A kernel's largest error, relative to the largest value expected of it.</summary>
internal sealed record KernelCheck(string Kernel, double Error, double Tolerance)
{
    /// <summary>False for a NaN.</summary>
    public bool Passed => Error <= Tolerance;
}

/// <summary>Compares a device with the plain loops on the CPU.</summary>
internal static class DeviceSelfTest
{
    /// <summary>These problems are well conditioned, and rounding leaves about a thousandth of this.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>
    /// Beyond a GPU's first panel of tiles and its first part of a product, and a multiple of no block size.
    /// </summary>
    private const int LargeOrder = 523;

    /// <summary>Two tiles: enough for a family, which only changes what is filled in.</summary>
    private const int SmallOrder = 70;

    /// <summary>
    /// Each site is a factorization, and its neighbours may repeat, so a few fill matrices of any order.
    /// </summary>
    private const int FewSites = 9;

    /// <summary>One correlation for each path through the kernels.</summary>
    public static IReadOnlyList<Correlation> Correlations { get; } =
    [
        new(Family.Exponential), new(Family.Gaussian), new(Family.Powered, 1.3), new(Family.Spherical),
        new(Family.Wave), new(Family.Matern, 2.5), new(Family.Matern, 0.8),
    ];

    /// <summary>Every kernel, with every family.</summary>
    public static IReadOnlyList<KernelCheck> Full(IDevice device) =>
    [
        .. Quick(device), .. Correlations.Skip(1).SelectMany(correlation => OfFamily(device, correlation)),
        .. Correlations.Select(correlation => Vecchia(device, correlation, 15)),
        .. ((int[])[31, 63, Neighbours.Most]).Select(each => Vecchia(device, Correlations[0], each)),
        .. VecchiaSums(device), Product(device), LocalSums(device), PairBins(device),
    ];

    /// <summary>The kernels of the dense solver and of forecasts, with the exponential family.</summary>
    public static IReadOnlyList<KernelCheck> Quick(IDevice device) =>
    [
        .. Compare(device, Correlations[0], LargeOrder),
        Compare("batched factor", device, d => SampleProblem.WhitenTogether(d, [SmallOrder, 9, SmallOrder + 1, 30])),
        Compare("fields", device, d => SampleProblem.Fields(d, 7, 70)),
        Compare("bad pivot", device, d => [SampleProblem.Of(SmallOrder, 1).FailedSite(d, SmallOrder - 3)]),
    ];

    /// <summary>The kernels that are compiled for each family.</summary>
    public static IReadOnlyList<KernelCheck> OfFamily(IDevice device, Correlation correlation) =>
        Compare(device, correlation, SmallOrder);

    /// <summary>The small factorizations of a Vecchia likelihood, for one family and number of neighbours.</summary>
    public static KernelCheck Vecchia(IDevice device, Correlation correlation, int each) => Compare(
        $"vecchia ({NameOf(correlation)}, {each} neighbours)", device,
        d => SampleProblem.Of(FewSites, 6).Vecchia(d, correlation, each));

    /// <summary>What a Vecchia likelihood gathers from many sites.</summary>
    public static IReadOnlyList<KernelCheck> VecchiaSums(IDevice device) =>
    [
        Compare("vecchia sums", device, d => SampleProblem.Of(LargeOrder, 6).Vecchia(d, Correlations[0], 3)),
        Compare("vecchia bad pivot", device, d => [SampleProblem.Of(SmallOrder, 1).FailedSite(d, SmallOrder / 2, 3)]),
    ];

    public static KernelCheck Product(IDevice device) => Compare("product", device, d => d.Multiply(
        SampleProblem.Of(LargeOrder, SmallOrder).Vectors, SampleProblem.Of(LargeOrder, 6).Vectors).Values);

    public static KernelCheck LocalSums(IDevice device) =>
        Compare("local sums", device, d => SampleProblem.Of(LargeOrder, 9).LocalSums(d, FewSites));

    public static KernelCheck PairBins(IDevice device) =>
        Compare("pair bins", device, d => SampleProblem.Of(2 * SmallOrder, 3).PairBins(d, [0.05, 0.1, 0.6, 1]));

    /// <exception cref="DeviceException">A check failed.</exception>
    public static void Require(IDevice device, IEnumerable<KernelCheck> checks)
    {
        if (checks.FirstOrDefault(check => !check.Passed) is { } failed)
        {
            throw new DeviceException(
                $"{device.Name} failed its self-test: \"{failed.Kernel}\" differs from the CPU by {failed.Error:G2}, " +
                $"where {failed.Tolerance:G2} is allowed. Use --device cpu, and report the output of `krige devices`.");
        }
    }

    private static string NameOf(Correlation correlation) =>
        correlation.Family.ToString().ToLowerInvariant() + (correlation.Shape > 0 ? $":{correlation.Shape}" : "");

    private static KernelCheck[] Compare(IDevice device, Correlation correlation, int order)
    {
        var problem = SampleProblem.Of(order, 6);
        return
        [
            .. problem.Results(new ReferenceDevice(), correlation).Zip(
                problem.Results(device, correlation),
                (expected, actual) =>
                    Check($"{actual.Kernel} ({NameOf(correlation)})", expected.Values, actual.Values)),
        ];
    }

    private static KernelCheck Compare(string kernel, IDevice device, Func<IDevice, double[]> run) =>
        Check(kernel, run(new ReferenceDevice()), run(device));

    private static KernelCheck Check(string kernel, double[] expected, double[] actual)
    {
        // Math.Max keeps a NaN, where Enumerable.Max would drop it.
        double error = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(0.0, Math.Max);
        return new KernelCheck(kernel, error / expected.Max(Math.Abs), Tolerance);
    }
}
