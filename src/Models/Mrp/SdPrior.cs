using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Mrp;

/// <summary>A proper prior on a standard deviation. It is fixed if its bounds are equal.</summary>
/// <param name="LogDensity">Up to a constant, within the bounds.</param>
internal sealed record SdPrior(double Lower, double Upper, Func<double, double> LogDensity)
{
    public bool IsFixed => Lower == Upper;

    /// <summary>Null for a distribution that cannot be one.</summary>
    public static SdPrior? Of(Distribution prior) => (prior.Name, prior.Arguments) switch
    {
        ("uniform", [var a, var b]) => new(a, b, _ => 0),
        ("fixed", [> 0 and var value]) => new(value, value, _ => 0),
        ("normal", [var mean, var sd]) => Positive(s => -Math.Pow((s - mean) / sd, 2) / 2),
        ("gamma", [var shape, var rate]) => Positive(s => ((shape - 1) * Math.Log(s)) - (rate * s)),
        ("invgamma", [var shape, var scale]) => Positive(s => (-(shape + 1) * Math.Log(s)) - (scale / s)),
        ("lognormal", [var mu, var sigma]) =>
            Positive(s => -Math.Log(s) - (Math.Pow((Math.Log(s) - mu) / sigma, 2) / 2)),
        _ => null,
    };

    private static SdPrior Positive(Func<double, double> logDensity) => new(0, double.PositiveInfinity, logDensity);
}
