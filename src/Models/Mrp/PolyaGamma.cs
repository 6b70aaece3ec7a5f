using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Exact Pólya-Gamma draws (Polson, Scott and Windle, 2013), by Devroye's alternating series. With z = |η|/2, four
/// times PG(1, η) has a density proportional to exp(−z²x/2) Σ (−1)ⁿ aₙ(x), which its first term bounds. The envelopes
/// here are looser than the paper's, and in return need no normal distribution function.
/// </summary>
internal static class PolyaGamma
{
    /// <summary>Where the series changes form. Its terms fall from the first, on either side.</summary>
    private const double Split = 0.64;

    /// <summary>The second term is never more than this share of the first.</summary>
    private const double SecondTerm = 0.006;

    /// <summary>Up to this z, it is cheaper to propose as if z were 0, and to reject once in cosh z.</summary>
    private const double MildTilt = 1.3;

    private const double Rate = Math.PI * Math.PI / 8;

    private static readonly double RightShare = 1 / (1
        + (2 * Math.Sqrt(2 * Split / Math.PI) * Math.Exp(-0.5 / Split) / (4 / Math.PI * Math.Exp(-Rate * Split))));

    /// <summary>A draw of PG(trials, η).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Draw(int trials, double eta, RandomStream random)
    {
        double z = Math.Abs(eta) / 2, sum = 0;
        ArgumentOutOfRangeException.ThrowIfNotEqual(double.IsFinite(z * z), true, nameof(eta));
        for (int i = 0; i < trials; i++)
        {
            sum += z < MildTilt ? Mild(z, random) : Steep(z, random);
        }

        return sum / 4;
    }

    /// <summary>Right of the split x is exponential. Left of it 1/x is, thinned by the root of x / Split.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Mild(double z, RandomStream random)
    {
        while (true)
        {
            double exponential = -Math.Log(random.NextDouble());
            bool right = random.NextDouble() < RightShare;
            double x = right ? Split + (exponential / Rate) : Split / (1 + (2 * Split * exponential));
            double level = random.NextDouble() * Math.Sqrt(Split / Math.Min(x, Split)), tilt = z * z * x / 2;
            if (level < (1 - tilt) * (1 - SecondTerm) || (level < 1 && IsUnderSeries(x, level * Math.Exp(tilt))))
            {
                return x;
            }
        }
    }

    /// <summary>Right of the split x is exponential. Left of it, inverse Gaussian with mean 1/z and shape 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Steep(double z, RandomStream random)
    {
        double rate = Rate + (z * z / 2), odds = Math.PI / (4 * rate) * Math.Exp(z - (rate * Split));
        while (true)
        {
            double x;
            bool right = random.NextDouble() * (1 + odds) < odds;
            if (right)
            {
                x = Split - (Math.Log(random.NextDouble()) / rate);
            }
            else
            {
                double normal = random.Normal(), half = normal * normal / (2 * z);
                double root = 1 + half + Math.Sqrt(half * (2 + half));
                x = (random.NextDouble() * (1 + root) < root ? 1 / root : root) / z;
            }

            if ((right || x <= Split) && IsUnderSeries(x, random.NextDouble()))
            {
                return x;
            }
        }
    }

    /// <summary>Whether a level is below the series over its first term. Partial sums bound that in turn.</summary>
    private static bool IsUnderSeries(double x, double level)
    {
        double sum = 1, decay = x <= Split ? 2 / x : Math.PI * Math.PI * x / 2;
        if (level is < 1 - SecondTerm or >= 1)
        {
            return level < 1;
        }

        for (int n = 1; ; n++)
        {
            bool odd = n % 2 == 1;
            sum += (odd ? -1 : 1) * ((2 * n) + 1) * Math.Exp(-n * (n + 1) * decay);
            if (odd == (level < sum))
            {
                return odd;
            }
        }
    }
}
