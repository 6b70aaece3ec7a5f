using OxyPlot;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// Okabe and Ito's colours, which people with colour blindness can tell apart, less their pale yellow.
/// </summary>
internal static class Palette
{
    public const int Grey = -1, Black = 0, Orange = 1, Blue = 2, Green = 3, Red = 4, Pink = 5, Sky = 6;

    private static readonly MarkerType[] Markers =
        [MarkerType.Square, MarkerType.Triangle, MarkerType.Circle, MarkerType.Diamond];

    public static IReadOnlyList<OxyColor> Colours { get; } =
        [.. "#000000 #E69F00 #0072B2 #009E73 #D55E00 #CC79A7 #56B4E9".Split(' ').Select(OxyColor.Parse)];

    public static OxyColor Grid { get; } = OxyColor.Parse("#E3E3E3");

    public static OxyColor Of(int number) =>
        number == Grey ? OxyColor.FromRgb(128, 128, 128) : Colours[number % Colours.Count];

    public static MarkerType MarkerOf(int number) =>
        number == Grey ? MarkerType.Circle : Markers[number % Markers.Length];

    public static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";
}
