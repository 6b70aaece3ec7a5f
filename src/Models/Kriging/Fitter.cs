using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Estimating;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <param name="Bootstrap">Null to fit all respondents at once.</param>
internal sealed record FitOptions(
    Correlation Correlation, PriorRequest Priors, Sampling Sampling, double Interval, Bootstrap? Bootstrap = null)
{
    public SolverRequest Solver { get; init; }

    /// <summary>Null for none. One that is marked as estimated is still to be estimated.</summary>
    public Anisotropy? Anisotropy { get; init; }

    /// <summary>Null for chains that are new.</summary>
    public Continuation? Continuation { get; init; }
}

/// <summary>A fit, and what is to be said of it.</summary>
/// <param name="Reports">One for each part of the fit.</param>
internal sealed record FitResult(
    Fit Fit,
    int Sites,
    IReadOnlyList<VariableSummary> Summary,
    IReadOnlyList<PartReport> Reports,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings)
{
    /// <summary>Null for a posterior.</summary>
    public Summit? Summit { get; init; }
}

internal sealed record PartReport(
    Posterior Posterior, IReadOnlyList<VariableSummary> Summary, IReadOnlyList<FitWarning> Warnings)
{
    public static PartReport Of(
        KrigingModel model, Posterior posterior, Sampling sampling, double interval, Engine engine)
    {
        VariableSummary[] summary =
            VariableSummary.Of(
                posterior, Draw.Variables(model.Sites.Respondents.Coefficients), sampling, interval, engine);
        return new(posterior, summary, FitWarnings.Of(model, posterior, summary));
    }
}

/// <summary>A survey in, its posterior out.</summary>
internal static class Fitter
{
    public static FitResult Run(Respondents respondents, FitOptions options, Engine engine)
    {
        Sizing.OfDraws(respondents, options.Sampling.Draws).Require(
            engine, $"A fit with {options.Sampling.Draws:N0} draws", "Allow more memory, or keep fewer --draws.");
        Anisotropy? anisotropy = options.Anisotropy is { Estimated: true }
            ? AnisotropySearch.Run(KrigingModel.Create(respondents, options.Correlation, options.Priors), engine)
            : options.Anisotropy;
        KrigingModel model = ModelOf(respondents, options, anisotropy);
        FitResult result = options.Sampling.IsEstimate
            ? HillClimber.Run(model, options, engine)
            : options.Bootstrap?.Run(model, options, engine) ?? Whole(model, options, engine);
        return result with { Fit = result.Fit with { Anisotropy = anisotropy } };
    }

    /// <summary>The solver that <see cref="Run"/> would start with, and the size of the job.</summary>
    public static (FitShape Shape, Sizing Size) Plan(Respondents respondents, FitOptions options, Engine engine)
    {
        int[]? members = options.Bootstrap is { } bootstrap
            ? Samples.Spaced(respondents.Count, bootstrap.SizeOf(respondents.Count))
            : null;
        KrigingModel whole = ModelOf(respondents, options, options.Anisotropy);
        KrigingModel model = members is null ? whole : whole.Over(whole.Sites.Respondents.Subset(members));
        using var choice = new SolverChoice(model, options.Solver, engine);
        SolverReport solver = choice.Choose();
        return (new(model.Sites, solver, options.Bootstrap?.Subsamples ?? 1, options.Sampling.Draws),
            Sizing.OfFit(model, solver, options));
    }

    public static KrigingModel ModelOf(Respondents respondents, FitOptions options, Anisotropy? anisotropy) =>
        KrigingModel.Create(
        anisotropy is null ? respondents : respondents with { Places = anisotropy.Apply(respondents.Places) },
        options.Correlation, options.Priors);

    private static FitResult Whole(KrigingModel model, FitOptions options, Engine engine)
    {
        Posterior posterior = Posterior.Compute(model, options.Sampling, options.Solver, engine, options.Continuation);
        PartReport report = PartReport.Of(model, posterior, options.Sampling, options.Interval, engine);
        var fit = new Fit(
            model.Sites.Respondents, model.Correlation, model.Priors.Statements, options.Sampling, posterior.Draws,
            [new FitPart(null, posterior.Surface, posterior.Solver)]);
        return new(
            fit, model.Sites.Count, report.Summary, [report], [],
            [.. report.Warnings.Select(warning => warning.Message)]);
    }
}
