using System.Text.Json;
using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Forecasting;

namespace Krige.Hpc.Host.Steps;

/// <summary>forecast.json: how a forecast was made.</summary>
internal sealed record ForecastRecord(
    string Program,
    PopulationRequest Population,
    double Interval,
    bool Exact,
    ForecastMethod Method,
    IReadOnlyList<string> Notes,
    string Device,
    double Seconds,
    double? WithinVarianceError,
    int Citizens)
{
    public const string File = "forecast.json";

    /// <summary>Null for a folder that has none.</summary>
    public static ForecastRecord? In(string folder)
    {
        string path = Path.Combine(folder, File);
        InputException Damaged() => new($"{path} is damaged. Restore it, or run krige forecast again.");
        try
        {
            using Stream? file = Path.Exists(path) ? InputFile.Open(path) : null;
            return file is null ? null
                : JsonSerializer.Deserialize(file, HostJson.Default.ForecastRecord)
                    is { Population.Coordinates: not null, Method: not null, Notes: not null } whole ? whole
                : throw Damaged();
        }
        catch (JsonException)
        {
            throw Damaged();
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n")]
[JsonSerializable(typeof(ForecastRecord))]
internal sealed partial class HostJson : JsonSerializerContext;
