using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The modes of King's posterior, by Newton's method from several starts: section 6 shows one start landing on false
/// modes, with the two groups' rates exchanged.
/// </summary>
internal static class KingModes
{
    /// <summary>A step that promises less than this in log density is the last.</summary>
    private const double LeastGain = 1e-8;

    private const double Difference = 1e-6, LongestStep = 1;

    /// <summary>Two climbs that end within a tenth of an sd have found one mode.</summary>
    private const double SameSquared = 0.01;

    /// <summary>A curvature costs as much as several steps, so it serves this many, unless one overshoots.</summary>
    private const int StepsInRound = 4;

    private const int MostRounds = 200;

    /// <summary>The distinct peaks of the density that is sampled, from the most mass down.</summary>
    public static Peak[] Find(KingModel model, string method, int starts, long seed, Engine engine)
    {
        double[][] ends = Replicates.Run(
            engine, $"Searching for {method}'s modes", starts, k => Climb(model, Start(model, k, seed), inLogs: true));
        List<Peak> peaks = [];
        foreach (double[] end in ends.OrderByDescending(end => model.LogPosterior(end, inLogs: true)))
        {
            if (peaks.All(peak => peak.SquaredDistance(end) > SameSquared) && Local(model, end, true) is var (found, _))
            {
                peaks.Add(found);
            }
        }

        return peaks is not []
            ? [.. peaks.OrderByDescending(peak => peak.LogMass)]
            : throw new InputException(
                $"{model.Units.Source}: {method} has no finite posterior at any start. Raise --starts, or leave it " +
                "out of --methods.");
    }

    /// <inheritdoc cref="KingModel.LogPosterior"/>
    public static double[] Climb(KingModel model, double[] at, bool inLogs)
    {
        for (int round = 0; round < MostRounds && Local(model, at, inLogs) is var (here, slope); round++)
        {
            for (int step = 0; step < StepsInRound; step++)
            {
                // Newton's step, made uphill and bounded along each axis of the curvature.
                double[] move = here.Axes.Combine([.. here.Axes.Times(slope).Zip(
                    here.Sds, (along, sd) => Math.Clamp(along * sd * sd, -LongestStep, LongestStep))]);
                for (double promise = SmallAlgebra.Dot(move, slope), length = 1; ; length *= 0.4)
                {
                    if (!(length * promise > LeastGain))
                    {
                        return at;
                    }

                    double[] next = [.. at.Zip(move, (from, by) => from + (length * by))];
                    double height = model.LogPosterior(next, inLogs, slope);
                    if (height > here.Height + (length * promise / 10))
                    {
                        (at, here, step) = (next, here with { Height = height }, length < 1 ? StepsInRound : step);
                        break;
                    }
                }
            }
        }

        return at;
    }

    /// <summary>
    /// Goodman's rates; the same exchanged; no difference between the groups; and then random points.
    /// </summary>
    private static double[] Start(KingModel model, int index, long seed)
    {
        LeastSquares goodman = Goodman.Fit(model.Units);
        double[] rates = [.. goodman.Coefficients.Select(rate => Math.Clamp(rate, 0.02, 0.98))];
        double sd = goodman.Sigma(), level = model.Units.T.Average();
        var random = new RandomStream(seed, Purpose.KingStarts, index);
        double Sd() => 0.03 * Math.Pow(10, random.NextDouble());
        return model.Phi(index switch
        {
            0 => new(rates[0], rates[1], sd, sd, 0),
            1 => new(rates[1], rates[0], 0.2, 0.2, 0),
            2 => new(level, level, 0.2, 0.2, 0),
            _ => new(random.NextDouble(), random.NextDouble(), Sd(), Sd(), Math.Tanh(random.Normal() / 2)),
        });
    }

    /// <summary>The curvature is from differences of the exact gradient. Null where there is no density.</summary>
    private static (Peak, double[] Slope)? Local(KingModel model, double[] at, bool inLogs)
    {
        int size = at.Length;
        double[] slope = new double[size], beside = new double[size];
        double height = model.LogPosterior(at, inLogs, slope);
        var curvature = new Matrix(size, size);
        for (int j = 0; j < size; j++)
        {
            double[] moved = [.. at];
            moved[j] += Difference;
            if (!double.IsFinite(height + model.LogPosterior(moved, inLogs, beside)))
            {
                return null;
            }

            for (int k = 0; k < size; k++)
            {
                double half = (slope[k] - beside[k]) / (2 * Difference);
                curvature[j, k] += half;
                curvature[k, j] += half;
            }
        }

        return (Peak.Of(at, height, curvature), slope);
    }
}
