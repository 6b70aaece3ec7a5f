using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Estimating;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Storage;

/// <summary>
/// fit.json. This is a stored format, which every later release must read: add optional fields, and rename or remove
/// none without a new <see cref="FormatVersion"/> and a migration.
/// </summary>
/// <param name="Solver">The name of the first part's solver.</param>
/// <param name="Anisotropy">The stretch that the places in the data file have had.</param>
/// <param name="Files">The checksum of each file that a forecast reads.</param>
internal sealed record FitManifest(
    string Format,
    int FormatVersion,
    FitOrigin Origin,
    IReadOnlyList<string> Coefficients,
    IReadOnlyList<string> Priors,
    Sampling Sampling,
    string Solver,
    Anisotropy? Anisotropy,
    int Respondents,
    int Sites,
    IReadOnlyList<PartManifest> Parts,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings,
    IReadOnlyDictionary<string, string> Files)
{
    public static JsonFormat Json { get; } = new("krige-fit", 2, "Restore the whole folder, or run krige fit again");

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Summit? Summit { get; init; }

    /// <summary>All but the checksums of the files.</summary>
    public static FitManifest Of(FitResult result, FitOrigin origin)
    {
        Fit fit = result.Fit;
        return new(
            Json.Name, VersionFor(origin, fit.Sampling), origin, fit.Respondents.Coefficients, fit.Priors, fit.Sampling,
            SolverReport.NameOf(fit.Parts[0].Solver.Kind), fit.Anisotropy, fit.Respondents.Count, result.Sites,
            [.. result.Reports.Select(report => report.Posterior)
                .Select(p => new PartManifest(p.Nodes, p.InterpolationError, p.Solver, p.Chains))],
            result.Notes, result.Warnings, new Dictionary<string, string>())
        { Summit = result.Summit };
    }

    /// <summary>The oldest that has all that this fit needs: a reader of version 1 would pass over these.</summary>
    private static int VersionFor(FitOrigin origin, Sampling sampling) =>
        origin is { Coordinates: { Crs: null, Moves: null }, Design.Trend: null, LookUp: null or { AreaKey: null } }
        && !sampling.IsEstimate ? 1 : 2;
}

/// <summary>What a fit was made from, and by what.</summary>
internal sealed record FitOrigin(
    string Program,
    string Survey,
    string SurveyChecksum,
    int RowsRead,
    IReadOnlyList<Omission> Omitted,
    DesignRecipe Design,
    CoordinateColumns Coordinates,
    LookUp? LookUp,
    string Covariance,
    double Interval,
    Bootstrap? Bootstrap,
    string Device,
    double Seconds)
{
    /// <summary>The column of areas within which respondents were scattered.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Jitter { get; init; }
}

/// <param name="Nodes">Factorizations spent on the surface.</param>
/// <param name="InterpolationError">In the log posterior density, measured at fresh nodes.</param>
internal sealed record PartManifest(
    int Nodes, double InterpolationError, SolverReport Solver, IReadOnlyList<ChainState> Chains);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(FitManifest))]
[JsonSerializable(typeof(StoredSmoother))]
internal sealed partial class FitJson : JsonSerializerContext;
