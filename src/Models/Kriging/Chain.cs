using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Where a chain stands. With the seed, it is all that is needed to go on as if it had never stopped.
/// </summary>
/// <param name="Iteration">Iterations done, burn-in included.</param>
/// <param name="Moves">Counts since the burn-in.</param>
/// <param name="Singular">Proposals refused because their covariance matrix was not positive definite.</param>
internal sealed record ChainState(
    int Iteration, Position Position, double LogScale, MoveCounts Moves, int Factorizations, int Singular)
{
    public double[] ToArray() =>
    [
        Iteration, Position.X, Position.Y, LogScale, Moves.Independent, Moves.IndependentAccepted, Moves.Walks,
        Moves.WalksAccepted, Factorizations, Singular,
    ];

    public static ChainState FromArray(double[] a) =>
        new((int)a[0], new(a[1], a[2]), a[3], new((int)a[4], (int)a[5], (int)a[6], (int)a[7]), (int)a[8], (int)a[9]);
}

internal readonly record struct MoveCounts(int Independent, int IndependentAccepted, int Walks, int WalksAccepted)
{
    public static MoveCounts operator +(MoveCounts a, MoveCounts b) => new(
        a.Independent + b.Independent, a.IndependentAccepted + b.IndependentAccepted, a.Walks + b.Walks,
        a.WalksAccepted + b.WalksAccepted);
}

/// <summary>
/// Exact Metropolis-Hastings on (range, ratio), with the partial sill and coefficients integrated out and then drawn
/// given them. An iteration costs at most one factorization. The surface only proposes: its errors cannot bias the
/// chain.
/// </summary>
internal sealed class Chain(KrigingModel model, ISolver solver, Proposal proposal, Sampling sampling, int number)
{
    /// <summary>
    /// Random-walk moves let a chain explore where the surface is wrong. They are a minority, as they mix slower.
    /// </summary>
    private const double WalkShare = 0.1;

    /// <summary>
    /// The best acceptance rate of a random walk in two dimensions, and the scale that gives it for a normal.
    /// </summary>
    private const double TargetAcceptance = 0.35, FirstScale = 1.7;

    /// <summary>A start that names one of the two parameters is tried with this many values of the other.</summary>
    private const int MostTries = 30;

    /// <summary>Unless told where, starts well away from the centre, so that R-hat has something to detect.</summary>
    public (ChainState State, SufficientStatistics Statistics) Start()
    {
        var random = new RandomStream(sampling.Seed, Purpose.ChainStart, number);
        var state = new ChainState(0, default, Math.Log(FirstScale), default, 0, 0);
        Start? given = sampling.Starts?[number % sampling.Starts.Count];
        for (int tries = 0; given is null || tries < MostTries; tries++)
        {
            Position start = proposal.Dispersed(random);
            start = given?.On(model, start) ?? start;
            if (Evaluate(start, ref state) is { } statistics && double.IsFinite(model.At(start, statistics).LogDensity))
            {
                return (state with { Position = start }, statistics);
            }
        }

        throw new InputException("--start: the posterior is zero there, or its matrix has no factor. Start elsewhere.");
    }

    /// <summary>Stands where an earlier run stopped.</summary>
    public (ChainState State, SufficientStatistics Statistics) Resume(ChainState state) =>
        (state, solver.Evaluate(model.RangeAxis.ValueAt(state.Position.X), model.RatioAxis.ValueAt(state.Position.Y)));

    /// <summary>Runs up to the given iteration, adding the draws that are kept.</summary>
    public (ChainState State, SufficientStatistics Statistics) Run(
        ChainState state, SufficientStatistics statistics, int until, List<double> kept)
    {
        Conditional current = model.At(state.Position, statistics);
        for (; state.Iteration < until; state = state with { Iteration = state.Iteration + 1 })
        {
            var random = new RandomStream(sampling.Seed, Purpose.ChainStep, number, state.Iteration);
            bool walk = random.NextDouble() < WalkShare;
            Position from = state.Position;
            Position to = walk ? proposal.Walk(from, Math.Exp(state.LogScale), random) : proposal.Independent(random);
            double threshold = Math.Log(random.NextDouble());
            int accepted = 0;
            if ((SameValues(from, to) ? statistics : Evaluate(to, ref state)) is { } proposed)
            {
                Conditional candidate = model.At(to, proposed);
                double hastings = walk ? 0 : proposal.LogDensity(from) - proposal.LogDensity(to);
                if (threshold < candidate.LogDensity - current.LogDensity + hastings)
                {
                    (state, statistics, current, accepted) = (state with { Position = to }, proposed, candidate, 1);
                }
            }

            int sinceBurnIn = state.Iteration + 1 - sampling.BurnIn;
            if (sinceBurnIn > 0)
            {
                state = state with
                {
                    Moves =
                    state.Moves + (walk ? new MoveCounts(0, 0, 1, accepted) : new(1, accepted, 0, 0))
                };
                kept.AddRange(sinceBurnIn % sampling.Thin == 0 ? current.Draw(random).ToRow() : []);
            }
            else if (walk)
            {
                // The scale adapts during the burn-in alone, so the kept draws are a Markov chain.
                double gain = 1 / Math.Sqrt(4 + (WalkShare * state.Iteration));
                state = state with { LogScale = state.LogScale + (gain * (accepted - TargetAcceptance)) };
            }
        }

        return (state, statistics);
    }

    private bool SameValues(Position from, Position to) =>
        model.Allows(to) && model.RangeAxis.ValueAt(from.X) == model.RangeAxis.ValueAt(to.X)
        && model.RatioAxis.ValueAt(from.Y) == model.RatioAxis.ValueAt(to.Y);

    private SufficientStatistics? Evaluate(Position at, ref ChainState state)
    {
        if (!model.Allows(at))
        {
            return null;
        }

        state = state with { Factorizations = state.Factorizations + 1 };
        try
        {
            return solver.Evaluate(model.RangeAxis.ValueAt(at.X), model.RatioAxis.ValueAt(at.Y));
        }
        catch (InputException failure) when (failure.InnerException is NotPositiveDefiniteException)
        {
            // The heavy tail reaches far outside the posterior. These are counted, and the fit warns of them.
            state = state with { Singular = state.Singular + 1 };
            return null;
        }
    }
}
