using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>How a forecast or a prediction was made.</summary>
/// <param name="Points">The values of (range, ratio) at which the covariance matrix was factored.</param>
/// <param name="Plan">Null if nothing was drawn.</param>
/// <param name="Check">The change from a smaller quadrature rule. Null if none was used.</param>
/// <param name="ClosedForm">Whether sds and intervals come from formulas, and not from the draws.</param>
/// <param name="Neighbourhood">Null if every place was kriged from all sites.</param>
/// <param name="Nodes">Null if every unit was summed.</param>
internal sealed record ForecastMethod(
    SolverKind Solver, int Points, DrawPlan? Plan, Change? Check, bool ClosedForm, NeighbourhoodCheck? Neighbourhood,
    NodeCheck? Nodes = null);

/// <param name="Draws">Joint draws, with a row for each district. A district with no people has NaN.</param>
internal sealed record DistrictForecast(
    IReadOnlyList<District> Districts, IReadOnlyList<Estimate> Estimates, Matrix Draws, ForecastMethod Method)
{
    /// <summary>Null if the population was read without residents.</summary>
    public WithinVariance? Within { get; init; }

    public Citizens? Citizens { get; init; }
}

/// <summary>
/// Point-to-block realignment: the joint posterior of the population-weighted mean of Xβ + ω in every district.
/// </summary>
internal static class Forecaster
{
    /// <param name="readPopulation">Called on the lead alone.</param>
    /// <returns>Null on any process but the lead.</returns>
    public static DistrictForecast? Run(
        Fit fit, Func<Population> readPopulation, ForecastOptions options, Engine engine)
    {
        using var solver = new PointSolver(fit, engine);
        bool closed = options.Exact && fit.PriorSet().AllFixed;
        Census? census = null;
        (Targets targets, double[] sizes) = Targets.FromBatch(engine.Work.Share(() =>
        {
            census = new Census(readPopulation(), fit);
            solver.RequireRoom(options.Draws ?? fit.Draws.Length, census.Groups.Units.Count, census.Districts.Count);
            Targets chosen = closed
                ? census.Targets(census.Peopled, int.MaxValue)
                : census.Targets(Sample(census), Shards.PieceUnits);
            return chosen.ToBatch(census.Groups.Units.Count, census.Districts.Count);
        }));

        DrawPlan plan = DrawPlan.For(fit, options, solver.MostHeld, (long)sizes[0], (int)sizes[1]);
        (IReadOnlyList<PointSolution> solutions, Change? check) = solver.Solve(targets, plan, options.Exact);
        using var fields = new PosteriorFields(solver, solutions, plan, engine.Device);
        (Shards? shards, NodeCheck? nodes) = (null, null);
        int shardCount = (int)engine.Work.Share(() =>
        {
            double range = Math.Exp(solutions.Sum(solution => solution.Point.Weight * Math.Log(solution.Point.Range)));
            (PointGroups groups, nodes) = options.Exact
                ? (census!.Groups, null)
                : new Compression(census!, fields, distance => fit.Correlation.At(distance / range), engine).Run();
            shards = new Shards(groups);
            return Payload.Of([[shards.Count]]);
        }).Doubles(0)[0];

        var sums = new Matrix(census?.Districts.Count ?? 0, fields.Width);
        using (IProgressTask progress = engine.Progress.Begin("Summing over the population", shardCount))
        {
            engine.Work.Stream(
                // A journal of version 1 may hold a pool's shards from a rule for each part, which must not be mixed in.
                new Stage(solver.JudgesThePool ? "shards of the pool" : "shards", shardCount)
                {
                    Concurrency = engine.Device.ShardsInFlight,
                    Divisible = true,
                    ItemFinished = () => progress.Advance(1),
                },
                shard => Payload.Of(Targets.Arrays(shards![shard])),
                input => Payload.Of(fields.Sum(Targets.GroupsFrom(input, 0)).Values),
                (shard, result) => shards!.Add(shard, result.Doubles(0), census!.DistrictsOf, sums));
        }

        var draws = new Matrix(sums.Rows, plan.Draws);
        Array.Fill(draws.Values, double.NaN);
        Estimate[] estimates = [.. Enumerable.Repeat(Estimate.Missing, sums.Rows)];
        engine.For(census?.Peopled.Length ?? 0, target =>
        {
            int district = census!.Peopled[target];
            double[] values =
                fields.Values(census.Rows.Row(district), sums.Row(district), census.Districts[district].Population);
            values.AsSpan(1).CopyTo(draws.Row(district));
            estimates[district] = closed
                ? Estimate.OfMixture(PointSolution.Mixture(solutions, target, withNugget: false), options.Interval)
                : Estimate.OfDraws(draws.Row(district), options.Interval) with { Mean = values[0] };
        });
        WithinVariance? within = WithinVariance.Run(fit, census?.Residents, draws, fields, engine);
        Citizens? citizens = options.Citizens > 0 ? Citizens.Run(fit, options.Citizens, census, fields, engine) : null;
        return census is null ? null : new(
            census.Districts, estimates, draws,
            new(fit.Parts[0].Solver.Kind, solutions.Count, plan, check, closed, solver.Neighbourhood, nodes))
        { Within = within, Citizens = citizens };
    }

    /// <summary>An equal number of districts from each level, evenly spaced within it.</summary>
    private static int[] Sample(Census census)
    {
        int[][] levels = [.. census.PeopledByLevel];
        int each = Math.Max(4, PointSolver.CheckedTargets / levels.Length);
        return [.. levels.SelectMany(level => Samples.Spaced(level.Length, each).Select(i => level[i]))];
    }
}
