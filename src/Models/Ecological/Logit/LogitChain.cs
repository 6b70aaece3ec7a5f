using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// An exact sampler with one factorization an iteration. The state is held as standard normal values under the pilot's
/// posterior for the current θ. A move of θ keeps those values, so the fields follow it and it mixes as if they were
/// integrated out. Elliptical slices (Murray, Adams and MacKay 2010) then renew them. Both kinds of move allow for
/// what the pilot's likelihood leaves of the binomial.
/// </summary>
internal sealed class LogitChain
{
    /// <summary>Slices in an iteration. Together they cost a fraction of the factorization.</summary>
    private const int Slices = 6;

    private const double JumpShare = 0.85;

    private readonly LogitModel model;
    private readonly Quadratic likelihood;
    private readonly Peaks proposals;
    private FieldPosterior posterior;

    /// <param name="white">Is changed as the chain moves.</param>
    public LogitChain(LogitModel model, LogitPilot pilot, FieldPosterior posterior, double[] white) =>
        (this.model, likelihood, proposals, this.posterior, White) =
        (model, pilot.Likelihood, pilot.Proposals, posterior, white);

    public double[] Theta => posterior.Theta;

    public double[] White { get; }

    public int Accepted { get; private set; }

    /// <summary>Proposals that were refused because their correlations are singular to rounding.</summary>
    public int Singular { get; private set; }

    public static LogitChain Start(LogitModel model, LogitPilot pilot, RandomStream random) => new(
        model, pilot,
        LogitPilot.Try(model, pilot.Likelihood, pilot.Proposals.Start(random))
            ?? new(model, pilot.Likelihood, pilot.Peak.At),
        Normals(model.Size, random));

    public double[] State() => posterior.Unwhiten(White, withMean: true);

    public void Iterate(RandomStream random)
    {
        double[] logits = model.Logits(State());
        double remainder = model.Remainder(logits, likelihood);
        (double[] theta, double logRatio) = proposals.Propose(Theta, random.NextDouble() < JumpShare, random);
        if (LogitPilot.Try(model, likelihood, theta) is { } proposed)
        {
            double[] moved = model.Logits(proposed.Unwhiten(White, withMean: true));
            double there = model.Remainder(moved, likelihood);
            logRatio += there + proposed.LogEvidence + model.LogPrior(theta)
                - (remainder + posterior.LogEvidence + model.LogPrior(Theta));
            if (Math.Log(random.NextDouble()) < logRatio)
            {
                (posterior, logits, remainder) = (proposed, moved, there);
                Accepted++;
            }
        }
        else
        {
            Singular++;
        }

        double[] centre = model.Logits(posterior.Unwhiten(new double[model.Size], withMean: true));
        for (int slice = 0; slice < Slices; slice++)
        {
            (logits, remainder) = Slice(centre, logits, remainder, random);
        }
    }

    private static double[] Normals(int count, RandomStream random) =>
        Array.ConvertAll(new double[count], _ => random.Normal());

    private (double[] Logits, double Remainder) Slice(
        double[] centre, double[] logits, double remainder, RandomStream random)
    {
        double[] fresh = Normals(model.Size, random), across = model.Logits(posterior.Unwhiten(fresh, withMean: false));
        double[] moved = new double[logits.Length];
        double level = remainder + Math.Log(random.NextDouble()), angle = 2 * Math.PI * random.NextDouble();
        for (double low = angle - (2 * Math.PI), high = angle; ; angle = low + ((high - low) * random.NextDouble()))
        {
            // Written so that a vanishing angle gives the present point exactly, which ends the loop.
            (double sin, double cos) = Math.SinCos(angle);
            for (int u = 0; u < moved.Length; u++)
            {
                moved[u] = logits[u] + ((cos - 1) * (logits[u] - centre[u])) + (sin * across[u]);
            }

            if (model.Remainder(moved, likelihood) is var there && !(there < level))
            {
                SmallAlgebra.Scale(White, cos);
                SmallAlgebra.AddScaled(White, sin, fresh);
                return (moved, there);
            }

            (low, high) = angle < 0 ? (angle, high) : (low, angle);
        }
    }
}
