using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Comparing;

/// <summary>The posterior of one district's mean less another's, which may be of another level.</summary>
/// <param name="ChanceGreater">That the first is the greater.</param>
internal sealed record Difference(DistrictDraws First, DistrictDraws Second, Estimate Estimate, double ChanceGreater)
{
    /// <summary>Each is a row of a table, and a sort of its draws.</summary>
    private const int MostPairs = 500_000;

    public static Difference Of(DistrictDraws first, DistrictDraws second, double interval)
    {
        double[] gaps = [.. first.Values];
        SmallAlgebra.AddScaled(gaps, -1, second.Values);
        return new(first, second, Estimate.OfDraws(gaps, interval), (double)gaps.Count(gap => gap > 0) / gaps.Length);
    }

    /// <summary>
    /// The pairs that some text names: two districts with a comma between them, or a level for every pair in it.
    /// </summary>
    public static IEnumerable<(DistrictDraws First, DistrictDraws Second)> Pairs(string text, DistrictDraws[] districts)
    {
        if (districts.Where(district => district.Level == text.Trim()).ToArray() is [_, ..] level)
        {
            DistrictDraws[] peopled = [.. level.Where(district => !district.IsBlank)];
            long pairs = (long)peopled.Length * (peopled.Length - 1) / 2;
            return pairs is > 0 and <= MostPairs
                ? peopled.SelectMany((first, i) => peopled.Skip(i + 1).Select(second => (first, second)))
                : throw Refusal(
                    text, $"its districts make {pairs:N0} pairs, and from 1 to {MostPairs:N0} are allowed. Name two " +
                        "districts");
        }

        // An id may hold a comma itself, so every comma is tried.
        DistrictDraws[] Named(string name) => districts.Where(district => district.Name == name).ToArray() is [_] exact
            ? exact
            : [.. districts.Where(district => district.Id == name)];
        string[] sides = text.Index().Where(each => each.Item == ',')
            .Select(comma => new[] { text[..comma.Index].Trim(), text[(comma.Index + 1)..].Trim() })
            .MaxBy(both => both.Count(name => Named(name) is not []))
            ?? throw Refusal(
                text, $"give two districts, as in '{districts[0].Name},{districts[^1].Name}', or one of the levels " +
                Wording.List(districts.Select(district => district.Level).Distinct()));
        DistrictDraws One(string name) => Named(name) switch
        {
            [{ IsBlank: false } only] => only,
            [var blank] => throw Refusal(text, $"{blank.Name} has no people, and so no estimate. Name another"),
            [] => throw Refusal(
                text, $"there is no district '{name}'. The nearest name is " +
                    $"'{Wording.Nearest(name, districts.Select(d => d.Name))}'"),
            var several => throw Refusal(
                text, $"'{name}' is in several levels. Write one of {Wording.List(several.Select(d => d.Name))}"),
        };
        return [(One(sides[0]), One(sides[1]))];
    }

    private static InputException Refusal(string text, string cure) => new($"--difference '{text}': {cure}.");
}
