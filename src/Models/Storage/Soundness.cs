using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Storage;

/// <summary>
/// What is wrong with a stored record whose JSON is well formed, or null. A parser of one of its entries may throw.
/// </summary>
internal static class Soundness
{
    public static string? Fault(FitManifest fit)
    {
        (FitOrigin origin, Sampling sampling) = (fit.Origin, fit.Sampling);
        Covariances.Parse(origin.Covariance);
        PriorSet.Read(fit.Summit?.Priors ?? []);
        string[] given = [.. PriorSet.Read(fit.Priors).Select(prior => prior.Name == "decay" ? "range" : prior.Name)];
        bool continues = sampling.Method == Method.Mcmc && origin.Bootstrap is null;
        return First(
            ("coefficients", fit.Coefficients.SequenceEqual(new Design(origin.Design).ColumnNames)),
            ("places", IsSound(origin.Coordinates, fit.Anisotropy)),
            ("priors", given.Contains("beta") && given.Contains("range")
                && given.Intersect(["partial_sill", "nugget", "ratio"]).Count() == 2),
            ("interval and sampling", origin.Interval is > 0 and < 1
                && sampling is { Chains: > 0, BurnIn: >= 0, Thin: > 0, Discarded: >= 0 }
                && Enum.IsDefined(sampling.Method) && sampling.Chains <= sampling.Draws
                && (long)sampling.Draws * sampling.Thin <= Sampling.MostIterations
                && sampling.IsEstimate == fit.Summit is not null),
            ("subsamples", fit.Parts.Count == (origin.Bootstrap?.Subsamples ?? 1) && fit.Parts.Count > 0
                && origin.Bootstrap?.Fraction is null or (> 0 and <= 1)),
            ("sites", fit.Sites > 0 && fit.Sites <= fit.Respondents),
            ("solver", fit.Parts.All(part => IsSound(part.Solver, fit.Respondents))),
            ("chains", !continues || fit.Parts.All(part =>
                part.Chains.Count == sampling.Chains && part.Chains.All(chain => chain.Iteration >= 0))));
    }

    public static string? Fault(StoredSmoother stored)
    {
        (double[][] knots, double scale, double[] weights) = stored.Smoother.Spline;
        int axes = weights.Length - knots.Length - 1;
        return First(
            ("knots and weights", knots.Length > 0 && axes is 2 or 3 && knots.All(k => k.Length == axes) && scale > 0),
            ("coefficients", stored.Smoother.Coefficients.Length == new Design(stored.Design).ColumnNames.Count),
            ("places", IsSound(stored.Coordinates, stored.Smoother.Anisotropy)));
    }

    private static bool IsSound(CoordinateColumns columns, Anisotropy? anisotropy) =>
        columns.X != columns.Y && (columns.Crs is null || new Projection(columns.Crs).UnitsPerKm > 0)
        && anisotropy?.Ratio is null or (> 0 and <= 1);

    private static bool IsSound(SolverReport solver, int respondents) =>
        Enum.IsDefined(solver.Kind) && (solver.Kind == SolverKind.Vecchia
            ? solver.Size > 0 && solver.Size <= VecchiaSolver.Ladder[^1]
            : solver.Size >= 0 && solver.Size <= 2L * respondents);

    private static string? First(params (string Entry, bool IsSound)[] checks) =>
        Array.Find(checks, check => !check.IsSound).Entry is { } entry
            ? $"what it says of its {entry} cannot be right"
            : null;
}
