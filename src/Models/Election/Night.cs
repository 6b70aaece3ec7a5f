using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// An election night, after Pavía, Larraz and Montero (2008). It studies the previous election once, and then forecasts
/// the result from any set of reported stations.
/// </summary>
internal sealed class Night
{
    private readonly Region region;
    private readonly NightOptions options;
    private readonly FixedModel[] models;
    private readonly Variogram?[] previous;
    private readonly PastTerm[] past;

    public Night(Returns returns, NightOptions options, Engine engine)
    {
        (region, this.options) = (new Region(returns, options.Correlation), options);
        models = options.Models ?? [.. returns.Variables.Select(_ => new FixedModel())];
        previous = PreviousVariograms.Fit(region, engine);
        past = Sized(engine, SizeOf(returns, options, reported: 0), region.WithPast.Length).Select(region.Variables, v =>
            (previous[v], models[v].Cokriging) switch
            {
                (null, null) => PastTerm.None(returns.Count),
                (null, _) => throw new InputException(
                    $"The model gives '{returns.Variables[v]}' a previous election, but {returns.Path} has none for " +
                    "it. Leave its previous and cross columns blank."),
                (_, { } joint) =>
                    PastTerm.Of(region, v, joint.Previous, joint.SillSlope, joint.NuggetSlope, engine.Device),
                ({ } fitted, _) => PastTerm.Of(region, v, fitted, 1, 1, engine.Device),
            });
    }

    /// <summary>The rough size of one update.</summary>
    public static Sizing SizeOf(Returns returns, NightOptions options, double reported)
    {
        double all = returns.Count, areas = returns.Constituencies.Length, variables = returns.Options.Length + 1;
        int unseen = returns.Previous.Count(votes => !(votes?.Sum() > 0)) % returns.Count;
        double[] uncertain =
        [
            .. returns.Variables.Select((_, v) =>
                options.Models?[v].Cokriging is { } joint && joint.SillSlope != joint.NuggetSlope ? all : unseen),
        ];
        double order = uncertain.Max() > 0 ? all : reported;
        return new(
            2e8 + (8 * uncertain.Sum(count => count * count)) + (32 * areas * variables * options.Draws)
                + (32 * VariogramLattice.Size * areas * areas) + (200 * all * (variables + areas)),
            (4 * order * (order + 400)) + (16 * 768 * reported) + (48 * uncertain.Max() * all),
            (Math.Pow(reported, 2) * (((VariogramLattice.Size / 3) + (2 * variables)) * reported + (2 * variables * all)))
                + uncertain.Where(count => count > 0).Sum(count => all * all * ((all / 3) + (4 * count))));
    }

    /// <param name="returns">Of the stations that this night was made for.</param>
    public NightForecast Forecast(Returns returns, Engine engine)
    {
        var tally = new Tally(region, returns);
        if (tally.Reported is [])
        {
            throw new InputException(
                $"{returns.Path}: no station has reported any votes, so there is nothing to forecast from yet.");
        }

        var notes = new List<string>();
        (SpatialForecast[] kriging, SpatialForecast[] cokriging) = Spatial(
            tally, notes, Sized(engine, SizeOf(returns, options, tally.Reported.Length), tally.Reported.Length));
        StationForecast[] historical = HistoricalRegression.Forecast(
            tally, [.. past.Select(each => tally.ReportedWithPast is [] ? new double[returns.Count] : each.Filled)], notes);

        (MethodForecast Forecast, Matrix[] Draws) Finish(
            Method method, StationForecast[] stations, Func<Matrix, Matrix[]> draw)
        {
            Matrix ByStation(Func<StationForecast, double[]> part) =>
                Roots.Stack(tally.Pending.Length, [.. stations.Select(part)]).Transposed();
            Matrix shares = ByStation(each => each.Mean), variances = ByStation(each => each.Variance);
            for (int i = 0; i < shares.Rows; i++)
            {
                SumToOne.Apply(shares.Row(i), variances.Row(i));
            }

            Matrix votes = tally.Complete(shares);
            Matrix[] draws = draw(votes);
            return (new(method, new(tally, method, votes, draws, options), stations, shares), draws);
        }

        (MethodForecast, Matrix[]) Drawn(Method method, SpatialForecast[] variables) => Finish(
            method, [.. variables.Select(each => each.Stations)],
            votes => ResultDraws.Of(tally, votes, variables, options, method, engine));

        (MethodForecast best, Matrix[] bestDraws) = Drawn(Method.Cokriging, cokriging);
        MethodForecast[] methods =
        [
            new(Method.Provisional, new(tally, Method.Provisional, tally.Counted, [], options), [], new(0, 0)),
            Drawn(Method.Kriging, kriging).Item1, best, Finish(Method.Historical, historical, _ => bestDraws).Forecast,
        ];
        return new(
            tally, methods, [.. kriging.Select(each => each.Swing)], [.. cokriging.Select(each => each.Model)],
            [.. cokriging.SelectMany(each => each.Outliers).OrderByDescending(each => Math.Abs(each.Score))], notes);
    }

    /// <summary>An engine with as many threads as can each have a factorization in flight.</summary>
    private static Engine Sized(Engine engine, Sizing size, int order)
    {
        size.Require(engine, "This election", "Give it more --memory, or forecast its regions one at a time.");
        int inFlight = Math.Min(engine.ShareOf(engine.Device.Concurrency(order)), size.MostInFlight(engine));
        return engine with { Threads = Math.Min(engine.Threads, inFlight) };
    }

    private (SpatialForecast[] Kriging, SpatialForecast[] Cokriging) Spatial(
        Tally tally, List<string> notes, Engine engine)
    {
        int count = region.Variables;
        bool Leans(int v) => models[v].Cokriging is not null || (previous[v] is not null && tally.ReportedWithPast is not []);
        if (tally.ReportedWithPast is [] && region.WithPast is not [])
        {
            notes.Add("No reported station has a past yet, so the fitted methods cannot use the previous election.");
        }

        // The swing is fitted where both elections are known, which is most often everywhere.
        var values = new Matrix(2 * count, region.Returns.Count, [.. tally.Values.Values, .. past.SelectMany(p => p.Filled)]);
        LatticeNode[] all = models.Any(model => model.Kriging is null)
            ? VariogramLattice.Evaluate(tally, tally.Reported, values, engine)
            : [];
        LatticeNode[] paired = !Enumerable.Range(0, count).Any(v => Leans(v) && models[v].Cokriging is null) ? []
            : all is not [] && tally.ReportedWithPast.Length == tally.Reported.Length ? all
            : VariogramLattice.Evaluate(tally, tally.ReportedWithPast, values, engine);

        SpatialForecast Kriged(int v)
        {
            VariogramPosterior? fit = models[v].Kriging is null
                ? new(all, VariogramPrior.OfValue(tally, v, previous[v]), v, null, tally.Reported.Length)
                : null;
            return Solve(
                tally, v, models[v].Kriging ?? fit!.Central(region), PastTerm.None(region.Returns.Count), fit,
                Leans(v) ? null : options.OutlierLimit, engine.Device);
        }

        SpatialForecast Cokriged(int v)
        {
            VariogramPosterior? fit = models[v].Cokriging is null
                ? new(
                    paired, VariogramPrior.OfSwing(tally, v), v,
                    (count + v, tally.Weights.Times(past[v].Filled)), tally.ReportedWithPast.Length)
                : null;
            Coregionalization model = models[v].Cokriging ?? new(previous[v]!, fit!.Slope, fit.Slope, fit.Central(region));
            PastTerm term = fit is null ? past[v] : past[v].Times(fit.Slope);
            return Solve(tally, v, model.Swing, term, fit, options.OutlierLimit, engine.Device) with { Model = model };
        }

        SpatialForecast[] kriging = engine.Select(count, Kriged);
        return (kriging, engine.Select(count, v => Leans(v) ? Cokriged(v) : kriging[v]));
    }

    /// <param name="fit">Null if the model is fixed.</param>
    private static SpatialForecast Solve(
        Tally tally, int variable, Variogram swing, PastTerm past, VariogramPosterior? fit, double? limit, IDevice device)
    {
        using var solution = new Cokriging(tally, variable, swing, past, device);
        (double[] mean, double[] variance, double[] lever) = solution.Predict();
        var stations = new StationForecast(mean, variance)
        {
            FromSlope = [.. lever.Select(each => each * each * (fit?.SlopeVariance ?? 0))],
            Freedom = fit?.Freedom ?? double.PositiveInfinity,
        };

        // The posterior's draws take the past as known, so what new stations leave unknown is added to them.
        Matrix root = tally.Open is [] ? new(0, 0)
            : Roots.Of(fit is null ? solution.MeanCovariance() : past.Among(tally.Weights, device));
        double[] Errors(RandomStream random, ReadOnlySpan<double> normals)
        {
            double[] errors = fit?.DrawErrors(random, normals) ?? root.Combine(normals[..root.Rows]);
            for (int row = 0; row < root.Rows && fit is not null; row++)
            {
                SmallAlgebra.AddScaled(errors, random.Normal(), root.Row(row));
            }

            return errors;
        }

        return new(
            swing, stations, [.. tally.Reported.Select(j => tally.Values[variable, j] - past.Mean[j])], Errors,
            limit is { } sds ? Outliers.Find(tally, variable, solution, sds) : []);
    }
}
