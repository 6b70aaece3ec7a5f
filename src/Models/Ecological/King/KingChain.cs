using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// Metropolis-Hastings for King's φ: jumps about the modes, random walks, and trades between the sds.
/// </summary>
internal static class KingChain
{
    private const double JumpShare = 0.7, TradeShare = 0.15;

    /// <summary>The kept draws, end to end.</summary>
    public static double[] Run(KingModel model, Peaks proposals, Sampling sampling, int chain, RandomStream random)
    {
        // Few units leave a posterior that is far from normal, and cheap: an iteration then has more moves.
        int moves = Math.Clamp(3000 / model.Units.Count, 1, 20);
        double[] at = proposals.Start(random);
        double height = model.LogPosterior(at, inLogs: true), share = model.Units.X.Average();
        List<double> kept = [];
        for (int iteration = 1 - sampling.BurnIn; iteration <= sampling.LengthOf(chain) * sampling.Thin; iteration++)
        {
            for (int move = 0; move < moves; move++)
            {
                double kind = random.NextDouble();
                (double[] to, double logRatio) = kind > 1 - TradeShare
                    ? Trade(model, at, share, random)
                    : proposals.Propose(at, kind < JumpShare, random);
                double there = model.LogPosterior(to, inLogs: true);
                (at, height) = Math.Log(random.NextDouble()) < there - height + logRatio ? (to, there) : (at, height);
            }

            if (iteration > 0 && iteration % sampling.Thin == 0)
            {
                kept.AddRange(at);
            }
        }

        return [.. kept];
    }

    /// <summary>
    /// Where X varies little, the data fix the variance of T and hardly how the groups share it: a bent ridge. This
    /// walks in the log ratio of the sds and in artanh ρ, and keeps the means and that variance at the usual X.
    /// </summary>
    private static (double[] To, double LogRatio) Trade(KingModel model, double[] phi, double x, RandomStream random)
    {
        double SdOfT(Bivariate at) => double.Hypot(
            (x * at.SdB) + (at.Rho * (1 - x) * at.SdW), (1 - x) * at.SdW * Math.Sqrt(1 - (at.Rho * at.Rho)));
        static double LogJacobian(Bivariate at) => -Math.Log((0.25 + (at.SdB * at.SdB)) * (0.25 + (at.SdW * at.SdW)));
        double step = 2 * random.NextDouble();
        Bivariate was = KingModel.Centre(phi), to = was with
        {
            SdB = was.SdB * Math.Exp(step * random.Normal()),
            Rho = Math.Tanh(phi[4] + (step * random.Normal() / 4)),
        };
        double scale = SdOfT(was) / SdOfT(to);
        to = to with { SdB = scale * to.SdB, SdW = scale * to.SdW };
        return ([.. model.Phi(to)[..5], .. phi[5..]], LogJacobian(to) - LogJacobian(was));
    }
}
