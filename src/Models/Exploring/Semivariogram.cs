using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Exploring;

/// <summary>The bins that were asked for: given edges, or else equal widths up to a cutoff.</summary>
/// <param name="Cutoff">Null for the largest distance.</param>
internal sealed record Binning(int Count = 13, double? Cutoff = null, double[]? Edges = null)
{
    /// <summary>The largest distance that was asked for, if one was.</summary>
    public double? Limit => Edges?[^1] ?? Cutoff;

    public double[] EdgesFor(double diameter) =>
        Edges ?? [.. Enumerable.Range(0, Count).Select(i => (Limit ?? diameter) * i / Count), Limit ?? diameter];
}

/// <summary>The pairs further apart than <paramref name="From"/>, and at most <paramref name="To"/>.</summary>
/// <param name="Distance">Their mean distance. It and the semivariance are NaN if there are none.</param>
internal readonly record struct Bin(double From, double To, long Pairs, double Distance, double Semivariance);

/// <summary>Matheron's estimate for one variable: half the mean squared difference of the pairs in each bin.</summary>
/// <param name="Together">The pairs who share a place, and are in no bin.</param>
internal sealed record Semivariogram(string Term, IReadOnlyList<Bin> Bins, Bin Together);

/// <summary>A survey's distinct places, at which any of its variables can be gathered and paired.</summary>
internal sealed class Pairing
{
    private readonly Points places;
    private readonly int[] placeOf;
    private readonly double[] counts;

    public Pairing(Respondents respondents)
    {
        (places, placeOf) = Geometry.Distinct(respondents.Places);
        counts = new double[places.Count];
        Array.ForEach(placeOf, place => counts[place]++);
        Diameter = Geometry.Diameter(places);
        if (Diameter == 0)
        {
            throw new InputException(
                $"{respondents.Source}: all {respondents.Count:N0} respondents are at one place, so there is no " +
                "distance to learn from. Check the coordinate columns.");
        }
    }

    public double Diameter { get; }

    /// <summary>The rough size of a binning, in flops of a dense factorization that would take as long.</summary>
    public static double Flops(int sites) => 50.0 * sites * sites;

    public Semivariogram[] Bin(IReadOnlyList<(string Term, double[] Values)> variables, double[] edges, IDevice device)
    {
        if (variables.Count == 0)
        {
            return [];
        }

        Matrix means = new(variables.Count, places.Count), variances = new(variables.Count, places.Count);
        foreach ((int row, (_, double[] values)) in variables.Index())
        {
            // Welford's update, which leaves exactly no variance among equal values.
            int[] seen = new int[places.Count];
            foreach ((int i, int place) in placeOf.Index())
            {
                double step = values[i] - means[row, place];
                means[row, place] += step / ++seen[place];
                variances[row, place] += step * (values[i] - means[row, place]) / counts[place];
            }
        }

        Matrix sums = device.BinPairs(new(places, counts, means, variances), edges);
        double shared = counts.Sum(count => count * (count - 1) / 2);
        return
        [
            .. variables.Select((variable, row) => new Semivariogram(
                variable.Term,
                [
                    .. Enumerable.Range(0, sums.Rows).Select(bin => Of(
                        edges[bin], edges[bin + 1], sums[bin, Clumps.Pairs], sums[bin, Clumps.Distance],
                        sums[bin, Clumps.Squares + row])),
                ],
                Of(0, 0, shared, 0, counts.Select((count, place) => count * count * variances[row, place]).Sum()))),
        ];
    }

    private static Bin Of(double from, double to, double pairs, double distances, double squares) =>
        new(from, to, (long)pairs, distances / pairs, squares / (2 * pairs));
}
