using System.Text.Json.Serialization;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

[JsonConverter(typeof(JsonStringEnumConverter<SolverKind>))]
internal enum SolverKind
{
    [JsonStringEnumMemberName("dense")]
    Dense,

    [JsonStringEnumMemberName("low-rank")]
    LowRank,

    [JsonStringEnumMemberName("vecchia")]
    Vecchia,
}

[JsonConverter(typeof(JsonStringEnumConverter<SolverReason>))]
internal enum SolverReason
{
    [JsonStringEnumMemberName("asked")]
    Asked,

    [JsonStringEnumMemberName("affordable")]
    Affordable,

    [JsonStringEnumMemberName("smooth")]
    Smooth,

    [JsonStringEnumMemberName("too-many-sites")]
    TooManySites,

    [JsonStringEnumMemberName("too-little-memory")]
    TooLittleMemory,

    [JsonStringEnumMemberName("vecchia-settled")]
    VecchiaSettled,

    [JsonStringEnumMemberName("vecchia-unsettled")]
    VecchiaUnsettled,
}

/// <param name="Kind">Null for the cost model's choice.</param>
/// <param name="Memory">The bytes that the user allows. A machine's own limit never changes the choice.</param>
internal readonly record struct SolverRequest(SolverKind? Kind = null, double? Memory = null)
{
    /// <summary>Whether the respondents are one of many subsamples, so that every factorization is paid many times.</summary>
    public bool IsRepeated { get; init; }
}

/// <summary>Which solver a fit took, and what was measured of it. This is stored in fit.json.</summary>
/// <param name="Size">The rank at the posterior's centre, or the number of neighbours.</param>
/// <param name="Error">
/// At that centre: the bound on a low-rank log-determinant, or the change in a Vecchia log-likelihood from half the
/// neighbours.
/// </param>
/// <param name="Shift">For Vecchia, the largest move of a posterior mean from half the neighbours, in sds.</param>
/// <param name="Missed">
/// For Vecchia, by how much a coarse model of the long ranges has the higher log density, if it does.
/// </param>
internal sealed record SolverReport(
    SolverKind Kind, SolverReason Reason, int Size = 0, double Error = 0, double Shift = 0, double Missed = 0)
{
    /// <summary>The shift up to which a Vecchia fit has enough neighbours.</summary>
    public const double SettledShift = 0.1;

    /// <summary>One approximate likelihood can beat another by chance, but not by more than this.</summary>
    public const double MostMissed = 5;

    [JsonIgnore]
    public bool IsSettled => Shift <= SettledShift && Missed <= MostMissed;

    public static string NameOf(SolverKind kind) =>
        kind == SolverKind.LowRank ? "low-rank" : kind.ToString().ToLowerInvariant();

    /// <summary>A solver that was named, and not chosen or measured.</summary>
    public static SolverReport AsAsked(SolverKind kind) =>
        new(kind, SolverReason.Asked, kind == SolverKind.Vecchia ? VecchiaSolver.Ladder[1] : 0);

    public static SolverReport FromArray(double[] a) =>
        new((SolverKind)a[0], (SolverReason)a[1], (int)a[2], a[3], a[4], a[5]);

    public double[] ToArray() => [(int)Kind, (int)Reason, Size, Error, Shift, Missed];

    public ISolver Open(KrigingModel model, Engine engine) => Kind switch
    {
        SolverKind.Dense => new DenseSolver(model, engine),
        SolverKind.LowRank => new LowRankSolver(model, engine, Size),
        _ => new VecchiaSolver(model, new MaximinOrder(model.Sites.Points), Size, engine),
    };

    /// <summary>The cost of one evaluation.</summary>
    public double FlopsAt(int sites) => Kind switch
    {
        SolverKind.Dense => DenseSolver.FlopsOf(sites),
        SolverKind.LowRank => LowRankSolver.FlopsOf(sites, Size),
        _ => VecchiaSolver.FlopsOf(sites, Size),
    };

    public string Why() => $"{NameOf(Kind)}, " + Reason switch
    {
        SolverReason.Asked => "as asked",
        SolverReason.Affordable => "because the exact factorization is affordable",
        SolverReason.Smooth => "because the correlation is smooth and its range long",
        SolverReason.TooManySites => "because there are too many sites for dense",
        SolverReason.TooLittleMemory => "because dense needs more than --memory",
        SolverReason.VecchiaSettled => "because it is accurate here and dense is dear",
        _ => "because vecchia was tried and is not accurate here",
    };

    public string Accuracy() => Kind switch
    {
        SolverKind.Dense => "exact",
        SolverKind.LowRank =>
            $"rank {Size} at the posterior's centre, where the log-determinant is within {Error:0.#e-0}",
        _ => $"approximate: {Size} neighbours; from {Size / 2}, the log-likelihood moved by {Error:0.##} and no mean " +
            $"by more than {Shift:0.##} sd",
    };
}
