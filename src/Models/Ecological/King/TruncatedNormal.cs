using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The standard normal between two limits, however far out they are.</summary>
internal static class TruncatedNormal
{
    /// <summary>The tail beyond this is under 1e-17.</summary>
    public const double Far = 8.5;

    /// <summary>Beyond this the tail nears underflow, and four terms of its series are exact to 1e-12.</summary>
    private const double Asymptotic = 35;

    public static double LogDensity(double z) => (-z * z / 2) - Constants.LogSqrt2Pi;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mass(double low, double high)
    {
        (low, high) = low + high < 0 ? (-high, -low) : (low, high);
        return (low < -Far ? 1 : Tail(low)) - (high > Far + Math.Max(low, 0) ? 0 : Tail(high));
    }

    public static double LogMass(double low, double high)
    {
        (low, high) = low + high < 0 ? (-high, -low) : (low, high);
        return low < -Far ? 0
            : low < Asymptotic ? Math.Log(Mass(low, high))
            : LogTail(low) + Math.Log(1 - Math.Exp(LogTail(high) - LogTail(low)));
    }

    public static (double Mean, double Variance) Moments(double low, double high, double logMass)
    {
        double atLow = Math.Exp(LogDensity(low) - logMass), atHigh = Math.Exp(LogDensity(high) - logMass);
        double mean = atLow - atHigh;
        return (mean, 1 + ((low - mean) * atLow) - ((high - mean) * atHigh));
    }

    /// <summary>By rejection from a uniform, a normal or an exponential, whichever suits (Robert 1995).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Draw(double low, double high, RandomStream random)
    {
        if (low + high < 0)
        {
            return -Draw(-high, -low, random);
        }

        double nearest = Math.Max(low, 0), rate = (low + Math.Sqrt((low * low) + 4)) / 2;
        while (true)
        {
            double z, logChance = 0;
            if ((high - nearest) * (high + nearest) < 2)
            {
                z = low + ((high - low) * random.NextDouble());
                logChance = (nearest - z) * (nearest + z) / 2;
            }
            else if (low < 0)
            {
                z = random.Normal();
            }
            else
            {
                z = low - (Math.Log(random.NextDouble()) / rate);
                logChance = -(z - rate) * (z - rate) / 2;
            }

            if (!(z < low || z > high) && !(logChance < 0 && Math.Log(random.NextDouble()) > logChance))
            {
                return z;
            }
        }
    }

    private static double Tail(double z) => SpecialFunctions.Erfc(z * Constants.Sqrt1Over2) / 2;

    private static double LogTail(double z)
    {
        double q = 1 / (z * z);
        return LogDensity(z) + Math.Log((1 - (q * (1 - (3 * q * (1 - (5 * q * (1 - (7 * q)))))))) / z);
    }
}
