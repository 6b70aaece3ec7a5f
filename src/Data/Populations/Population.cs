using System.Text.Json.Serialization;

namespace Krige.Hpc.Data;

/// <param name="By">The columns of district ids, one for each level.</param>
/// <param name="CountTables">Coarser tables, finest first.</param>
internal sealed record PopulationRequest(
    string Path,
    CoordinateColumns Coordinates,
    IReadOnlyList<string> By,
    string SizeColumn,
    IReadOnlyList<string> CountTables)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NewDistricts? NewDistricts { get; init; }
}

internal sealed record District(string Level, string Id, double Population);

/// <summary>
/// A population table reduced to what a forecast needs. Its units are the rows that have people and are in some
/// district, in file order. A group is the units that have the same district at every level.
/// </summary>
internal sealed class Population
{
    /// <summary>By level as requested, then by id in ordinal order. Districts with no people are included.</summary>
    public required IReadOnlyList<District> Districts { get; init; }

    /// <summary>Row-major: the mean design row of each district's people; NaN where there are none.</summary>
    public required double[] DistrictRows { get; init; }

    public required Places Places { get; init; }

    public required double[] Sizes { get; init; }

    public required int[] GroupOfUnit { get; init; }

    public required int GroupCount { get; init; }

    /// <summary>Row-major, with a row for each group: indices into <see cref="Districts"/>, or -1 for none.</summary>
    public required int[] GroupDistricts { get; init; }

    public required long RowsRead { get; init; }

    /// <summary>Sentences for the user on where predictors came from, and on who is in no district.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>Null unless they were asked for.</summary>
    public Residents? Residents { get; init; }

    /// <param name="progress">Is told the fraction done, by one thread at a time.</param>
    /// <param name="threads">Changes neither the result nor which fault is reported.</param>
    public static Population Read(
        PopulationRequest request, Design design, Action<double>? progress, CancellationToken cancellation,
        int threads = 1, ResidentsRequest? residents = null)
    {
        using var table = TableReader.Open(request.Path);
        var reader = new PopulationReader(request, table.Header, design, residents, threads, cancellation);
        table.Read(threads, reader.StepsFor, progress, cancellation);
        var population = reader.Finish();
        progress?.Invoke(1);
        return population;
    }
}
