using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;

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
    public const string Name = "krige-mrp";
    public const int Version = 1;

    public void Write(string path)
    {
        using FileStream file = File.Create(path);
        using var writer = new Utf8JsonWriter(
            file, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        JsonSerializer.Serialize(writer, this, MrpJson.Default.MrpRecord);
    }
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(MrpRecord))]
internal sealed partial class MrpJson : JsonSerializerContext;
