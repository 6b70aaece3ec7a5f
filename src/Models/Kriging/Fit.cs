using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>A fitted model: all that a forecast needs.</summary>
/// <param name="Priors">Resolved, so they no longer depend on any default.</param>
/// <param name="Draws">In the order of <see cref="Sampling.Layout"/>. Each part has an equal run of the chains.</param>
/// <param name="Parts">
/// One part for the whole survey, or one for each subsample. They are pooled with equal weights.
/// </param>
internal sealed record Fit(
    Respondents Respondents,
    Correlation Correlation,
    IReadOnlyList<string> Priors,
    Sampling Sampling,
    double[][] Draws,
    IReadOnlyList<FitPart> Parts)
{
    /// <summary>The stretch that the respondents' places have had, and that any other place must be given.</summary>
    public Anisotropy? Anisotropy { get; init; }

    public IReadOnlyList<string> Variables => Draw.Variables(Respondents.Coefficients);

    /// <summary>The same posterior, to be forecast with another solver; with its own for null.</summary>
    public Fit SolvedBy(SolverKind? kind) => kind is not { } other ? this : this with
    {
        Parts =
        [
            .. Parts.Select(part => part.Solver.Kind == other ? part : part with { Solver = SolverReport.AsAsked(other) }),
        ],
    };

    /// <summary>The same fit, with each part's range and ratio at the mean of their logarithms.</summary>
    public Fit AtCentre()
    {
        static double Mean(FitPart part, Func<SurfacePoint, double> value) =>
            part.Surface.All(point => value(point) > 0)
                ? Math.Exp(part.Surface.Sum(point => point.Probability * Math.Log(value(point))))
                : part.Surface.Sum(point => point.Probability * value(point));
        PriorSet priors = PriorSet();
        static bool IsListed(ScalePrior? prior) => prior?.Values is not null;

        // Between the values of a grid the prior is zero.
        SurfacePoint Centre(FitPart part) => IsListed(priors.PartialSill) && IsListed(priors.Nugget)
            ? part.Surface.MaxBy(point => point.Probability) with { Probability = 1 }
            : new(Mean(part, point => point.Range), Mean(part, point => point.Ratio), 1);
        return this with { Parts = [.. Parts.Select(part => part with { Surface = [Centre(part)] })] };
    }

    public FitShape Shape() => new(ModelOf(0).Sites, Parts[0].Solver, Parts.Count, Draws.Length);

    public Points Stretch(Points places) => Anisotropy?.Apply(places) ?? places;

    public PriorSet PriorSet() => new(Priors, Respondents.Coefficients);

    public int PartOfChain(int chain) => chain / (Sampling.Chains / Parts.Count);

    public KrigingModel ModelOf(int part) =>
        KrigingModel.Create(Respondents.Subset(Parts[part].Members), Correlation, new PriorRequest(Priors));
}

/// <param name="Members">The respondents of a subsample, ascending. Null for all of them.</param>
internal sealed record FitPart(int[]? Members, SurfacePoint[] Surface, SolverReport Solver);
