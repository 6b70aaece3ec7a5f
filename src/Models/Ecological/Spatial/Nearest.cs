using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Statistics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Each place's nearest other places.</summary>
internal static class Nearest
{
    /// <summary>For more than this, keeping a sorted shortlist is slower than selecting among all distances.</summary>
    private const int LongestShortlist = 100;

    /// <summary>Nearest first.</summary>
    public static int[][] Of(Points places, int count, Engine engine)
    {
        var tree = new PointTree(places);
        return engine.Select(places.Count, place =>
        {
            var best = new Shortlist(count);
            Box here = Box.Around(places, place, 1);
            void Search(int node)
            {
                if (tree.Boxes[node].SquaredGap(here) >= best.Bar)
                {
                    return;
                }

                if (node < tree.FirstLeaf)
                {
                    (int left, int right) = ((2 * node) + 1, (2 * node) + 2);
                    bool leftFirst = tree.Boxes[left].SquaredGap(here) <= tree.Boxes[right].SquaredGap(here);
                    Search(leftFirst ? left : right);
                    Search(leftFirst ? right : left);
                    return;
                }

                for ((int point, int end) = tree.Runs[node]; point < end; point++)
                {
                    if (tree.Order[point] != place)
                    {
                        best.Offer(here.SquaredGap(tree.Points, point), tree.Order[point]);
                    }
                }
            }

            Search(0);
            int[] found = new int[count];
            best.MoveTo(found);
            return found;
        });
    }

    /// <summary>The distance to the last of them.</summary>
    public static double[] Reach(Points places, int count, Engine engine) => count <= LongestShortlist
        ? [.. Of(places, count, engine).Select((near, place) => places.Distance(place, places, near[^1]))]
        : engine.Select(places.Count, place =>
        {
            double[] distances = new double[places.Count];
            for (int other = 0; other < distances.Length; other++)
            {
                distances[other] = places.Distance(place, places, other);
            }

            return ArrayStatistics.OrderStatisticInplace(distances, count + 1);
        });
}
