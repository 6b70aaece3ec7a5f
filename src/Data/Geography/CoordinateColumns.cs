using System.Text.Json.Serialization;

namespace Krige.Hpc.Data;

/// <summary>
/// How a row is placed. Its columns are planar in any unit, or longitude and latitude in degrees. A fit stores this.
/// </summary>
internal sealed record CoordinateColumns(string X, string Y, bool LonLat)
{
    /// <summary>The <see cref="Projection"/> of the plane, where it is known.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Crs { get; init; }

    /// <summary>The regions that are moved on the plane.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Move>? Moves { get; init; }

    [JsonIgnore]
    public bool OnSphere => LonLat && Crs is null;
}
