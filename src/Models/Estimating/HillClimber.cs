using Krige.Hpc.Data;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;
using MathNet.Numerics.Distributions;
using Distribution = Krige.Hpc.Models.Priors.Distribution;

namespace Krige.Hpc.Models.Estimating;

/// <summary>The top that ml, reml or mode found. A fit stores this.</summary>
/// <param name="LogLikelihood">For reml, the restricted one.</param>
/// <param name="LogPosterior">For mode, up to a constant.</param>
/// <param name="Parameters">How many were estimated.</param>
/// <param name="Priors">For mode, those that it climbed; otherwise what was held fixed.</param>
internal sealed record Summit(double LogLikelihood, double? LogPosterior, int Parameters, IReadOnlyList<string> Priors);

/// <summary>
/// Point estimates with standard errors. The posterior surface shows which hill is highest, and Newton's method on
/// exact factorizations finds its top. The fit that results has its covariance parameters fixed there.
/// </summary>
internal static class HillClimber
{
    /// <summary>Newton's method squares its error, so after a round that gains less there is nothing left.</summary>
    private const double LeastGain = 1e-5;

    /// <summary>Cells of the surface that are tried as the start.</summary>
    private const int Candidates = 400;

    private const string Meaning =
        "Forecasts and draws from this fit hold the covariance parameters at these estimates, so their intervals " +
        "leave out that uncertainty. --method grid keeps it.";

    public static FitResult Run(KrigingModel model, FitOptions options, Engine engine)
    {
        (Sampling sampling, Method method) = (options.Sampling, options.Sampling.Method);
        using var choice = new SolverChoice(model, options.Solver, engine);
        (Surface surface, ISolver solver, SolverReport report) = choice.Run();
        using IProgressTask progress = engine.Progress.Begin("Climbing", 30);
        var objective = new Objective(model, method, solver, engine, progress);
        double[][] tops =
        [
            .. Starts(surface, objective, sampling, engine).Select(start =>
                NewtonClimb.Run(objective.Profile, start, objective.Lower, objective.Upper, LeastGain)),
        ];
        double[] top = tops.Zip(objective.Profile(tops)).MaxBy(each => each.Second).First;
        double[] WithSill() =>
        [
            .. top, objective.BestLogSill(
                objective.DensityAt(top) ?? throw new InputException(
                    "--start: the covariance matrix is not positive definite there. Start from a larger ratio."),
                top[1]),
        ];
        Information Errors() => Information.At(objective, WithSill(), coefficientsMove: method != Method.Reml);
        top = Errors().Errors.Any(double.IsNaN) ? AlongAxes(objective, top) : top;
        (Information information, JointDensity density) = (Errors(), objective.DensityAt(top)!);
        Draw best = density.At(model.Priors.PartialSill?.Values?[0] ?? Math.Exp(WithSill()[2]));

        IReadOnlyList<string> variables = Draw.Variables(model.Sites.Respondents.Coefficients);
        VariableSummary[] summary =
        [
            .. best.ToRow().Select((value, i) => new VariableSummary(
                variables[i], Wald(value, information.Errors[i], i < Draw.Scales, options.Interval),
                new Convergence(double.NaN, double.NaN, double.NaN))),
        ];
        var posterior = new Posterior(
            [
                .. sampling.Layout().Select(at => (best with
                {
                    Coefficients = density.Coefficients.Draw(
                        best.PartialSill, new(sampling.Seed, Purpose.GridDraw, at.Chain, at.Iteration)),
                }).ToRow()),
            ],
            [new(best.Range, best.Ratio, 1)], [], [], surface.Nodes + objective.Factorizations, 0, report);
        string[] held =
        [
            .. model.Priors.Statements.Where(statement => statement.StartsWith("beta", StringComparison.Ordinal)),
            $"range~{Distribution.Fixed(best.Range)}", $"ratio~{Distribution.Fixed(best.Ratio)}",
            $"partial_sill~{Distribution.Fixed(best.PartialSill)}",
        ];
        var fit = new Fit(
            model.Sites.Respondents, model.Correlation, held, sampling, posterior.Draws,
            [new(null, posterior.Surface, report)]);
        FitWarning[] warnings = [.. Warnings(summary, information), .. FitWarnings.OfEstimate(model, report)];
        return new(
            fit, model.Sites.Count, summary, [new(posterior, summary, warnings)], [Meaning],
            [.. warnings.Select(warning => warning.Message)])
        { Summit = SummitOf(model, method, density, best) };
    }

    /// <summary>A positive parameter's interval is symmetric in its logarithm.</summary>
    public static Estimate Wald(double estimate, double error, bool isPositive, double interval)
    {
        double reach = error * Normal.InvCDF(0, 1, (1 + interval) / 2);
        double factor = Math.Exp(reach / estimate);
        return isPositive && estimate > 0
            ? new(estimate, estimate, error, estimate / factor, estimate * factor)
            : new(estimate, estimate, error, estimate - reach, estimate + reach);
    }

    /// <summary>
    /// A compass search. Unlike Newton's method it can end on a bound, or on a ridge where two bounds meet.
    /// </summary>
    private static double[] AlongAxes(Objective objective, double[] top)
    {
        for (double step = 0.1; step > 1e-4;)
        {
            double[] Moved(int axis, int sign) =>
            [
                .. top.Select(
                    (at, i) => i != axis ? at : Math.Clamp(at + (sign * step), objective.Lower[i], objective.Upper[i])),
            ];
            double[][] tries = [top, Moved(0, -1), Moved(0, 1), Moved(1, -1), Moved(1, 1)];
            double[] values = objective.Profile(tries);
            bool gains = values.Max() > values[0] + (LeastGain / 10);
            (top, step) = gains ? (tries[Array.IndexOf(values, values.Max())], step) : (top, step / 4);
        }

        return top;
    }

    private static IEnumerable<double[]> Starts(Surface surface, Objective objective, Sampling sampling, Engine engine)
    {
        KrigingModel model = surface.Model;
        double[] Logs(Position at) =>
            [Math.Log(model.RangeAxis.ValueAt(at.X)), Math.Log(model.RatioAxis.ValueAt(at.Y))];
        Position[] cells = [.. Samples.Spaced(surface.Cells.Length, Candidates).Select(surface.Centre)];
        JointDensity Interpolated(Position at) => new(
            model, model.RangeAxis.ValueAt(at.X), model.RatioAxis.ValueAt(at.Y), surface.Lattice.StatisticsAt(at));
        double[] values =
            engine.Select(cells.Length, i => objective.Profile(Interpolated(cells[i]), Logs(cells[i])[1]));
        Position best = cells.Zip(values).MaxBy(each => each.Second).First;
        return (sampling.Starts?.Select(start => start.On(model, best)) ?? [best]).Select(Logs);
    }

    private static Summit SummitOf(KrigingModel model, Method method, JointDensity density, Draw best)
    {
        string[] held =
            [.. PriorSet.Read(model.Priors.Statements).Where(each => each.Prior.Name == "fixed")
                .Select(each => $"{each.Name}~{each.Prior}")];
        double logLikelihood = method == Method.Reml
            ? density.RestrictedLogLikelihood(best)
            : density.LogLikelihood(best);
        return new(
            logLikelihood, method == Method.Mode ? logLikelihood + density.LogPrior(best) : null,
            best.Coefficients.Length + 3 - held.Length, method == Method.Mode ? model.Priors.Statements : held);
    }

    private static IEnumerable<FitWarning> Warnings(VariableSummary[] summary, Information information)
    {
        if (summary.Where(row => double.IsNaN(row.Estimate.Sd)).Select(row => row.Variable).ToList() is [_, ..] blank)
        {
            yield return new(
                "no top",
                $"There is no standard error for {string.Join(", ", blank)}: the best value is at a bound, or heads " +
                "for zero or infinity. Hold one with --fix, or use --method grid.");
        }

        if (information.Shortfall > 1e-3)
        {
            yield return new(
                "unfinished",
                $"The climb stopped about {information.Shortfall:G2} below the top. Try another --start, or --method " +
                "grid.");
        }
    }
}
