using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Validation;

/// <summary>Which respondents are held out together.</summary>
internal static class Folds
{
    /// <summary>
    /// Deals whole groups, in random order, each to the fold that has the fewest respondents so far. With fewer groups
    /// than folds, the last folds are empty.
    /// </summary>
    /// <param name="groupOf">Each respondent's block or area, by any numbering.</param>
    /// <returns>Each respondent's fold, from zero.</returns>
    public static int[] Deal(IReadOnlyList<int> groupOf, int folds, long seed)
    {
        KeyValuePair<int, int>[] groups = [.. groupOf.CountBy(group => group).OrderBy(group => group.Key)];
        var sizes = new SortedSet<(int Size, int Fold)>(Enumerable.Range(0, folds).Select(fold => (0, fold)));
        var foldOf = new Dictionary<int, int>();
        foreach (int next in new RandomStream(seed, Purpose.Folds).Permutation(groups.Length))
        {
            (int size, int fold) = sizes.Min;
            sizes.Remove((size, fold));
            sizes.Add((size + groups[next].Value, fold));
            foldOf[groups[next].Key] = fold;
        }

        return [.. groupOf.Select(group => foldOf[group])];
    }

    /// <summary>
    /// The square of a given side that each place is in, numbered from zero. A sphere is cut into bands of latitude,
    /// and each band into pieces about as wide as it is high.
    /// </summary>
    public static int[] Blocks(Points places, double side)
    {
        Box box = Box.Around(places, 0, places.Count);
        bool planar = box is { MinZ: 0, MaxZ: 0 };
        double angle = side / places.Distance(0, new([0], [0], [0]), 0);
        (double, double) Square(int i)
        {
            (double x, double y, double z) = (places.X[i], places.Y[i], places.Z[i]);
            if (planar)
            {
                return (Math.Floor((y - box.MinY) / side), Math.Floor((x - box.MinX) / side));
            }

            double band = Math.Floor(Math.Atan2(z, double.Hypot(x, y)) / angle);
            double pieces = Math.Max(1, Math.Round(Math.Tau * Math.Cos((band + 0.5) * angle) / angle));
            return (band, Math.Floor(pieces * (1 + double.Atan2Pi(y, x)) / 2) % pieces);
        }

        (double, double)[] squares = [.. Enumerable.Range(0, places.Count).Select(Square)];
        Dictionary<(double, double), int> numbers =
            squares.Distinct().Order().Index().ToDictionary(each => each.Item, each => each.Index);
        return [.. squares.Select(square => numbers[square])];
    }
}
