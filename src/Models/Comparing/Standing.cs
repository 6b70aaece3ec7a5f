using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Comparing;

/// <summary>A district's rank within its level, where 1 is the highest mean. Ties share their places.</summary>
/// <param name="ChanceTop">That it is among a given number of the highest.</param>
/// <param name="ChanceBottom">That it is among as many of the lowest.</param>
internal sealed record Standing(DistrictDraws District, Estimate Rank, double ChanceTop, double ChanceBottom)
{
    public static Standing[] Of(DistrictDraws[] level, int top, double interval, Engine engine)
    {
        int draws = level[0].Values.Length;
        double[][] sorted =
            engine.Select(draws, draw => Samples.Sorted([.. level.Select(district => district.Values[draw])]));
        return engine.Select(level.Length, i =>
        {
            (double[] ranks, double high, double low) = (new double[draws], 0, 0);
            for (int draw = 0; draw < draws; draw++)
            {
                ReadOnlySpan<double> all = sorted[draw];
                int below = all.BinarySearch(level[i].Values[draw]), end = below + 1;
                while (below > 0 && all[below - 1] == all[below])
                {
                    below--;
                }

                while (end < all.Length && all[end] == all[below])
                {
                    end++;
                }

                double above = all.Length - end, tied = end - below;
                ranks[draw] = above + ((tied + 1) / 2);
                high += Math.Clamp((top - above) / tied, 0, 1);
                low += Math.Clamp((top - below) / tied, 0, 1);
            }

            return new Standing(level[i], Estimate.OfDraws(ranks, interval), high / draws, low / draws);
        });
    }
}
