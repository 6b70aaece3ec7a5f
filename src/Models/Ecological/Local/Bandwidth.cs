using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The bandwidth at which equation 11 best predicts units that are left out, or the one given.</summary>
/// <param name="Scores">Of every bandwidth that was tried, ascending.</param>
/// <param name="IsWidest">Whether the search ended at its upper limit, as it does without spatial structure.</param>
internal sealed record Bandwidth(
    double Value, Smoother Smoother, SortedDictionary<double, double> Scores, bool IsWidest = false)
{
    /// <summary>The ratio of neighbouring bandwidths in the scan: a score can have several dips.</summary>
    private const double Step = 1.3;

    /// <summary>The share of itself to which a bandwidth is found.</summary>
    private const double Tolerance = 5e-4;

    /// <summary>The scan, from wide to narrow, ends at a score of this many times the best.</summary>
    private const double Hopeless = 2;

    /// <summary>Or at this share of the map's diameter.</summary>
    private const double Narrowest = 1e-4;

    public static Bandwidth Choose(Units units, Smoothing smoothing, Engine engine)
    {
        var scores = new SortedDictionary<double, double>();
        double Score(double width)
        {
            width = smoothing.Adaptive ? Math.Round(width) : width;
            return scores.TryGetValue(width, out double known) ? known
                : scores[width] = Smoother.At(units, smoothing, width, engine) is { } smoother
                    ? Gwr.CrossValidate(units, smoother, engine)
                    : double.PositiveInfinity;
        }

        if (smoothing.Bandwidth is double given)
        {
            Score(given);
            return new(given, Smoother.At(units, smoothing, given, engine) ?? throw new InputException(
                $"{units.Source} has over {given} units at one place, so its bandwidth is zero. Raise --bandwidth."),
                scores);
        }

        double diameter = Geometry.Diameter(units.Places!);
        (double least, double most) =
            smoothing.Adaptive ? (1, units.Count - 1) : (Narrowest * diameter, 2 * diameter);
        using IProgressTask progress = engine.Progress.Begin("Choosing the bandwidth", Math.Log(most / least, Step));
        bool HasHope(double width) => Score(Math.Max(width, least)) < Hopeless * scores.Values.Min();
        for (double width = most; width > least / Step && HasHope(width); width /= Step)
        {
            progress.Advance(1);
        }

        double Best() => scores.MinBy(each => each.Value).Key;
        double best = Best();
        if (double.IsInfinity(scores[best]))
        {
            throw new InputException(
                $"{units.Source}: no bandwidth can be cross-validated, because the group's share does not vary once " +
                "some unit is left out. Give --bandwidth.");
        }

        if (best < most)
        {
            double low = scores.Keys.LastOrDefault(width => width < best, best),
                high = scores.Keys.First(w => w > best);
            GoldenSection.Minimum(Score, low, high, smoothing.Adaptive ? 1 : Tolerance * best);
            best = Best();
        }

        return new(best, Smoother.At(units, smoothing, best, engine)!, scores, best == most);
    }
}
