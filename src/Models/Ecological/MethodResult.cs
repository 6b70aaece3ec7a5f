using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Ecological;

/// <summary>What one method says of the two groups' rates.</summary>
/// <param name="Overall">By group.</param>
/// <param name="Local">By group and unit. It is missing where the unit has none of the group.</param>
internal sealed record MethodResult(string Method, Estimate[] Overall, Estimate[][] Local)
{
    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    /// <summary>Null if the method has no posterior.</summary>
    public UnitDraws? Draws { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The note on how near to exact the method is, if it approximates.</summary>
    public string? Accuracy { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static Estimate[][] ByUnit(Units units, Func<int, int, Estimate> estimate) =>
    [
        .. Enumerable.Range(0, 2).Select(group => Enumerable.Range(0, units.Count)
            .Select(unit => units.Share(group, unit) > 0 ? estimate(group, unit) : Estimate.Missing).ToArray()),
    ];
}

internal sealed record Parameter(string Name, Estimate Estimate)
{
    /// <summary>A chain is suspect above this R-hat, or with fewer effective draws than this.</summary>
    private const double MostRhat = 1.05, FewestEffective = 100;

    public double Mode { get; init; } = double.NaN;

    public Convergence Convergence { get; init; } = Convergence.Undefined;

    /// <summary>Chain after chain; null if it is not from a posterior.</summary>
    public double[]? Draws { get; init; }

    public static Parameter Plain(string name, double value) => new(name, Estimate.Missing with { Mean = value });

    /// <param name="freedom">Of Student's t. Infinite for a normal interval.</param>
    public static Estimate Symmetric(double mean, double sd, double interval, double freedom = double.PositiveInfinity)
    {
        double half = sd * StudentT.InvCDF(0, 1, freedom, (1 + interval) / 2);
        return new(mean, mean, sd, mean - half, mean + half);
    }

    public static Parameter OfChains(string name, double[] draws, Sampling sampling, double interval) =>
        new(name, Estimate.OfDraws(draws, interval))
        {
            Draws = draws,
            Convergence = Convergence.Of(
                [.. draws.Zip(sampling.Layout()).GroupBy(d => d.Second.Chain, d => d.First).Select(c => c.ToArray())]),
        };

    /// <summary>A warning if the chains have not settled, and else nothing.</summary>
    public static string[] Unsettled(string method, IEnumerable<Parameter> parameters)
    {
        string[] names =
        [
            .. parameters.Where(p => (p is { Draws: not null, Estimate.Sd: > 0 } or { Convergence.Rhat: > 0 })
                && !(p.Convergence is { Rhat: <= MostRhat, BulkEss: >= FewestEffective })).Select(p => p.Name),
        ];
        return names is []
            ? []
            :
            [
                $"{method}: R-hat is above {MostRhat}, or there are under {FewestEffective} effective draws, for " +
                $"{string.Join(", ", names)}. Raise --thin or --draws.",
            ];
    }
}
