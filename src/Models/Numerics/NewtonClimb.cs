using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Numerics;

/// <summary>
/// Climbs a dear log density of a few variables, whose natural scale is one, by Newton's method on finite differences.
/// Unlike a library's optimiser it asks for many points at once, so each round is one stage of independent work.
/// </summary>
internal static class NewtonClimb
{
    private const double Difference = 0.004, LongestStep = 1.5;

    private const int MostRounds = 40;

    /// <summary>A variable whose bounds are equal is held.</summary>
    /// <param name="leastGain">A round that gains less is the last. The default leaves about a tenth of an sd.</param>
    public static double[] Run(
        Func<IReadOnlyList<double[]>, double[]> densities, double[] start, double[] lower, double[] upper,
        double leastGain = 0.005)
    {
        int[] free = [.. Enumerable.Range(0, start.Length).Where(i => lower[i] < upper[i])];
        double[] Moved(double[] from, double[] step, double scale, double margin)
        {
            double[] to = [.. from];
            foreach ((int k, int i) in free.Index())
            {
                to[i] = Math.Clamp(to[i] + (scale * step[k]), lower[i] + margin, upper[i] - margin);
            }

            return to;
        }

        double[] Unit(params int[] axes) => [.. free.Select((_, k) => axes.Contains(k) ? 1.0 : 0)];
        (int K, int L)[] pairs = [.. free.SelectMany((_, k) => Enumerable.Range(0, k).Select(l => (k, l)))];
        double[] at = Moved(start, Unit(), 0, 2 * Difference);
        double here = densities([at])[0];
        for (int round = 0; round < MostRounds && free.Length > 0; round++)
        {
            double[] values = densities(
            [
                .. free.Select((_, k) => Moved(at, Unit(k), Difference, 0)),
                .. free.Select((_, k) => Moved(at, Unit(k), -Difference, 0)),
                .. pairs.Select(pair => Moved(at, Unit(pair.K, pair.L), Difference, 0)),
            ]);
            if (!values.All(double.IsFinite))
            {
                break;
            }

            bool Blocked(int k, double slope) => slope > 0
                ? at[free[k]] >= upper[free[k]] - (2 * Difference)
                : at[free[k]] <= lower[free[k]] + (2 * Difference);
            double[] step = Step(here, values, free.Length, pairs, Blocked);
            double[][] tries =
                [.. ((double[])[1.5, 1, 0.4, 0.1]).Select(scale => Moved(at, step, scale, 2 * Difference))];
            (double[] best, double top) = tries.Zip(densities(tries)).MaxBy(each => each.Second);
            double gain = top - here;
            (at, here) = gain > 0 ? (best, top) : (at, here);
            if (!(gain > leastGain))
            {
                break;
            }
        }

        return at;
    }

    /// <summary>
    /// Newton's step, made uphill and bounded along each eigenvector. A variable that presses on its bound stays.
    /// </summary>
    private static double[] Step(
        double here, double[] values, int count, (int K, int L)[] pairs, Func<int, double, bool> blocked)
    {
        double[] slope =
            [.. Enumerable.Range(0, count).Select(k => (values[k] - values[count + k]) / (2 * Difference))];
        bool[] held = [.. slope.Select((value, k) => blocked(k, value))];
        var curvature = new Matrix(count, count);
        for (int k = 0; k < count; k++)
        {
            curvature[k, k] = ((2 * here) - values[k] - values[count + k]) / (Difference * Difference);
            slope[k] = held[k] ? 0 : slope[k];
        }

        foreach ((int i, (int k, int l)) in pairs.Index().Where(pair => !held[pair.Item.K] && !held[pair.Item.L]))
        {
            curvature[k, l] = curvature[l, k] =
                (values[k] + values[l] - here - values[(2 * count) + i]) / (Difference * Difference);
        }

        (double[] sizes, Matrix axes) = SmallAlgebra.Eigen(curvature);
        return axes.Combine([.. axes.Times(slope).Zip(sizes, (along, size) =>
            along == 0 ? 0 : along / Math.Max(Math.Abs(size), Math.Abs(along) / LongestStep))]);
    }
}
