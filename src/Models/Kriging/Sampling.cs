using System.Text.Json.Serialization;

namespace Krige.Hpc.Models.Kriging;

[JsonConverter(typeof(JsonStringEnumConverter<Method>))]
internal enum Method
{
    /// <summary>Independent draws from the interpolated surface.</summary>
    [JsonStringEnumMemberName("grid")]
    Grid,

    /// <summary>Metropolis-Hastings on the exact posterior.</summary>
    [JsonStringEnumMemberName("mcmc")]
    Mcmc,

    /// <summary>The top of the joint posterior.</summary>
    [JsonStringEnumMemberName("mode")]
    Mode,

    [JsonStringEnumMemberName("ml")]
    Ml,

    [JsonStringEnumMemberName("reml")]
    Reml,
}

/// <summary>How the draws of a fit are made.</summary>
/// <param name="Draws">
/// Kept draws over all chains. If the chains do not divide them, the first ones have one more.
/// </param>
internal sealed record Sampling(Method Method, int Draws, int Chains, int BurnIn, int Thin, long Seed)
{
    public const int MostIterations = 1_000_000_000;

    /// <summary>Chains take them in turn, and a climb takes each. Null to let the fit choose.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Start>? Starts { get; init; }

    /// <summary>The length of the stretch of each chain that updates have discarded.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Discarded { get; init; }

    /// <summary>Whether the method gives a point estimate, and not a posterior.</summary>
    [JsonIgnore]
    public bool IsEstimate => Method is not (Method.Grid or Method.Mcmc);

    public int LengthOf(int chain) => (Draws + Chains - 1 - chain) / Chains;

    /// <summary>The chain and iteration of each draw, counted from zero.</summary>
    public (int Chain, int Iteration)[] Layout() =>
        [.. Enumerable.Range(0, Chains)
            .SelectMany(chain => Enumerable.Range(0, LengthOf(chain)).Select(i => (chain, i)))];
}
