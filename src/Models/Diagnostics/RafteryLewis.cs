using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>
/// Raftery and Lewis's (1992) length of run, equal to coda's: how many draws it takes to know a quantile's probability
/// to within an accuracy, with a given chance.
/// </summary>
internal sealed record RafteryLewis(double Quantile, double Accuracy, double Chance)
{
    /// <summary>The distance from equilibrium at which the burn-in ends.</summary>
    private const double Settled = 0.001;

    /// <summary>The draws that it would take if they were independent.</summary>
    public double Fewest => Math.Ceiling(Quantile * (1 - Quantile) * Scale);

    private double Scale => Math.Pow(Normal.InvCDF(0, 1, (1 + Chance) / 2) / Accuracy, 2);

    /// <summary>The burn-in, and the draws with it. NaN if the chain is too short, or too still, to tell.</summary>
    public (double BurnIn, double Draws) Of(double[] chain)
    {
        double limit = Convergence.Quantile(Samples.Sorted(chain), Quantile);
        for (int thin = 1; chain.Length >= Fewest && 3 * thin < chain.Length; thin++)
        {
            // Thinned enough, the record of being under the limit is a first-order Markov chain.
            int[] under = [.. Enumerable.Sequence(0, chain.Length - 1, thin).Select(i => chain[i] <= limit ? 1 : 0)];
            double[] triples = Runs(under, 3), pairs = Runs(under, 2);
            double deviance = Enumerable.Range(0, 8).Where(run => triples[run] > 0).Sum(run =>
            {
                double leading = triples[run] + triples[run ^ 1], trailing = triples[run] + triples[run ^ 4];
                return 2 * triples[run] * Math.Log(
                    triples[run] * (leading + triples[run ^ 4] + triples[run ^ 5]) / leading / trailing);
            });
            if (deviance < 2 * Math.Log(under.Length - 2))
            {
                double a = pairs[1] / (pairs[0] + pairs[1]), b = pairs[2] / (pairs[2] + pairs[3]);
                double burnIn =
                    thin * Math.Ceiling(Math.Log(Settled * (a + b) / Math.Max(a, b)) / Math.Log(Math.Abs(1 - a - b)));
                double draws = burnIn + (thin * Math.Ceiling((2 - a - b) * a * b * Scale / Math.Pow(a + b, 3)));
                return double.IsFinite(draws) ? (burnIn, draws) : (double.NaN, double.NaN);
            }
        }

        return (double.NaN, double.NaN);
    }

    /// <summary>How often each run of this length occurs, with the run read as a binary number.</summary>
    private static double[] Runs(int[] bits, int length)
    {
        double[] counts = new double[1 << length];
        for (int i = 0, run = 0; i < bits.Length; i++)
        {
            run = ((2 * run) + bits[i]) % counts.Length;
            counts[run] += i + 1 < length ? 0 : 1;
        }

        return counts;
    }
}
