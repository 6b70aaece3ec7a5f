using Krige.Hpc.Data;
using Krige.Hpc.Models.Diagnostics;

namespace Krige.Hpc.Models.Comparing;

/// <summary>One district's draws. Draw k of every district comes from the same field.</summary>
internal sealed record DistrictDraws(string Level, string Id, double[] Values)
{
    /// <summary>As the columns of district_draws.arrow have it.</summary>
    public string Name => $"{Level}[{Id}]";

    /// <summary>A district with no people has no draws.</summary>
    public bool IsBlank => double.IsNaN(Values[0]);

    public static DistrictDraws[] Of(DrawTable table) => table.Columns[0].Length < 2
        ? throw new InputException($"{table.Source} has one draw, and a chance needs many. Make more, with --draws.")
        :
        [
            .. table.Names.Zip(table.Columns, (name, values) =>
                name.Split('[', 2) is [not "" and var level, [_, .., ']'] rest]
                ? new DistrictDraws(level, rest[..^1], values)
                : throw new InputException(
                    $"{table.Source}: the column {Cells.Show(name)} is not named LEVEL[DISTRICT], as cd[0101] is. " +
                    $"Give the {DrawTable.DistrictFile} of a forecast.")),
        ];
}
