namespace Krige.Hpc.Data.Tests;

/// <summary>A base for tests of what the readers tell the user.</summary>
public abstract class Listening : Given
{
    /// <summary>Reads, and asserts that what is said has each fragment; with none, that nothing is said.</summary>
    private protected static T Told<T>(Func<T> read, params string[] fragments)
    {
        List<string> said = [];
        using var notes = Notes.Listen(said.Add, warning => said.Add($"Warning: {warning}"));
        var result = read();
        if (fragments is []) Assert.Empty(said);
        Assert.All(fragments, fragment => Assert.Contains(fragment, string.Join('\n', said), StringComparison.Ordinal));
        return result;
    }

    /// <summary>A population of districts d, for a fit with the given levels of g, or with the number x.</summary>
    private protected Population PopulationOf(
        string rows, string levels = "", string? counts = null, string? assign = null)
    {
        ColumnRecipe column =
            levels == "" ? new("x", ColumnRecipe.Number, []) : new("g", ColumnRecipe.Text, levels.Split(';'));
        var request = new PopulationRequest(
            Placed("units.csv", rows), Planar, ["d"], "size", counts is null ? [] : [Table("counts.csv", counts)])
        { NewDistricts = assign is null ? null : new([], [], [Table("assign.csv", assign)], false) };
        return Population.Read(request, new(new($"y ~ {column.Name}", [], [column], [])), null, default, threads: 2);
    }
}
