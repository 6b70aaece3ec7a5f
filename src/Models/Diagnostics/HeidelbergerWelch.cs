using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>
/// Heidelberger and Welch's (1983) test of stationarity. Tenths of the chain are dropped from its start until the rest
/// passes, or half would be gone. It equals coda's, except that the p-value of a large statistic is right.
/// </summary>
/// <param name="Statistic">Cramér and von Mises's, for the last part that was tried. NaN for a constant.</param>
/// <param name="Start">The first draw of the part that passed, from one. It and the rest are NaN if none did.</param>
/// <param name="HalfWidth">Of a 95% interval for that part's mean.</param>
internal readonly record struct HeidelbergerWelch(
    double Statistic, double P, double Start, double Mean, double HalfWidth)
{
    /// <summary>
    /// The midpoint rule converges geometrically here, and with this many points is exact to rounding.
    /// </summary>
    private const int Points = 128;

    public static HeidelbergerWelch Of(double[] chain, double significance)
    {
        long n = chain.Length;
        double density = Spectral.AtZero(chain.AsSpan((chain.Length - 1) / 2)).Density, statistic = double.NaN;
        for (long tenths = 0; (tenths * n) + 10 <= 5 * n; tenths++)
        {
            ReadOnlySpan<double> rest = chain.AsSpan((int)(((tenths * n) + 9) / 10));
            double mean = Samples.Mean(rest), bridge = 0, squares = 0;
            foreach (double value in rest)
            {
                bridge += value - mean;
                squares += bridge * bridge;
            }

            statistic = squares / rest.Length / rest.Length / density;
            if (Tail(statistic) is var p && p > significance)
            {
                return new(
                    statistic, p, n - rest.Length + 1, mean,
                    1.96 * Math.Sqrt(Spectral.AtZero(rest).Density / rest.Length));
            }
        }

        return new(statistic, Tail(statistic), double.NaN, double.NaN, double.NaN);
    }

    /// <summary>
    /// The chance of a statistic above q, by Smirnov's series: Σ (−1)ᵏ (2/π) ∫ exp(−qt²/2) / √(−t sin t) dt, with t
    /// from (2k + 1)π to (2k + 2)π. Its first term is the far tail, so nothing cancels there.
    /// </summary>
    public static double Tail(double statistic)
    {
        // Below this the chance of a smaller one, about exp(−1 / 8q), is under rounding.
        if (!(statistic > 0.003))
        {
            return double.IsNaN(statistic) ? double.NaN : 1;
        }

        double sum = 0, term = 1;
        for (int k = 0; term > 1e-17 * Math.Abs(sum); k++)
        {
            term = 0;
            for (int i = 0; i < Points; i++)
            {
                // With t = π(2k + 1 + sin²θ) the integrand has no poles at its ends.
                (double sin, double cos) = double.SinCosPi((i + 0.5) / (2 * Points));
                double t = Math.PI * ((2 * k) + 1 + (sin * sin));
                term += Math.Tau / Points * sin * cos * Math.Exp(-statistic * t * t / 2) / Math.Sqrt(
                    t * double.SinPi(sin * sin));
            }

            sum += k % 2 == 0 ? term : -term;
        }

        return Math.Min(1, sum);
    }
}
