using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <param name="Kind">The same for warnings that differ only in their figures.</param>
internal sealed record FitWarning(string Kind, string Message);

/// <summary>What a careful statistician would say of a posterior before anyone uses it.</summary>
internal static class FitWarnings
{
    /// <summary>Independent draws pass 1.01 by chance in one default fit of twenty, and 1.02 almost never.</summary>
    private const double HighestRhat = 1.02;

    private const double FewestEffectiveDraws = 400, LowestAcceptance = 0.3;

    /// <summary>A normal has this share within a quarter of an sd of a bound that is 1.5 sd from its centre.</summary>
    private const double ShareAtBound = 0.04;

    public static IReadOnlyList<FitWarning> Of(
        KrigingModel model, Posterior posterior, IReadOnlyList<VariableSummary> summary) =>
    [
        .. Mixing(posterior, summary),
        .. Bounds(model.Priors, posterior, summary),
        .. Conflicts(model),
        .. Approximation(posterior.Solver),
        .. posterior.InterpolationError <= SurfaceSearch.FreshTolerance ? [] : new FitWarning[]
        {
            new(
                "interpolation",
                $"The interpolated log posterior is off by {posterior.InterpolationError:F2} at a fresh node. " +
                "--method mcmc is exact regardless; forecast from it with --exact."),
        },
    ];

    /// <summary>Those that hold for a point estimate too.</summary>
    public static IReadOnlyList<FitWarning> OfEstimate(KrigingModel model, SolverReport solver) =>
        [.. Conflicts(model), .. Approximation(solver)];

    private static IEnumerable<FitWarning> Approximation(SolverReport solver)
    {
        if (solver.Missed > SolverReport.MostMissed)
        {
            yield return new(
                "vecchia range",
                $"Do not trust this fit: a coarse model of the long ranges beats it by {solver.Missed:F0} in log " +
                "density. Neighbours cannot see a long range through this much noise. Use --solver dense or " +
                "low-rank, or --subsamples.");
        }

        if (solver.Shift > SolverReport.SettledShift)
        {
            yield return new(
                "vecchia",
                $"The vecchia solver has not settled: going from {solver.Size / 2} to {solver.Size} neighbours moved " +
                $"a posterior mean by {solver.Shift:0.##} sd, and the exact answer may be as far again. --solver " +
                "dense is exact.");
        }
    }

    private static IEnumerable<FitWarning> Mixing(Posterior posterior, IReadOnlyList<VariableSummary> summary)
    {
        if (posterior.Chains.Length == 0)
        {
            yield break;
        }

        const string Cure = "Ask for more --draws, or --thin them.";
        VariableSummary[] free = [.. summary.Where(row => row.Estimate.Sd > 0)];
        if (free.MaxBy(row => row.Convergence.Rhat) is { Convergence.Rhat: > HighestRhat } worst)
        {
            yield return new(
                "rhat", $"The chains disagree: R-hat is {worst.Convergence.Rhat:F3} for {worst.Variable}. {Cure}");
        }

        static double Effective(VariableSummary row) =>
            double.MaxNumber(0, double.MinNumber(row.Convergence.BulkEss, row.Convergence.TailEss));
        if (free.MinBy(Effective) is { } fewest && Effective(fewest) < FewestEffectiveDraws)
        {
            yield return new(
                "ess",
                $"There are only {Effective(fewest):F0} effective draws of {fewest.Variable}; " +
                $"an interval needs about {FewestEffectiveDraws}. {Cure}");
        }

        MoveCounts moves = posterior.Chains.Aggregate(default(MoveCounts), (sum, chain) => sum + chain.Moves);
        if (moves.IndependentAccepted < LowestAcceptance * moves.Independent)
        {
            yield return new(
                "acceptance",
                $"Only {(double)moves.IndependentAccepted / moves.Independent:P0} of proposals from the surface were " +
                "accepted, so the chains may have found weight that it lacks. Run them longer, and forecast with " +
                "--exact.");
        }

        if (posterior.Chains.Sum(chain => chain.Singular) is > 0 and int singular)
        {
            yield return new(
                "singular",
                $"{singular} proposals were refused because their covariance matrix is not positive definite to " +
                "rounding. Bound the range or the ratio in the prior to rule such values out.");
        }
    }

    private static IEnumerable<FitWarning> Bounds(
        PriorSet priors, Posterior posterior, IReadOnlyList<VariableSummary> summary)
    {
        (string, ScalePrior?)[] parameters =
        [
            (priors.Range.Inverted ? "decay" : "range", priors.Range), ("ratio", priors.Ratio),
            ("partial_sill", priors.PartialSill), ("nugget", priors.Nugget),
        ];
        foreach ((string name, ScalePrior? prior) in parameters)
        {
            if (prior?.Distribution is not { Name: "uniform" or "grid", Arguments: [double lower, double upper, ..] })
            {
                continue;
            }

            int variable = summary.Index().First(row => row.Item.Variable == name).Index;
            double[] values = [.. posterior.Draws.Select(draw => draw[variable])];
            static bool Crowds(double[] draws, double bound)
            {
                double near = (Math.Sqrt(Samples.Variance(draws)) / 4) + (1e-9 * Math.Abs(bound));
                return draws.Count(draw => Math.Abs(draw - bound) <= near) > ShareAtBound * draws.Length;
            }

            // A lower bound is judged on the log scale, where a long upper tail does not make it look near.
            (string, double, bool)[] sides =
            [
                ("lower", lower, lower > 0 && Crowds([.. values.Select(value => Math.Log(value))], Math.Log(lower))),
                ("upper", upper, Crowds(values, upper)),
            ];
            foreach ((string side, double bound, _) in sides.Where(each => each.Item3))
            {
                yield return new(
                    $"{name} {side} bound",
                    $"The posterior of {name} lies against the {side} bound of its prior, {bound:G6}, so the bound " +
                    $"shapes the result. Widen {name}~{prior.Distribution} unless you mean it.");
            }
        }
    }

    /// <summary>
    /// Least squares is the yardstick, because the field can absorb a shrunken coefficient and hide the conflict.
    /// </summary>
    private static IEnumerable<FitWarning> Conflicts(KrigingModel model)
    {
        Sites sites = model.Sites;
        Matrix triangle = sites.Triangle;
        var leastSquares = new CoefficientPosterior(triangle, []);
        Slice[] variance =
            [new(Math.Pow(triangle.Values[^1], 2) / (sites.Respondents.Count - sites.CoefficientCount), 0, 1)];
        foreach ((int index, double mean, double sd) in model.Priors.Coefficients)
        {
            Component data = leastSquares.Combination([.. new double[index], 1], variance)[0];
            if (Math.Abs(data.Mean - mean) > 3 * Math.Sqrt(data.Variance + (sd * sd)))
            {
                string name = $"beta[{sites.Respondents.Coefficients[index]}]";
                yield return new(
                    $"{name} conflict",
                    $"The prior of {name}, normal({mean:G4},{sd:G4}), fights the data: least squares gives " +
                    $"{data.Mean:G4} with standard error {Math.Sqrt(data.Variance):G3}. Widen the prior, or rescale " +
                    "the outcome.");
            }
        }
    }
}
