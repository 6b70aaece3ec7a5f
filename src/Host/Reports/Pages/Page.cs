using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;

namespace Krige.Hpc.Host.Reports;

/// <summary>
/// A report: the finding, the warnings, what cannot be shown, and then sections. It takes plain text alone, and is one
/// file that needs no network.
/// </summary>
internal sealed class Page
{
    public const string FigureFolder = "figures";

    private readonly List<string> warnings = [];
    private readonly List<(string Title, Markup Body)> sections = [];
    private readonly Dictionary<string, Action<string>> files = new(StringComparer.OrdinalIgnoreCase);

    public string Title { get; set; } = "Results";

    /// <summary>A line under the title, such as the formula.</summary>
    public string Subtitle { get; set; } = "";

    /// <summary>Sentences in plain words, the most important first.</summary>
    public List<string> Findings { get; } = [];

    /// <summary>Facts for "how it was made", beside the record's. One named as the record's replaces it.</summary>
    public List<(string Name, string Value)> Made { get; } = [];

    /// <summary>Runs in other folders that these results rest on.</summary>
    public List<RunRecord> Sources { get; } = [];

    public List<string> Gaps { get; } = [];

    public bool HasGeoJson => files.Keys.Any(name => name.EndsWith(".geojson", StringComparison.Ordinal));

    /// <summary>The gaps that a damaged file, or a fault of ours, left.</summary>
    public List<string> Faults { get; } = [];

    public bool HasOwnFault { get; private set; }

    public static string Describe(Exception fault) =>
        fault is InputException or IOException or UnauthorizedAccessException or OperationCanceledException
            ? fault.Message
            : $"This is a fault in {Cli.Version}; please report it. {fault}";

    public void Finding(string sentence) => Findings.Add(sentence);

    /// <summary>The record's warnings are added for you. None is shown twice.</summary>
    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Says what is left out, why, and how to get it.</summary>
    public void CannotShow(string sentence) => Gaps.Add(sentence);

    /// <summary>A fault here costs only the rest of this section. One that is left empty is not shown.</summary>
    public void Section(string title, Action<Section> fill)
    {
        var section = new Section(this);
        Try(title, () => fill(section));
        if (!section.IsEmpty)
        {
            sections.Add((title, section.ToHtml()));
        }
    }

    /// <summary>Goes on after a fault, and says on the page what it cost.</summary>
    public void Try(string part, Action work)
    {
        try
        {
            work();
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            HasOwnFault |= fault is not InputException;
            Faults.Add($"The report lacks some of \"{part}\". {Describe(fault)}");
            CannotShow(Faults[^1]);
        }
    }

    /// <summary>Saves a file with the page, under a name that is safe and its own, and gives that.</summary>
    /// <param name="folder">Empty for the page's own.</param>
    /// <param name="write">Is given the path to write to.</param>
    public string Attach(string folder, string name, string extension, Action<string> write)
    {
        string safe = string.Concat(name.Take(80).Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : ' '));
        string stem = (folder == "" ? "" : $"{folder}/")
            + string.Join('-', safe.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string path = $"{stem}.{extension}";
        for (int copy = 2; !files.TryAdd(path, write); copy++)
        {
            path = $"{stem}-{copy}.{extension}";
        }

        return path;
    }

    public void Write(Func<string, string> pathOf)
    {
        foreach ((string name, Action<string> write) in files)
        {
            write(pathOf(name));
        }

        File.WriteAllText(pathOf(Reporter.File), ToHtml().ToString());
    }

    private static Markup Paragraph(string finding) => Markup.Of($"<p class=\"finding\">{finding}</p>\n");

    private static Markup? Box(string kind, string heading, List<string> lines) => lines is [] ? null : Markup.Of(
        $"<div class=\"{kind}\"><h2>{heading}</h2><ul>\n" +
        $"{lines.Distinct().Select(line => Markup.Of($"<li>{line}</li>\n"))}</ul></div>\n");

    private Markup ToHtml() => Markup.Of(
        $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8"/>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy"
         content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"/>
        <link rel="icon" href="data:,"/>
        <title>{Title}</title>
        <style>
        {Markup.Resource("report.css")}</style>
        </head>
        <body>
        <header>
        <h1>{Title}</h1>
        <p class="subtitle">{Subtitle}</p>
        {Findings.Take(1).Select(Paragraph)}{Box("warnings", "Warnings", warnings)}
        {Findings.Skip(1).Select(Paragraph)}{Box("gaps", "Not shown", Gaps)}<nav>
        {sections.Select((section, i) => Markup.Of($"<a href=\"#part-{i + 1}\">{section.Title}</a>\n"))}</nav>
        </header>
        <main>
        {sections.Select((section, i) => Markup.Of(
            $"<section id=\"part-{i + 1}\">\n<h2>{section.Title}</h2>\n{section.Body}</section>\n"))}</main>
        <script>
        {Markup.Resource("report.js")}</script>
        </body>
        </html>

        """);
}
