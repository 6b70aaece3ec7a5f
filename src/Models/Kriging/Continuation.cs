using Krige.Hpc.Data;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>Chains that go on from where they stopped.</summary>
/// <param name="Kept">Each one's earlier draws, if they stay.</param>
internal sealed record Continuation(IReadOnlyList<ChainState> States, ILookup<int, double[]> Kept)
{
    /// <summary>
    /// The options that give a fit more draws, just as if it had been asked for them at first. The surface is found
    /// again, and is the same on the same kind of device. A pool is thinned from its subsamples' chains by a rule that
    /// depends on their length, so those run again from the start.
    /// </summary>
    /// <param name="bootstrap">The fit's, or null.</param>
    public static FitOptions Of(
        Fit fit, IReadOnlyList<ChainState> states, Bootstrap? bootstrap, int more, bool discard, double interval)
    {
        Sampling before = fit.Sampling;
        string? obstacle = before switch
        {
            { IsEstimate: true } => "This fit is a point estimate, and has no chains to continue. Fit with --method mcmc.",
            _ when discard && bootstrap is not null =>
                "A pool of subsamples has no earlier stretch to discard. Leave out --discard, or fit with another --seed.",
            _ when discard && more < before.Chains =>
                $"--draws {more} leaves some of the fit's {before.Chains} chains empty. Ask for at least that many.",
            _ when ((long)before.Draws + more) * before.Thin > Sampling.MostIterations =>
                $"--draws {more} takes the chains past {Sampling.MostIterations:N0} iterations. Ask for fewer.",
            _ => null,
        };
        if (obstacle is not null)
        {
            throw new InputException(obstacle);
        }

        Sampling after = before with
        {
            Draws = discard ? more : before.Draws + more,
            Chains = before.Chains / fit.Parts.Count,
            Discarded = before.Discarded + (discard ? before.LengthOf(0) : 0),
        };
        SolverReport solver = fit.Parts[0].Solver;
        return new(fit.Correlation, new PriorRequest(fit.Priors), after, interval, bootstrap)
        {
            Solver = new(
                solver.Reason == SolverReason.Asked ? solver.Kind : null,
                solver.Reason == SolverReason.TooLittleMemory ? 0 : null),
            Continuation = before.Method != Method.Mcmc || bootstrap is not null ? null : new(
                states, before.Layout().Zip(discard ? [] : fit.Draws).ToLookup(each => each.First.Chain, each => each.Second)),
        };
    }
}
