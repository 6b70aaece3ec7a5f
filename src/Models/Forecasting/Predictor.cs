using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Forecasting;

internal sealed record Prediction(IReadOnlyList<Estimate> Estimates, ForecastMethod Method);

/// <summary>The posterior of Xβ + ω, or of a new observation, at single points.</summary>
internal static class Predictor
{
    /// <summary>
    /// The closed form costs points × sites² at every point of a rule. Up to here that is a second or two.
    /// </summary>
    private const double ClosedFormBudget = 2e9;

    /// <summary>The closed form also holds a mixture for every point at once.</summary>
    private const int MostClosedFormPoints = 20_000;

    /// <summary>Points in a shard, whose draws are summarised where they are made and never gathered.</summary>
    public const int ShardPoints = 1536;

    private enum Route
    {
        /// <summary>In closed form, with every point at once.</summary>
        Whole,

        /// <summary>In closed form, shard by shard. Local kriging is cheap so at any number of points.</summary>
        Local,

        /// <summary>From draws of the field, shard by shard.</summary>
        Drawn,
    }

    /// <param name="readPoints">
    /// Their places, as the fit has stretched them, and design rows. Called on the lead alone.
    /// </param>
    /// <param name="withNugget">Predict a new observation, and not the surface.</param>
    /// <returns>Null on any process but the lead.</returns>
    public static Prediction? Run(
        Fit fit, Func<(Points Places, Matrix Rows)> readPoints, bool withNugget, ForecastOptions options, Engine engine)
    {
        using var solver = new PointSolver(fit, engine);
        (Points Places, Matrix Rows)? given = null;
        Targets Select(int[] points) =>
            new(PointGroups.Singly(given!.Value.Places.Select(points)), given.Value.Rows.SelectRows(points));
        (Targets targets, double[] extra) = Targets.FromBatch(engine.Work.Share(() =>
        {
            given = readPoints();
            int all = given.Value.Places.Count;
            Route way = RouteFor(all, fit, solver, options);
            solver.RequireRoom(way == Route.Drawn ? options.Draws ?? fit.Draws.Length : 0, all, ShardPoints);
            int sample = way == Route.Whole ? all : PointSolver.CheckedTargets * (way == Route.Local ? 2 : 1);
            return Select(Samples.Spaced(all, sample)).ToBatch(all);
        }));

        int count = (int)extra[0];
        Route route = RouteFor(count, fit, solver, options);
        DrawPlan? plan = route == Route.Drawn ? DrawPlan.For(fit, options, solver.MostHeld, count, ShardPoints) : null;
        (IReadOnlyList<PointSolution> solutions, Change? check) = solver.Solve(targets, plan, options.Exact);
        var method = new ForecastMethod(
            fit.Parts[0].Solver.Kind, solutions.Count, plan, check, ClosedForm: plan is null, solver.Neighbourhood);
        if (route == Route.Whole)
        {
            Estimate Closed(int i) =>
                Estimate.OfMixture(PointSolution.Mixture(solutions, i, withNugget), options.Interval);
            return given is null ? null : new(engine.Select(count, Closed), method);
        }

        // Points at one place, or in one cell, come together and share their work.
        int[] placeOf = given?.Places is not { } places ? []
            : solver.NeighbourhoodsOf(0) is { IsWhole: false } cells
                ? [.. Enumerable.Range(0, count).Select(i => cells.CellOf(places, i))]
            : Geometry.Distinct(places).PlaceOf;
        int[][] shards = [.. Enumerable.Range(0, placeOf.Length).OrderBy(i => placeOf[i]).Chunk(ShardPoints)];
        var estimates = new Estimate[placeOf.Length];
        using PosteriorFields? fields = plan is null ? null : new(solver, solutions, plan, engine.Device);
        int shardCount = (count + ShardPoints - 1) / ShardPoints;
        using IProgressTask progress = engine.Progress.Begin("Predicting", shardCount);
        engine.Work.Stream(
            new Stage("points", shardCount)
            {
                Concurrency = engine.Device.ShardsInFlight,
                Divisible = true,
                ItemFinished = () => progress.Advance(1),
            },
            shard => Select(shards[shard]).ToBatch([.. shards[shard].Select(i => (double)i)]),
            input => Pack(fields is null
                ? InClosedForm(
                    Targets.FromBatch(input).Targets, solver, solutions, withNugget, options.Interval, engine)
                : FromDraws(input, fields, withNugget, plan!, options.Interval, engine)),
            (shard, result) =>
            {
                foreach ((int point, double[] a) in shards[shard].Zip(result.Doubles(0).Chunk(5)))
                {
                    estimates[point] = new(a[0], a[1], a[2], a[3], a[4]);
                }
            });
        return given is null ? null : new(estimates, method);
    }

    private static Route RouteFor(int points, Fit fit, PointSolver solver, ForecastOptions options)
    {
        long mixtures = (long)points * fit.Parts.Count;
        bool isFixed = fit.PriorSet().AllFixed, hasRule = !options.Exact && !solver.NeedsOwnPoints;
        bool isCheap = mixtures <= MostClosedFormPoints && mixtures * Math.Pow(solver.MostSites, 2) <= ClosedFormBudget;
        return !isFixed && !hasRule ? Route.Drawn
            : solver.IsLocal ? Route.Local
            : isFixed || isCheap ? Route.Whole
            : Route.Drawn;
    }

    private static RecordBatch Pack(Estimate[] estimates) =>
        Payload.Of([[.. estimates.SelectMany(e => new[] { e.Mean, e.Median, e.Sd, e.Lower, e.Upper })]]);

    private static Estimate[] InClosedForm(
        Targets points, PointSolver solver, IReadOnlyList<PointSolution> solutions, bool withNugget, double interval,
        Engine engine)
    {
        var closedForm = new ClosedForm(points, solver.Models[0].Correlation, engine.Device);
        PointSolution[] here = [.. solutions.Select(solution =>
        {
            (int part, double range, double ratio, _, _) = solution.Point;
            using var kriging = new LocalKriging(solver.NeighbourhoodsOf(part)!, range, ratio, solution.Statistics);
            return solution with { Moments =
                closedForm.Moments(kriging, new(solver.Models[part], range, ratio, solution.Statistics), range) };
        })];
        return engine.Select(
            points.Count, i => Estimate.OfMixture(PointSolution.Mixture(here, i, withNugget), interval));
    }

    private static Estimate[] FromDraws(
        RecordBatch input, PosteriorFields fields, bool withNugget, DrawPlan plan, double interval, Engine engine)
    {
        (Targets points, double[] numbers) = Targets.FromBatch(input);
        (Points places, int[] placeOf) = Geometry.Distinct(points.Groups.Units);
        Matrix field = fields.Sum(PointGroups.Singly(places));
        return engine.Select(points.Count, i =>
        {
            double[] values = fields.Values(points.Rows.Row(i), field.Row(placeOf[i]), 1);
            Span<double> draws = values.AsSpan(1);
            double variance = Samples.Variance(draws) + (withNugget ? fields.MeanNugget : 0);
            var random = new RandomStream(plan.Seed, Purpose.Observation, (long)numbers[i]);
            for (int draw = 0; withNugget && draw < draws.Length; draw++)
            {
                draws[draw] += Math.Sqrt(fields.Nuggets[draw]) * random.Normal();
            }

            return Estimate.OfDraws(draws, interval) with { Mean = values[0], Sd = Math.Sqrt(variance) };
        });
    }
}
