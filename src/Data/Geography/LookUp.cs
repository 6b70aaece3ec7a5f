using System.Text.Json.Serialization;

namespace Krige.Hpc.Data;

/// <summary>A table of areas that holds the coordinate columns, and the survey's column that joins it.</summary>
internal sealed record LookUp(string Path, string Key)
{
    /// <summary>The key's name in the table of areas, if it has another there.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? AreaKey { get; init; }
}
