using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Kriging and cokriging of each variable at one moment: fits what the user has not fixed, and solves.
/// </summary>
/// <param name="previous">The previous election's fitted variograms; null for a variable with no past.</param>
/// <param name="past">Under the fixed model, or else for a slope of one.</param>
internal sealed class SpatialMethods(
    Tally tally, FixedModel[] models, Variogram?[] previous, PastTerm[] past, double? outlierLimit)
{
    private int Count => models.Length;

    /// <summary>A variable with no past to lean on has its kriging for its cokriging.</summary>
    public (SpatialForecast[] Kriging, SpatialForecast[] Cokriging) Forecast(Engine engine)
    {
        // The swing is fitted where both elections are known, which is most often at every reported station.
        var values = new Matrix(
            2 * Count, tally.Returns.Count, [.. tally.Values.Values, .. past.SelectMany(each => each.Filled)]);
        LatticeNode[] all = models.Any(model => model.Kriging is null)
            ? VariogramLattice.Evaluate(tally, tally.Reported, values, engine)
            : [];
        LatticeNode[] paired = !Enumerable.Range(0, Count).Any(v => Leans(v) && models[v].Cokriging is null) ? []
            : all is not [] && tally.ReportedWithPast.Length == tally.Reported.Length ? all
            : VariogramLattice.Evaluate(tally, tally.ReportedWithPast, values, engine);

        SpatialForecast[] kriging = engine.Select(Count, v => Kriged(v, all, engine.Device));
        return (kriging, engine.Select(Count, v => Leans(v) ? Cokriged(v, paired, engine.Device) : kriging[v]));
    }

    private bool Leans(int v) =>
        models[v].Cokriging is not null || (previous[v] is not null && tally.ReportedWithPast is not []);

    private SpatialForecast Kriged(int v, LatticeNode[] nodes, IDevice device)
    {
        VariogramPosterior? fit = models[v].Kriging is null
            ? new(nodes, VariogramPrior.OfValue(tally, v, previous[v]), v, null, tally.Reported.Length)
            : null;
        Variogram model = models[v].Kriging ?? fit!.Central(tally.Region);
        return Solve(v, model, PastTerm.None(tally.Returns.Count), fit, Leans(v) ? null : outlierLimit, device);
    }

    private SpatialForecast Cokriged(int v, LatticeNode[] nodes, IDevice device)
    {
        if (models[v].Cokriging is { } given)
        {
            return Solve(v, given.Swing, past[v], null, outlierLimit, device) with { Model = given };
        }

        var fit = new VariogramPosterior(
            nodes, VariogramPrior.OfSwing(tally, v), v, (Count + v, tally.Weights.Times(past[v].Filled)),
            tally.ReportedWithPast.Length);
        var model = new Coregionalization(previous[v]!, fit.Slope, fit.Slope, fit.Central(tally.Region));
        return Solve(v, model.Swing, past[v].Times(fit.Slope), fit, outlierLimit, device) with { Model = model };
    }

    /// <param name="fit">Null if the model is fixed.</param>
    private SpatialForecast Solve(
        int v, Variogram swing, PastTerm term, VariogramPosterior? fit, double? limit, IDevice device)
    {
        using var solution = new Cokriging(tally, v, swing, term, device);
        (double[] mean, double[] variance, double[] lever) = solution.Predict();
        var stations = new StationForecast(mean, variance)
        {
            FromSlope = [.. lever.Select(each => each * each * (fit?.SlopeVariance ?? 0))],
            Freedom = fit?.Freedom ?? double.PositiveInfinity,
        };

        // The posterior's draws take the past as known, so what new stations leave unknown is added to them.
        Matrix root = tally.Open is []
            ? new(0, 0)
            : Roots.Of(fit is null ? solution.MeanCovariance() : term.Among(tally.Weights, device));
        double[] Errors(RandomStream random, ReadOnlySpan<double> normals)
        {
            double[] errors = fit?.DrawErrors(random, normals) ?? root.Combine(normals[..root.Rows]);
            for (int row = 0; row < root.Rows && fit is not null; row++)
            {
                SmallAlgebra.AddScaled(errors, random.Normal(), root.Row(row));
            }

            return errors;
        }

        double[] swings = [.. tally.Reported.Select(j => tally.Values[v, j] - term.Mean[j])];
        return new(
            swing, stations, swings, Errors,
            limit is { } sds ? Outliers.Find(tally, v, swing, solution, fit, sds) : []);
    }
}
