using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Estimating;

/// <summary>
/// What ml, reml or mode maximises, as a function of the logarithms of the range, the ratio and the partial sill. The
/// coefficients are at their best throughout. Each (range, ratio) is factored once, as a work item.
/// </summary>
internal sealed class Objective(KrigingModel model, Method method, ISolver solver, Engine engine, IProgressTask progress)
{
    /// <summary>How far a prior may move the logarithm of the partial sill from its likeliest value.</summary>
    private const double Reach = 12;

    private readonly Dictionary<(double, double), JointDensity?> known = [];
    private int stages;

    public int Factorizations => known.Count;

    public double[] Lower { get; } = [Bound(model.RangeAxis, upper: false), Bound(model.RatioAxis, upper: false)];

    public double[] Upper { get; } = [Bound(model.RangeAxis, upper: true), Bound(model.RatioAxis, upper: true)];

    /// <summary>Factors at whichever of these points are new.</summary>
    public void Prepare(IEnumerable<double[]> points)
    {
        (double Range, double Ratio)[] fresh = [.. points.Select(ValuesAt).Distinct().Where(at => !known.ContainsKey(at))];
        if (fresh.Length == 0)
        {
            return;
        }

        progress.Expect(fresh.Length);
        var results = engine.Work.Map(
            new Stage($"climb {++stages}", fresh.Length)
            { Concurrency = solver.Concurrency, ItemFinished = () => progress.Advance(1) },
            item =>
            {
                try
                {
                    return Payload.Of(solver.Evaluate(fresh[item.Index].Range, fresh[item.Index].Ratio).Values);
                }
                catch (InputException failure) when (failure.InnerException is NotPositiveDefiniteException)
                {
                    // The climb stops short of such a point, and the fit then warns that it found no top.
                    return Payload.Of([[]]);
                }
            });
        foreach (((double range, double ratio), double[] values) in fresh.Zip(results.Select(each => each.Doubles(0))))
        {
            known[(range, ratio)] = values is [] ? null : new(model, range, ratio, new(values));
        }
    }

    /// <summary>At a prepared point; null if its matrix has no factor.</summary>
    public JointDensity? DensityAt(double[] point) => known[ValuesAt(point)];

    /// <summary>The value at each (log range, log ratio), with the best partial sill.</summary>
    public double[] Profile(IReadOnlyList<double[]> points)
    {
        Prepare(points);
        return engine.Select(points.Count, i => Profile(DensityAt(points[i]), points[i][1]));
    }

    public double Profile(JointDensity? density, double logRatio) =>
        density is null ? double.NegativeInfinity : Value(density, BestLogSill(density, logRatio));

    public double Value(JointDensity density, double logSill)
    {
        Draw at = density.At(Math.Exp(logSill));
        return method == Method.Reml
            ? density.RestrictedLogLikelihood(at)
            : density.LogLikelihood(at) + (method == Method.Mode ? density.LogPrior(at) : 0);
    }

    /// <summary>What the priors allow. The two are equal where either variance is fixed.</summary>
    public (double Lower, double Upper) LogSillBounds(double logRatio)
    {
        (ScalePrior? sill, ScalePrior? nugget) = (model.Priors.PartialSill, model.Priors.Nugget);
        return sill is { IsFixed: true } ? (sill.LogLower, sill.LogLower)
            : nugget is { IsFixed: true } ? (nugget.LogLower - logRatio, nugget.LogLower - logRatio)
            : (Math.Max(sill?.LogLower ?? double.MinValue, nugget?.LogLower - logRatio ?? double.MinValue),
                Math.Min(sill?.LogUpper ?? double.MaxValue, nugget?.LogUpper - logRatio ?? double.MaxValue));
    }

    /// <summary>By golden sections, which unlike the library's also end on a bound.</summary>
    public double BestLogSill(JointDensity density, double logRatio)
    {
        const double Golden = 0.6180339887498949;
        (double low, double high) = LogSillBounds(logRatio);
        double guess = Math.Max(low, Math.Min(high, Math.Log(density.LikeliestSill)));
        (low, high) = (Math.Max(low, guess - Reach), Math.Min(high, guess + Reach));
        for (double inner = double.Lerp(low, high, Golden), best = Value(density, inner); high - low > 1e-8;)
        {
            double other = inner - low > high - inner ? double.Lerp(low, inner, Golden) : double.Lerp(high, inner, Golden);
            if (Value(density, other) is var value && value > best)
            {
                (inner, other, best) = (other, inner, value);
            }

            (low, high) = other < inner ? (other, high) : (low, other);
        }

        return (low + high) / 2;
    }

    private static double Bound(Axis axis, bool upper) =>
        Math.Log(axis.ValueAt(upper && axis.IsContinuous ? axis.Upper : axis.Lower));

    /// <summary>A fixed value is not taken through its logarithm, which would change its last digit.</summary>
    private (double, double) ValuesAt(double[] point) =>
        (model.RangeAxis.Values?[0] ?? Math.Exp(point[0]), model.RatioAxis.Values?[0] ?? Math.Exp(point[1]));
}
