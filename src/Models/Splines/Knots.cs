using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Splines;

/// <summary>
/// Knots as the centres of clusters of sites, so that they are dense where the kriged surface has detail.
/// </summary>
internal static class Knots
{
    /// <summary>Rounds of Lloyd's algorithm. It starts from an even spread, and later rounds gain little.</summary>
    private const int Rounds = 8;

    public static Points Among(Points sites, int count, Engine engine)
    {
        int[] order = Geometry.SpatialOrder(sites);
        Points knots = sites.Select([.. Samples.Spaced(sites.Count, count).Select(i => order[i])]);
        for (int round = 0; round < Rounds; round++)
        {
            int[] nearest = engine.Select(sites.Count, site => Nearest(knots, sites, site, but: -1));
            foreach (IGrouping<int, int> cluster in Enumerable.Range(0, sites.Count).GroupBy(site => nearest[site]))
            {
                for (int axis = 0; axis < 3; axis++)
                {
                    knots.Along(axis)[cluster.Key] = cluster.Average(site => sites.Along(axis)[site]);
                }
            }
        }

        return knots;
    }

    /// <summary>The distance from a place to its second nearest knot.</summary>
    public static double SpacingAt(Points knots, Points places, int place) =>
        places.Distance(place, knots, Nearest(knots, places, place, but: Nearest(knots, places, place, but: -1)));

    private static int Nearest(Points knots, Points places, int place, int but)
    {
        (int best, double least) = (0, double.PositiveInfinity);
        for (int knot = 0; knot < knots.Count; knot++)
        {
            if (places.Distance(place, knots, knot) is var distance && distance < least && knot != but)
            {
                (best, least) = (knot, distance);
            }
        }

        return best;
    }
}
