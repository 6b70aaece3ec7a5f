using System.Text.RegularExpressions;
using System.Xml.Linq;
using Krige.Hpc.Host.Figures;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Tests.Reports;

/// <summary>A report as an XML parser reads it, which refuses any text that was not escaped.</summary>
internal sealed partial class Written(string folder)
{
    public XElement Html { get; } = XElement.Parse(
        Code().Replace(File.ReadAllText(Path.Combine(folder, "report.html")), ""), LoadOptions.PreserveWhitespace);

    public string[] Findings => [.. Html.Descendants("p").Where(p => Is(p, "finding")).Select(p => p.Value)];

    public string Warnings => Box("warnings");

    public string Gaps => Box("gaps");

    public string[] Sections => [.. Html.Descendants("section").Select(section => section.Element("h2")!.Value)];

    public ILookup<string, string> Facts =>
        Html.Descendants("dt").ToLookup(name => name.Value, name => ((XElement)name.NextNode!).Value);

    public static XElement Svg(Drawing drawing) => XElement.Parse(drawing.ToSvg("").ToString());

    public static XElement[] All(XElement svg, string name) => [.. svg.Descendants(svg.Name.Namespace + name)];

    /// <summary>The features of a map, by what they say on hover.</summary>
    public static Dictionary<string, XElement> Features(XElement svg) =>
        All(svg, "path").Where(path => path.HasElements).ToDictionary(path => path.Value);

    /// <summary>The rings of a feature, in the map's own steps.</summary>
    public static Polygon[] Rings(XElement feature) =>
    [
        .. feature.Attribute("d")!.Value.Split('M')[1..].Select(ring =>
        {
            (double x, double y) = (0, 0);
            return new Polygon(new([.. Number().Matches(ring).Select(n => double.Parse(n.Value)).Chunk(2)
                .Select(step => new Coordinate(x += step[0], y += step[1]))]));
        }),
    ];

    public XElement Figure(string name) => XElement.Load(Path.Combine(folder, "figures", $"{name}.svg"));

    /// <summary>The body of the table that has this column.</summary>
    public string[][] Rows(string column) =>
    [
        .. Html.Descendants("table").Single(table => table.Element("thead")!.Descendants("th").Any(h => h.Value == column))
            .Element("tbody")!.Elements().Select(row => row.Elements().Select(cell => cell.Value).ToArray()),
    ];

    private static bool Is(XElement element, string kind) => (string?)element.Attribute("class") == kind;

    [GeneratedRegex("<(script|style)>.*?</\\1>|<!DOCTYPE html>", RegexOptions.Singleline)]
    private static partial Regex Code();

    [GeneratedRegex(@"-?\d+")]
    private static partial Regex Number();

    private string Box(string kind) => Html.Descendants("div").FirstOrDefault(box => Is(box, kind))?.Value ?? "";
}
