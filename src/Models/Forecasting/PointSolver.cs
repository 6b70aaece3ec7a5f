using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// The size of the neighbourhoods of local kriging, and how far a sample of targets moved when it last doubled.
/// </summary>
internal sealed record NeighbourhoodCheck(int Sites, Change Change);

/// <summary>Chooses the points of a forecast, and solves at each of them as a work item.</summary>
internal sealed class PointSolver : IDisposable
{
    /// <summary>Targets on which a rule is checked.</summary>
    public const int CheckedTargets = 48;

    /// <summary>From this many subsamples, a rule is judged on their pool and not on each.</summary>
    private const int ManyParts = 8;

    private readonly Fit fit;
    private readonly Engine engine;
    private readonly Lazy<ISolver>[] solvers;

    public PointSolver(Fit fit, Engine engine)
    {
        (this.fit, this.engine) = (fit, fit.Parts.Count > 1 ? engine with { Kept = null } : engine);
        Models = engine.Select(fit.Parts.Count, fit.ModelOf);
        solvers = [.. Models.Select(
            (model, part) => new Lazy<ISolver>(() => fit.Parts[part].Solver.Open(model, this.engine)))];
    }

    public IReadOnlyList<KrigingModel> Models { get; }

    public int MostSites => Models.Max(model => model.Sites.Count);

    /// <summary>The most sites that carry a draw's weights. A local solver holds none.</summary>
    public int MostHeld => IsLocal ? 0 : MostSites;

    public bool IsLocal => fit.Parts.All(part => part.Solver.Kind == SolverKind.Vecchia);

    public bool JudgesThePool => fit.Parts.Count >= ManyParts;

    /// <summary>Set by <see cref="Solve"/>, where kriging is local.</summary>
    public NeighbourhoodCheck? Neighbourhood { get; private set; }

    /// <summary>Whether no rule can stand in for the draws: the partial sill then jumps with the ratio.</summary>
    public bool NeedsOwnPoints => Models[0].Priors.RatioGaps.Count > 0;

    private int[] LocalParts =>
        [.. Enumerable.Range(0, solvers.Length).Where(part => fit.Parts[part].Solver.Kind == SolverKind.Vecchia)];

    public Neighbourhoods? NeighbourhoodsOf(int part) => (solvers[part].Value as VecchiaSolver)?.Neighbourhoods;

    /// <summary>Refuses a forecast that cannot fit in memory.</summary>
    public void RequireRoom(int draws, double units, double held) =>
        Sizing.OfForecast(new(Models[0].Sites, fit.Parts[0].Solver, fit.Parts.Count, draws), units, 0, held)
            .Require(engine, "The forecast", "Allow more memory, or use fewer --draws or --solver vecchia.");

    /// <param name="targets">Those whose closed form is wanted, or on which the rule is to be checked.</param>
    /// <param name="plan">Null if the closed form is all that is wanted.</param>
    /// <returns>The change is that between the last two rules, and null where no rule was used.</returns>
    public (IReadOnlyList<PointSolution> Solutions, Change? Check) Solve(Targets targets, DrawPlan? plan, bool exact)
    {
        var closedForm = new ClosedForm(targets, fit.Correlation, engine.Device);
        (int Chain, int Iteration)[] layout = fit.Sampling.Layout();
        int count = plan?.Draws ?? 0;
        int Source(int draw) => (int)((long)draw * layout.Length / count);
        if (plan is not null && (exact || NeedsOwnPoints))
        {
            SizeNeighbourhoods(targets);
            ForecastPoint[] own =
            [
                .. Enumerable.Range(0, count)
                    .GroupBy(draw =>
                        (Part: fit.PartOfChain(layout[Source(draw)].Chain), At: Draw.PointOf(fit.Draws[Source(draw)])))
                    .Select(same => new ForecastPoint(
                        same.Key.Part, same.Key.At.Range, same.Key.At.Ratio, (double)same.Count() / count, [.. same])),
            ];
            return (Run("each draw's point", own, Models[0].Priors.AllFixed ? closedForm : null, plan), null);
        }

        ForecastPoint[] Points(int part, (int, int) size) => Rule.Allocate(
            Rule.For(Models[part], fit.Parts[part].Surface, size), part, 1.0 / fit.Parts.Count,
            [.. Enumerable.Range(0, count).Where(draw => (long)draw * fit.Parts.Count / count == part)],
            plan?.Seed ?? 0);

        int[] unsettled = [.. Enumerable.Range(0, fit.Parts.Count)];
        if (Models[0].IsDiscrete)
        {
            SizeNeighbourhoods(targets);
            ForecastPoint[] all = [.. unsettled.SelectMany(part => Points(part, default))];
            return (Run("the prior's points", all, plan is null ? closedForm : null, plan), null);
        }

        // The smallest neighbourhoods show as well as any how many points a rule needs.
        SetNeighbourhoods(Neighbourhoods.Ladder[0]);

        // Any rule but the first may be the last. Where factors are dear, its draws are made while they are at hand.
        bool drawsLater = plan is not null
            && Sizing.DrawsCostMore(fit.Parts[0].Solver, MostSites, plan.Draws / fit.Parts.Count, plan.Waves);
        PointSolution[] Finished(PointSolution[] chosen)
        {
            SizeNeighbourhoods(targets);
            return drawsLater ? Run(JudgesThePool ? "the pool's rule" : "the chosen rule", [.. chosen.Select(s => s.Point)], null, plan) : chosen;
        }

        if (JudgesThePool)
        {
            (PointSolution[] pool, Change change) = GrowPool(
                (size, mayBeLast) => Run(
                    $"a {size.Ranges} x {size.Ratios} rule for the pool", [.. unsettled.SelectMany(part => Points(part, size))],
                    closedForm, mayBeLast && !drawsLater ? plan : null),
                targets.Count);
            return (Finished(pool), change);
        }

        var latest = new PointSolution[fit.Parts.Count][];
        var checks = new Change[fit.Parts.Count];
        for (int rung = 0; rung < Rule.Ladder.Count && unsettled.Length > 0; rung++)
        {
            (int ranges, int ratios) = Rule.Ladder[rung];
            ForecastPoint[] points = [.. unsettled.SelectMany(part => Points(part, (ranges, ratios)))];
            foreach (var part in Run($"a {ranges} x {ratios} rule", points, closedForm, rung == 0 || drawsLater
                ? null
                : plan).GroupBy(s => s.Point.Part))
            {
                checks[part.Key] = rung == 0 ? new(0, 1, 1) : Compare(latest[part.Key], [.. part], targets.Count);

                // Local kriging pays for every point again at every target. The change is the smaller rule's own error.
                bool keepsSmaller = IsLocal && plan is null && checks[part.Key].IsWithin(0.01, 0.004);
                latest[part.Key] = keepsSmaller ? latest[part.Key] : [.. part];
            }

            unsettled = [.. unsettled.Where(part => !checks[part].Settled)];
        }

        return (Finished([.. latest.SelectMany(part => part)]), Change.Worst(checks));
    }

    public void Dispose() =>
        solvers.Where(solver => solver.IsValueCreated).ToList().ForEach(solver => solver.Value.Dispose());

    /// <summary>
    /// A subsample's posterior is vague, and every point of a rule is paid for in each of them. So the ratios are
    /// settled first, at two ranges, and then the ranges.
    /// </summary>
    /// <param name="solve">Takes the size of a rule, and whether it may be the last.</param>
    private (PointSolution[], Change) GrowPool(Func<(int Ranges, int Ratios), bool, PointSolution[]> solve, int targets)
    {
        (PointSolution[] latest, int ratios, Change ofRatios) = (solve((2, 1), false), 1, default);
        foreach (int more in Rule.Ladder.Skip(1).Select(size => size.Ratios))
        {
            PointSolution[] larger = solve((2, more), false);
            if ((ofRatios = Compare(latest, larger, targets)).IsWithin(0.01, 0.004))
            {
                break;
            }

            (latest, ratios) = (larger, more);
        }

        Change ofRanges = new(targets, 1, 1);
        foreach (int ranges in Rule.Ladder.Skip(2).Select(size => size.Ranges).TakeWhile(_ => !ofRanges.Settled))
        {
            PointSolution[] larger = solve((ranges, ratios), true);
            (ofRanges, latest) = (Compare(latest, larger, targets), larger);
        }

        return (latest, Change.Worst([ofRanges, ofRatios]));
    }

    private void SetNeighbourhoods(int size)
    {
        foreach (int part in LocalParts)
        {
            var solver = (VecchiaSolver)solvers[part].Value;
            solver.Neighbourhoods = new(Models[part], solver.Order, size, engine);
        }
    }

    /// <summary>
    /// Doubles the neighbourhoods until a sample of the targets stays put at the centre of the posterior.
    /// </summary>
    private void SizeNeighbourhoods(Targets targets)
    {
        int[] parts = LocalParts;
        if (parts.Length == 0)
        {
            return;
        }

        Targets sample = targets.Select(Samples.Spaced(targets.Count, 2 * CheckedTargets));
        var closedForm = new ClosedForm(sample, fit.Correlation, engine.Device);
        SurfacePoint centre =
            Rule.For(Models[parts[0]], fit.Parts[parts[0]].Surface, (1, 1)).MaxBy(point => point.Probability);
        PointSolution[]? before = null;
        foreach (int size in Neighbourhoods.Ladder)
        {
            SetNeighbourhoods(size);
            if (parts.All(part => NeighbourhoodsOf(part)!.IsWhole))
            {
                Neighbourhood = null;
                return;
            }

            PointSolution[] after =
                Run($"neighbourhoods of {size}", [new(parts[0], centre.Range, centre.Ratio, 1, [])], closedForm, null);
            Neighbourhood = before is null ? null : new(size, Compare(before, after, sample.Count));
            before = after;
            if (Neighbourhood is { Change.Settled: true })
            {
                return;
            }
        }
    }

    private Change Compare(PointSolution[] smaller, PointSolution[] larger, int targets)
    {
        (double, double)[] Moments(PointSolution[] solutions) =>
            engine.Select(
                targets, target => Component.Moments(PointSolution.Mixture(solutions, target, withNugget: false)));
        return Change.Between(Moments(smaller), Moments(larger), 1e-4 * Math.Sqrt(larger[0].Slices[0].PartialSill));
    }

    private PointSolution[] Run(string name, ForecastPoint[] points, ClosedForm? closedForm, DrawPlan? plan)
    {
        using IProgressTask progress = engine.Progress.Begin($"Solving at {name}", points.Length);
        int concurrency = solvers[points[0].Part].Value.Concurrency;
        Engine inner = engine with { Threads = Math.Max(1, engine.Threads / Math.Min(concurrency, points.Length)) };
        IReadOnlyList<RecordBatch> batches = engine.Work.Map(
            new Stage(name, points.Length) { Concurrency = concurrency, ItemFinished = () => progress.Advance(1) },
            item => PointSolution.Compute(
                Models[points[item.Index].Part], solvers[points[item.Index].Part].Value, points[item.Index], closedForm,
                plan, inner));
        return [.. points.Zip(batches, PointSolution.FromBatch)];
    }
}
