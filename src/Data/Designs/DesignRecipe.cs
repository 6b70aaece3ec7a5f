using System.Text.Json.Serialization;

namespace Krige.Hpc.Data;

/// <summary>
/// What a survey taught its design: enough to build the same row for new data. It is stored with a fit, and every later
/// release must read it.
/// </summary>
/// <param name="Dot">The columns that a dot in the formula stands for; empty if there is none.</param>
/// <param name="Columns">The columns that the predictors read.</param>
/// <param name="Transforms">What was learnt for each function that depends on the survey.</param>
internal sealed record DesignRecipe(
    string Formula,
    IReadOnlyList<string> Dot,
    IReadOnlyList<ColumnRecipe> Columns,
    IReadOnlyList<TransformRecipe> Transforms)
{
    /// <summary>Columns that follow those of the formula.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Trend? Trend { get; init; }
}

/// <param name="Kind"><see cref="Number"/>, <see cref="Text"/> or <see cref="Logical"/>.</param>
/// <param name="Levels">The values allowed, in order; empty for a number that is not made a factor.</param>
internal sealed record ColumnRecipe(string Name, string Kind, IReadOnlyList<string> Levels)
{
    public const string Number = "number";
    public const string Text = "text";
    public const string Logical = "logical";

    /// <summary>Whether the survey's 12% was read as 0.12, or as 12. Null if it had no such signs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? PercentIsShare { get; init; }
}

/// <param name="Expression">As <see cref="Data.Expression"/> prints it.</param>
/// <param name="Levels">For a factor made from an expression, its levels in order.</param>
/// <param name="Constants">For scale(), the centre and the scale. For poly(), see <see cref="Polynomials"/>.</param>
internal sealed record TransformRecipe(
    string Expression, IReadOnlyList<string> Levels, IReadOnlyList<double> Constants);
