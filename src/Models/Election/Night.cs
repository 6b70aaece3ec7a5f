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
        Engine sized = Sized(engine, returns, reported: 0, region.WithPast.Length);
        past = sized.Select(region.Variables, v => (previous[v], models[v].Cokriging) switch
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

    /// <param name="returns">Of the stations that this night was made for.</param>
    public NightForecast Forecast(Returns returns, Engine engine)
    {
        var tally = new Tally(region, returns);
        if (tally.Reported is [])
        {
            throw new InputException(
                $"{returns.Path}: no station has reported any votes, so there is nothing to forecast from yet.");
        }

        List<string> notes = tally.ReportedWithPast is [] && region.WithPast is not []
            ? ["No reported station has a past yet, so the fitted methods cannot use the previous election."]
            : [];
        (SpatialForecast[] kriging, SpatialForecast[] cokriging) =
            new SpatialMethods(tally, models, previous, past, options.OutlierLimit).Forecast(
                Sized(engine, returns, tally.Reported.Length, tally.Reported.Length));
        StationForecast[] historical = HistoricalRegression.Forecast(
            tally, [.. past.Select(each => tally.ReportedWithPast is [] ? new double[returns.Count] : each.Filled)],
            notes);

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
    private Engine Sized(Engine engine, Returns returns, int reported, int order)
    {
        Sizing size = UpdateSize.Of(returns, options, reported);
        size.Require(engine, "This election", "Give it more --memory, or forecast its regions one at a time.");
        int inFlight = Math.Min(engine.ShareOf(engine.Device.Concurrency(order)), size.MostInFlight(engine));
        return engine with { Threads = Math.Min(engine.Threads, inFlight) };
    }
}
