using Krige.Hpc.Host.Figures;

namespace Krige.Hpc.Host.Reports;

/// <summary>
/// A part of a <see cref="Page"/>. Figures that follow each other stand side by side, where there is room.
/// </summary>
internal sealed class Section(Page page)
{
    private readonly List<Markup> blocks = [];

    public bool IsEmpty => blocks.Count == 0;

    public void Heading(string text) => blocks.Add(Markup.Of($"<h3>{text}</h3>\n"));

    public void Text(string paragraph) => blocks.Add(Markup.Of($"<p>{paragraph}</p>\n"));

    public void Code(string text) => blocks.Add(Markup.Of($"<pre>{text}</pre>\n"));

    /// <summary>Names and values. One with no value is left out.</summary>
    public void Facts(IEnumerable<(string Name, string Value)> facts) => blocks.Add(Markup.Of(
        $"<dl>\n{facts.Where(fact => fact.Value != "")
            .Select(fact => Markup.Of($"<dt>{fact.Name}</dt><dd>{fact.Value}</dd>\n"))}</dl>\n"));

    public void Table(Table table) => blocks.Add(table.ToHtml());

    /// <summary>Shows a drawing, and saves it as figures/NAME.svg.</summary>
    /// <param name="caption">How to read it.</param>
    /// <param name="wide">Whether it has a row to itself.</param>
    public void Figure(string name, string title, string caption, Drawing drawing, bool wide = false)
    {
        Markup svg = drawing.ToSvg(title);
        string path = page.Attach(Page.FigureFolder, name, "svg", file => File.WriteAllText(file, svg.ToString()));
        string kind = wide ? "wide" : drawing.Height > 1.3 * drawing.Width ? "tall" : "plain";
        blocks.Add(Markup.Of(
            $"<figure class=\"{kind}\">\n{svg}" +
            $"<figcaption><b>{title}.</b> {caption} <code>{path}</code></figcaption></figure>\n"));
    }

    /// <summary>What is hidden until the reader asks for it.</summary>
    public void Folded(string summary, Action<Section> fill)
    {
        var inner = new Section(page);
        fill(inner);
        blocks.Add(Markup.Of($"<details><summary>{summary}</summary>\n{inner.ToHtml()}</details>\n"));
    }

    public Markup ToHtml() => Markup.Of($"<div class=\"blocks\">\n{blocks}</div>\n");
}
