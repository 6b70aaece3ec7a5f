using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Mrp;

/// <summary>mrp.json: how the estimates were made.</summary>
/// <param name="Yes">The answer whose share is estimated.</param>
internal sealed record MrpRecord(
    string Format,
    int FormatVersion,
    string Program,
    MrpRequest Inputs,
    string Yes,
    int RowsRead,
    int Respondents,
    IReadOnlyList<Omission> Omissions,
    IReadOnlyList<string> Priors,
    Sampling Sampling,
    double Interval,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings,
    double Seconds)
{
    public const string File = "mrp.json";

    public static JsonFormat Json { get; } = new("krige-mrp", 1, "Run krige mrp again");

    public static MrpRecord Read(string path) => Json.Read(path, MrpJson.Default.MrpRecord);

    public void Write(string path) => JsonFormat.Write(path, this, MrpJson.Default.MrpRecord);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(MrpRecord))]
internal sealed partial class MrpJson : JsonSerializerContext;
