using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Comparing;

/// <summary>The districts of a level whose means are above a threshold: each one's chance, and their number.</summary>
/// <param name="Counts">The chance that exactly 0, 1, 2 … of them are.</param>
internal sealed record Passing(
    double Threshold, IReadOnlyList<DistrictDraws> Districts, double[] Chances, Estimate Count, double[] Counts)
{
    public string Level => Districts[0].Level;

    /// <summary>That more than half of them are.</summary>
    public double ChanceMajority { get; private init; }

    public static Passing Of(DistrictDraws[] level, double threshold, double interval)
    {
        int draws = level[0].Values.Length;
        (double[] passed, double[] tally) = (new double[draws], new double[level.Length + 1]);
        foreach (DistrictDraws district in level)
        {
            for (int draw = 0; draw < draws; draw++)
            {
                passed[draw] += district.Values[draw] > threshold ? 1 : 0;
            }
        }

        Array.ForEach(passed, count => tally[(int)count]++);
        return new(
            threshold, level,
            [.. level.Select(district => (double)district.Values.Count(value => value > threshold) / draws)],
            Estimate.OfDraws(passed, interval), [.. tally.Select(times => times / draws)])
        { ChanceMajority = tally.Skip((level.Length / 2) + 1).Sum() / draws };
    }
}
