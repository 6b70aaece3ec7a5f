using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Ecological;

internal static class Methods
{
    public const string Bounds = "bounds", Goodman = "goodman", GoodmanWeighted = "goodman-weighted",
        GwGoodman = "gw-goodman", King = "king", GwKing = "gw-king", SpatialLogit = "spatial-logit";

    public static IReadOnlyList<string> All { get; } =
        [Bounds, Goodman, GoodmanWeighted, GwGoodman, King, GwKing, SpatialLogit];

    public static bool NeedsPlaces(string method) => method is GwGoodman or GwKing or SpatialLogit;
}

/// <summary>The three readings of step 3.</summary>
internal enum TermKind
{
    /// <summary>The local mean of the residuals: equation 13.</summary>
    Mean,

    /// <summary>The local slope of the residuals on the fitted values, with no intercept.</summary>
    Slope,

    /// <summary>The local slope of the fitted values on the residuals, as the paper's words have it.</summary>
    Reverse,
}

/// <summary>The distance weights, and the spatial term that is made with them.</summary>
/// <param name="Adaptive">Whether a unit's bandwidth is the distance to one of its nearest neighbours.</param>
/// <param name="Bandwidth">A distance or, if adaptive, a number of neighbours. Null to cross-validate.</param>
/// <param name="Weighted">Whether units count by their sizes.</param>
/// <param name="Passes">Null for as many as it takes to settle.</param>
internal sealed record Smoothing(
    Window Window = Window.Gaussian, bool Adaptive = false, double? Bandwidth = null, bool Weighted = false,
    TermKind Term = TermKind.Mean, int? Passes = null);

internal sealed record EcologicalOptions(IReadOnlyList<string> Methods, Sampling Sampling, double Interval = 0.9)
{
    public Smoothing Smoothing { get; init; } = new();

    /// <summary>Whether GW-Goodman's local estimates are moved to their tomography lines.</summary>
    public bool Project { get; init; }

    /// <summary>Null to test nothing.</summary>
    public TestOptions? Tests { get; init; } = new();

    public KingOptions King { get; init; } = new();

    public FieldOptions Fields { get; init; } = new();
}

/// <param name="Neighbours">The nearest units that count as contiguous, where no list was given.</param>
internal sealed record TestOptions(int Neighbours = 8, int Permutations = 199);

/// <summary>The scales of King's priors. An infinite one is flat.</summary>
/// <param name="Sd">Of the half-normal prior on each sd.</param>
/// <param name="Rho">Of the normal prior on artanh ρ.</param>
/// <param name="Mean">The variance of the normal tails of a mean's prior, which is flat from 0 to 1.</param>
/// <param name="Slope">Of the normal prior on the change in a mean for one sd of a covariate.</param>
internal sealed record KingPrior(
    double Sd = 0.5, double Rho = 0.5, double Mean = 0.5, double Slope = double.PositiveInfinity);

internal sealed record KingOptions(int Starts = 8)
{
    public KingPrior Prior { get; init; } = new();

    /// <summary>For each group, the covariates of its mean.</summary>
    public IReadOnlyList<string[]> Covariates { get; init; } = [[], []];
}

/// <param name="Power">The k of the correlation exp(−(decay·distance)^k).</param>
/// <param name="Neighbours">How many earlier places each place must share a block with.</param>
internal sealed record FieldOptions(double Power = 1, int Neighbours = 6);
