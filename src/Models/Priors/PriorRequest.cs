using Krige.Hpc.Data;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Priors;

/// <summary>The settings of the R package krige's prior, with its defaults.</summary>
internal sealed record KrigePrior(
    double SpatialShare = 0.5, double RangeShare = 0.5, double RangeTolerance = 0.05, double BetaVariance = 10)
{
    /// <summary>Null for the variance of the least-squares residuals.</summary>
    public double? TotalVariance { get; init; }
}

/// <summary>What the user said of the priors. <see cref="Resolve"/> fills in the rest from the data.</summary>
/// <param name="Statements">Such as <c>range~uniform(0,12000)</c>.</param>
internal sealed record PriorRequest(IReadOnlyList<string> Statements, KrigePrior? Krige = null)
{
    /// <summary>A tenth of the survey's extent, give or take a factor of 20: from a town to beyond the map.</summary>
    private const double RangeShareOfDiameter = 0.1, RangeSigma = 1.5;

    /// <summary>
    /// Nugget and partial sill alike, give or take a factor of 55: from soil samples to opinion surveys.
    /// </summary>
    private const double RatioSigma = 2;

    private static readonly string[] Variances = ["partial_sill", "nugget", "ratio"];

    /// <summary>Statements for every parameter, which no longer depend on the data or on any default.</summary>
    /// <param name="residualVariance">The variance of the least-squares residuals.</param>
    public IReadOnlyList<string> Resolve(Correlation correlation, double diameter, double residualVariance)
    {
        List<(string Name, Distribution Prior)> all = [.. PriorSet.Read(Statements)];
        bool Has(string name) => all.Exists(given => given.Name == name);

        // With no nugget the ratio is zero, and the partial sill is all that is left to have a prior.
        int zero = all.FindIndex(given => given is ("nugget", { Name: "fixed", Arguments: [0] }));
        if (zero >= 0 && !Has("ratio"))
        {
            all[zero] = ("ratio", all[zero].Prior);
        }

        foreach ((string name, Distribution prior) in Defaults(correlation, diameter, residualVariance))
        {
            bool settled = Has(name) || (name is "range" or "decay" && (Has("range") || Has("decay")))
                || (Variances.Contains(name) && Variances.Count(Has) >= 2);
            if (!settled)
            {
                all.Add((name, prior));
            }
        }

        return [.. all.Select(given => $"{given.Name}~{given.Prior}")];
    }

    private (string, Distribution)[] Defaults(Correlation correlation, double diameter, double residualVariance)
    {
        if (Krige is null)
        {
            return
            [
                ("beta", Distribution.Flat),
                ("range", new("lognormal", [Math.Log(RangeShareOfDiameter * diameter), RangeSigma])),
                ("ratio", new("lognormal", [0, RatioSigma])),
                ("partial_sill", new("reciprocal", [])),
            ];
        }

        double power = correlation.Simplest() switch
        {
            { Family: Family.Exponential } => 1,
            { Family: Family.Gaussian } => 2,
            { Family: Family.Powered } => correlation.Shape,
            _ => throw new InputException(
                "--prior krige is defined only for the R package's covariances. " +
                "Use --covariance exponential, gaussian or powered:P, or give each prior yourself."),
        };
        residualVariance = Krige.TotalVariance ?? residualVariance;
        double rate = diameter / Math.Pow(-Math.Log(Krige.RangeTolerance), 1 / power);
        return
        [
            ("beta", new("normal", [0, Math.Sqrt(Krige.BetaVariance)])),
            ("decay", new("gamma", [3 + (1 / Krige.RangeShare), rate])),
            ("partial_sill", new("invgamma", [1 + (1 / Krige.SpatialShare), residualVariance])),
            ("nugget", new("invgamma", [1 + (1 / (1 - Krige.SpatialShare)), residualVariance])),
        ];
    }
}
