using System.Runtime.CompilerServices;
using Krige.Hpc.Kernels.Families;

namespace Krige.Hpc.Kernels;

/// <summary>The weights of a local sum, as functions of t = distance / bandwidth.</summary>
internal enum Window
{
    /// <summary>exp(−t²)</summary>
    Gaussian,

    /// <summary>(1 − t²)² up to t = 1, then 0</summary>
    Bisquare,

    /// <summary>(1 − t²)⁴ up to t = 1, then 0</summary>
    BisquareSquared,
}

/// <summary>What the devices' local sums have in common.</summary>
internal static class Windows
{
    /// <summary>Beyond this t² a Gaussian weight is zero, because its products would be subnormal and slow.</summary>
    private const double Farthest = 600;

    /// <summary>The weight at t², for the <see cref="Window"/> of this number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Weight<T>(long window, T squared)
        where T : struct, ILanes<T>
    {
        if (window == (long)Window.Gaussian)
        {
            return T.IfLess(T.All(Farthest), squared, T.All(0), LaneMath.Exp(T.All(0) - squared));
        }

        T rest = T.IfLess(T.All(1), squared, T.All(0), T.All(1) - squared), weight = rest * rest;
        return window == (long)Window.Bisquare ? weight : weight * weight;
    }

    /// <summary>Checks the arguments of a local sum, and gives 1 / bandwidth² for each unit.</summary>
    public static double[] Scales(Points sites, Matrix vectors, Points units, double[] bandwidths)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Columns, sites.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(bandwidths.Length, units.Count);
        return Array.ConvertAll(bandwidths, width => width > 0 && double.IsFinite(1 / (width * width))
            ? 1 / (width * width)
            : throw new ArgumentOutOfRangeException(nameof(bandwidths), width, "A bandwidth must be positive."));
    }
}
