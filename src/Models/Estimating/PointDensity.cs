using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Estimating;

/// <summary>Values of the parameters.</summary>
/// <param name="Listed">The coefficients in order; or empty.</param>
/// <param name="Named">The coefficients by name; or empty. With neither, they are at their best.</param>
internal sealed record ParameterPoint(
    double Range, double Ratio, double PartialSill, double[] Listed, IReadOnlyDictionary<string, double> Named)
{
    public double[]? Coefficients(IReadOnlyList<string> names) => (Listed.Length, Named.Count) switch
    {
        (0, 0) => null,
        (int listed, 0) when listed == names.Count => Listed,
        (0, int named) when named == names.Count && names.All(Named.ContainsKey) =>
            [.. names.Select(name => Named[name])],
        _ => throw new InputException(
            $"--at: the model has {Wording.Count(names.Count, "coefficient")}, {Wording.List(names)}. Give them all " +
            "in that order, as beta=1,2,3; or each by name, as beta[x]=2; or none, to take the best."),
    };
}

/// <summary>The likelihood and the posterior at one point: the R package's krige.posterior.</summary>
internal sealed record PointDensity(Draw At, double LogLikelihood, double RestrictedLogLikelihood, double LogPrior)
{
    /// <summary>Up to a constant.</summary>
    public double LogPosterior => LogLikelihood + LogPrior;

    /// <summary>Exact, unless another solver is asked for.</summary>
    public static PointDensity[] Of(
        KrigingModel model, IReadOnlyList<ParameterPoint> points, SolverKind? kind, Engine engine)
    {
        double[]?[] coefficients =
            [.. points.Select(point => point.Coefficients(model.Sites.Respondents.Coefficients))];
        if (points.Any(point => point.Ratio == 0))
        {
            model.RequireDistinctPlaces();
        }

        SolverReport report = SolverReport.AsAsked(kind ?? SolverKind.Dense);
        Sizing.OfFit(model, report).Require(engine, "The density", "Allow more memory, or use --solver vecchia.");
        using ISolver solver = report.Open(model, engine);
        var statistics = engine.Work.Map(
            new Stage("densities", points.Count) { Concurrency = solver.Concurrency },
            item => Payload.Of(solver.Evaluate(points[item.Index].Range, points[item.Index].Ratio).Values));
        return
        [
            .. points.Select((point, i) =>
            {
                var density = new JointDensity(model, point.Range, point.Ratio, new(statistics[i].Doubles(0)));
                Draw at = density.At(point.PartialSill, coefficients[i]);
                return new PointDensity(
                    at, density.LogLikelihood(at), density.RestrictedLogLikelihood(at), density.LogPrior(at));
            }),
        ];
    }
}
