using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The ecological units. In each, T = β_b·X + β_w·(1 − X), and only X and T are known. Group 0 is b, and 1 is w.
/// </summary>
/// <param name="Source">Where they come from, for messages.</param>
/// <param name="X">The share of a unit's people who are in group b.</param>
/// <param name="T">The share who have the outcome.</param>
/// <param name="N">The number of people.</param>
internal sealed record Units(string Source, double[] X, double[] T, double[] N, Points? Places)
{
    public static IReadOnlyList<string> Groups { get; } = ["b", "w"];

    public int Count => X.Length;

    public IReadOnlyDictionary<string, double[]> Covariates { get; init; } = new Dictionary<string, double[]>();

    /// <summary>Each unit's contiguous units, if a list was given.</summary>
    public int[][]? Neighbours { get; init; }

    /// <summary>Each group's true rates, if they are known.</summary>
    public double[][]? Truth { get; init; }

    public static Units Of(Precincts table, string source) =>
        new(source, table.Group, table.Outcome, table.Sizes, table.Places?.ToPoints())
        {
            Covariates = table.Covariates,
            Neighbours = table.Neighbours,
            Truth = table.Truth,
        };

    public double Share(int group, int unit) => group == 0 ? X[unit] : 1 - X[unit];

    public double People(int group, int unit) => N[unit] * Share(group, unit);

    /// <summary>A group's rate over all its members. Units that have none are not asked.</summary>
    public double Overall(int group, Func<int, double> rate)
    {
        double sum = 0, people = 0;
        foreach (int unit in With(group))
        {
            sum += People(group, unit) * rate(unit);
            people += People(group, unit);
        }

        return sum / people;
    }

    /// <summary>The units that have members of a group.</summary>
    public IEnumerable<int> With(int group) => Enumerable.Range(0, Count).Where(unit => Share(group, unit) > 0);

    /// <summary>Regression weights whose mean is one.</summary>
    public double[] Weights(bool bySize)
    {
        double mean = N.Average();
        return Array.ConvertAll(N, size => bySize ? size / mean : 1);
    }
}
