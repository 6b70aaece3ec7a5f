using System.Runtime.CompilerServices;

namespace Krige.Hpc.Models.Numerics;

/// <summary>What a stream is for. The numbers are part of every result: add to them, and never change one.</summary>
internal enum Purpose
{
    GridDraw = 1,
    ChainStart = 2,
    ChainStep = 3,
    Allocation = 4,
    Parameters = 5,
    Waves = 6,
    Noise = 7,
    Observation = 8,
    Simulation = 9,
    Subsample = 10,
    SiteNoise = 20,
    Jitter = 21,
    Citizens = 22,
    Folds = 23,
    Knots = 24,
    Residents = 25,
    ElectionDraws = 30,
    ElectionArrival = 31,
    ElectionSimulation = 32,
    Permutation = 40,
    KingStarts = 41,
    KingDraws = 42,
    SpatialLogit = 43,
    EcologicalDraws = 44,
    EcologicalSimulation = 45,
    MrpChain = 50,
    MrpPrediction = 51,
    MrpSimulation = 52,
}

/// <summary>
/// Counter-based random numbers: value k is a hash of (seed, purpose, item, step, k), so it is the same on any thread
/// or rank, and after any interruption. The hash is two keyed rounds of the SplitMix64 finaliser.
/// </summary>
internal sealed class RandomStream
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private readonly ulong key, offset;
    private ulong counter;
    private double spare = double.NaN;

    public RandomStream(long seed, Purpose purpose, long item = 0, long step = 0)
    {
        foreach (long part in (ReadOnlySpan<long>)[seed, (long)purpose, item, step])
        {
            key = Mix((key + GoldenRatio) ^ (ulong)part);
            offset = Mix(offset + key);
        }
    }

    /// <summary>Uniform, and never 0 or 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() =>
        ((Mix(Mix(offset + (++counter * GoldenRatio)) ^ key) >> 12) + 0.5) * (1.0 / (1L << 52));

    public int Next(int maxValue) => (int)(NextDouble() * maxValue);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spare))
        {
            (double kept, spare) = (spare, double.NaN);
            return kept;
        }

        while (true)
        {
            double a = (2 * NextDouble()) - 1, b = (2 * NextDouble()) - 1, squared = (a * a) + (b * b);
            if (squared < 1)
            {
                double scale = Math.Sqrt(-2 * Math.Log(squared) / squared);
                spare = b * scale;
                return a * scale;
            }
        }
    }

    /// <summary>Gamma with a scale of one, by Marsaglia and Tsang's method.</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Pow(NextDouble(), 1 / shape);
        }

        double d = shape - (1.0 / 3), c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double z = Normal(), root = 1 + (c * z), v = root * root * root;
            if (v > 0 && Math.Log(NextDouble()) < (z * z / 2) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>An index, drawn from running totals of weights.</summary>
    public int Pick(double[] cumulative) => Samples.IndexAt(cumulative, NextDouble());

    /// <summary>The numbers 0 to count − 1 in random order.</summary>
    public int[] Permutation(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        for (int i = count - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (order[i], order[j]) = (order[j], order[i]);
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
