using System.Xml.Linq;
using CsCheck;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Reports;

namespace Krige.Hpc.Host.Tests.Reports;

public sealed class PageTests : IDisposable
{
    private static readonly string[] Pieces =
        ["<", ">", "&", "\"", "'", "&amp;", "</script>", "<!--", "]]>", "é", "😀", "{0}", " ", "a"];

    private readonly Workspace work = new();

    [Fact]
    public void AnyTextReadsBackAsItWasGiven() =>
        Gen.Int[0, Pieces.Length - 1].Array[0, 8].Select(picks => string.Concat(picks.Select(i => Pieces[i])))
            .Sample(
                text =>
                {
                    XElement read = XElement.Parse(
                        Markup.Of($"<p a=\"{text}\" b='{text}'>{Markup.Of($"{text}")}</p>").ToString(),
                        LoadOptions.PreserveWhitespace);
                    Assert.Equal([text, text, text], [read.Value, .. read.Attributes().Select(each => each.Value)]);
                },
                seed: "0000000000A1", iter: 200, threads: 1);

    [Fact]
    public void NoNameBreaksAPageOrLeavesItsFolder()
    {
        const string Odd = "../<b>&\"\u0001", Shown = "../<b>&\"\uFFFD";
        var page = new Page { Title = Odd, Subtitle = Odd };
        page.Finding(Odd);
        page.Warn(Odd);
        page.Section(Odd, section =>
        {
            Drawing plot =
                new Chart(Odd, Odd).Points([(0, 0), (1, double.NaN), (1, 1)], title: Odd, hover: _ => Odd).Draw();
            section.Figure(Odd, Odd, Odd, plot);
            section.Figure("B", Odd, Odd, plot);
            section.Table(new Table(Odd, "n").Row(Odd, 1234.5678).Row("", double.NaN));
        });
        Written written = Write(page);
        Assert.Empty(written.Html.Descendants("figure").Descendants("b").Elements());
        Assert.Equal([Shown], written.Findings);
        Assert.Equal([[Shown, "1235"], ["", ""]], written.Rows(Shown));
        Assert.Equal(
            ["B-2.svg", "b.svg"],
            Directory.GetFiles(work["figures"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal([Shown, Shown], Written.All(written.Figure("b"), "title").Select(title => title.Value));
    }

    [Fact]
    public void AFaultCostsOnlyTheRestOfItsSection()
    {
        var page = new Page();
        page.Section("First", section =>
        {
            section.Text("kept");
            throw new InputException("x.csv is torn.");
        });
        page.Section("Empty", _ => { });
        page.Section("Last", section => section.Text("also kept"));
        Written written = Write(page);
        Assert.Equal(["First", "Last"], written.Sections);
        Assert.Contains("x.csv is torn.", written.Gaps);
    }

    [Fact]
    public void ADensityFollowsItsDrawsUpToABound()
    {
        // Quantiles of the triangle whose density is 2x on the unit interval.
        (double At, double Height)[] density =
            TracePlot.Density([.. Enumerable.Range(0, 4000).Select(i => Math.Sqrt((i + 0.5) / 4000))]);
        Assert.All(density, each => Assert.Equal(each.At, each.Height, 0.04));
    }

    public void Dispose() => work.Dispose();

    private Written Write(Page page)
    {
        Directory.CreateDirectory(work["figures"]);
        page.Write(name => work[name]);
        return new(work["."]);
    }
}
