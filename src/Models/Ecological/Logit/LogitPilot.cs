using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// Laplace's approximation to the posterior: a quadratic likelihood, and the peak of θ under it. It only shapes the
/// chains' proposals, so an error in it costs time and not accuracy.
/// </summary>
internal sealed record LogitPilot(Quadratic Likelihood, Peak Peak)
{
    private const double Difference = 0.05;

    /// <summary>Newton's method for the logits ends when none moves this far, or after this many steps.</summary>
    private const double Settled = 0.01, MostSteps = 15;

    /// <summary>The share of jumps, for each field, that reach much further along its range.</summary>
    private const double FarShare = 0.1;

    /// <summary>
    /// Once a range passes the map's size the data say little against a longer one, so its posterior can have a far
    /// longer tail than its peak suggests.
    /// </summary>
    public Peaks Proposals { get; } = new([Peak, Peak.Stretched(1, FarShare), Peak.Stretched(3, FarShare)]);

    public static LogitPilot Find(LogitModel model, Engine engine)
    {
        // Stages are numbered, and each point of one is a factorization.
        int stage = 0;
        Units units = model.Units;
        double[] logits = [.. units.N.Zip(units.T, (n, t) => Math.Log(((n * t) + 0.5) / ((n * (1 - t)) + 0.5)))];
        Quadratic likelihood = model.Expand(logits);
        using IProgressTask progress = engine.Progress.Begin("Searching for spatial-logit's mode", 200);
        double Density(double[] at) =>
            model.LogPrior(at) + (Try(model, likelihood, at)?.LogEvidence ?? double.NegativeInfinity);
        double[] Densities(IReadOnlyList<double[]> thetas)
        {
            progress.Expect(thetas.Count + 30);
            double[][] values = Replicates.Run(
                engine with { Progress = NoProgress.Instance }, $"spatial-logit's mode {stage++}", thetas.Count,
                k => [Density(thetas[k])]);
            progress.Advance(thetas.Count);
            return values.Column(0);
        }

        // From rough to smooth. The first is short enough to be regular at any power.
        double[][] starts = [[-2, -6, -2, -6], [-2, -2, -2, -2], [-3, -1, -3, -1], [-4, 0, -4, 0], [-6, 1, -6, 1]];
        double[] theta = starts.Zip(Densities(starts)).MaxBy(each => each.Second).First;
        for (int round = 0; round < 2; round++)
        {
            for (double moved = 1, step = 0; moved > Settled && step < MostSteps; step++)
            {
                double[] next = model.Logits(
                    new FieldPosterior(model, likelihood, theta).Unwhiten(new double[model.Size], withMean: true));
                moved = next.Zip(logits, (to, from) => Math.Abs(to - from)).Max();
                logits = [.. next.Zip(logits, (to, from) => Math.Clamp(to, from - 1, from + 1))];
                likelihood = model.Expand(logits);
            }

            theta = NewtonClimb.Run(Densities, theta, [-20, -10, -20, -10], [8, 6, 8, 6]);
        }

        return new(likelihood, Curvature(Densities, theta));
    }

    /// <summary>Null where the correlations are singular to rounding.</summary>
    public static FieldPosterior? Try(LogitModel model, Quadratic likelihood, double[] theta)
    {
        try
        {
            return new(model, likelihood, theta);
        }
        catch (NotPositiveDefiniteException)
        {
            return null;
        }
    }

    private static Peak Curvature(Func<IReadOnlyList<double[]>, double[]> densities, double[] theta)
    {
        // Second differences along each axis j, and along the sum of axes j and k.
        (int J, int K)[] pairs = [.. theta.SelectMany((_, j) => Enumerable.Range(0, j + 1).Select(k => (j, k)))];
        double[] Moved((int J, int K) pair, double by) =>
            [.. theta.Select((v, i) => i == pair.J || i == pair.K ? v + by : v)];
        double[] values =
            densities([theta, .. pairs.SelectMany(p => new[] { Moved(p, Difference), Moved(p, -Difference) })]);
        if (!values.All(double.IsFinite))
        {
            throw new NotPositiveDefiniteException(0);
        }

        double Along(int j, int k)
        {
            int at = 1 + (2 * Array.IndexOf(pairs, (j, k)));
            return ((2 * values[0]) - values[at] - values[at + 1]) / (Difference * Difference);
        }

        var curvature = new Matrix(theta.Length, theta.Length);
        foreach ((int j, int k) in pairs)
        {
            curvature[j, k] = curvature[k, j] = j == k ? Along(j, j) : (Along(j, k) - Along(j, j) - Along(k, k)) / 2;
        }

        return Peak.Of(theta, values[0], curvature);
    }
}
