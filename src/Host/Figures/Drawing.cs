using System.Text;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// A finished figure. It has no ids and no style sheet, so it looks the same alone and within a page.
/// </summary>
internal sealed record Drawing(Markup Body, double Width, double Height)
{
    public const string Font = "Helvetica, Arial, sans-serif", Ink = "#222222";

    /// <summary>A little more than Helvetica needs, for a viewer whose font is wider.</summary>
    public static double WidthOf(string text, double fontSize) => fontSize * text.Sum(letter => letter switch
    {
        ' ' or '.' or ',' or ':' or 'i' or 'l' or 'j' or 't' or 'f' or 'r' or '(' or ')' or '[' or ']' => 0.34,
        'm' or 'w' or '%' or (>= 'A' and <= 'Z') => 0.78,
        >= '\u2E80' => 1,
        _ => 0.59,
    });

    /// <summary>The text with its middle left out, if it would be longer than that.</summary>
    public static string Shortened(string text, int letters)
    {
        if (text.Length <= letters)
        {
            return text;
        }

        Rune[] all = [.. text.EnumerateRunes()];
        return all.Length <= letters
            ? text
            : $"{string.Concat(all[..(letters / 2)])}…{string.Concat(all[^((letters - 1) / 2)..])}";
    }

    /// <param name="label">What a screen reader says of it.</param>
    public Markup ToSvg(string label) => Markup.Of(
        $"""
        <svg xmlns="http://www.w3.org/2000/svg" width="{Width}" height="{Height}" viewBox="0 0 {Width} {Height}"
         role="img" aria-label="{label}" font-family="{Font}" font-size="13" fill="{Ink}" stroke-linejoin="round">
        <rect width="{Width}" height="{Height}" fill="#ffffff"/>
        {Body}</svg>

        """);
}
