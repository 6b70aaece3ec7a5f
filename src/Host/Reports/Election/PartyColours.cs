using Krige.Hpc.Host.Figures;

namespace Krige.Hpc.Host.Reports.Election;

/// <summary>
/// A party keeps its colour from one update to the next, and one that is named after a colour has that one.
/// </summary>
internal static class PartyColours
{
    private static readonly (string Name, int Colour)[] Named =
    [
        ("blue", Palette.Blue), ("orange", Palette.Orange), ("green", Palette.Green), ("red", Palette.Red),
        ("purple", Palette.Pink), ("teal", Palette.Sky), ("black", Palette.Black),
    ];

    /// <param name="leaders">Of each feature of a map.</param>
    /// <param name="shown">The parties for the legend.</param>
    /// <param name="parties">All that stand. If they outnumber the colours, only those shown have one.</param>
    public static Shading Shade(string title, string?[] leaders, string[] shown, string[] parties)
    {
        if (shown.Length > Named.Length)
        {
            return Shading.Categorical(
                title, leaders, [.. shown.OrderByDescending(party => leaders.Count(party.Equals))]);
        }

        Dictionary<string, int> colours = [];
        int Own(string party) =>
            Array.FindIndex(Named, each => party.StartsWith(each.Name, StringComparison.OrdinalIgnoreCase));
        foreach (string party in (parties.Length > Named.Length ? shown : parties).OrderBy(party => Own(party) < 0))
        {
            colours[party] =
                Named.Skip(Own(party)).Concat(Named).First(each => !colours.ContainsValue(each.Colour)).Colour;
        }

        return Shading.Categorical(title, leaders, shown, [.. shown.Select(party => colours[party])]);
    }
}
