using System.Text.Json.Nodes;
using System.Xml.Linq;
using Krige.Hpc.Host.Tests.Reports;

namespace Krige.Hpc.Host.Tests.Ecological;

public sealed class EcologicalReportTests : IDisposable
{
    private const string Command = "ecological @town.csv --group g --outcome y --size N --values counts";

    private readonly Workspace work = new();

    [Fact]
    public void TheBoundsAreGivenWhateverTheMethodsAndAMapIsAskedFor()
    {
        // From 70 to 80 + 20 + 10 of group b's 120 have the outcome, and from 0 to 10 + 20 + 10 of w's 180.
        work.Write("town.csv", "id,N,g,y\na,100,90,80\nb,100,20,20\nc,100,10,10\nd,100,,5\n");
        work.Run($"{Command} --methods goodman --out @out");

        var page = new Written(work["out"]);
        Assert.Equal(
            "With no model, the totals put the rate of group b between 58.3% and 91.7%, and that of group w between " +
            "0.0% and 22.2%. So they prove that group b has the higher rate.",
            page.Findings[1]);
        Assert.All(["What no ecological method can rule out", "leave out 1 of 4 rows: g is missing"], text =>
            Assert.Contains(text, page.Warnings));
        Assert.StartsWith("Not shown\nMaps, since the units have no places.", page.Gaps);
        Assert.Equal(3, Written.All(page.Figure("tomography"), "path").Count(path => Has(path, "stroke", "#0072b2")));
    }

    [Fact]
    public void MapsAndGeoJsonHaveEachUnitsOwnValuesWithOrWithoutARecord()
    {
        work.Write("town.csv", "id,e,n,N,g,y,gy\n" + string.Concat(Enumerable.Range(0, 16).Select(u =>
        {
            (int g, int rate) = (10 * (u * 7 % 10), 3 + (u / 4));
            int own = g * rate / 10, others = ((100 - g) * (rate - 2) / 10) + (u % 3);
            return $"<{u}>,{u % 4},{u / 4},100,{g},{own + others},{own}\n";
        })));
        work.Run(
            $"{Command} --coords e,n --truth gy --methods gw-goodman --bandwidth 1.5 --draws 20 --neighbours 3 " +
            "--permutations 0 --geojson --out @out");

        var page = new Written(work["out"]);
        (double[] rates, double[] residuals) =
            (work.Read("out/units.csv")["estimate"], work.Read("out/residuals.csv")["residual"]);
        string[] Hovers(string figure) => [.. Written.Features(page.Figure(figure)).Keys.Order(StringComparer.Ordinal)];
        string[] Expected(double[] values) =>
            [.. values.Select((v, u) => $"<{u}>: {(double.IsNaN(v) ? "" : $"{v:F3}")}").Order(StringComparer.Ordinal)];
        Assert.Equal("", page.Gaps);
        Assert.Equal(Expected(rates[..16]), Hovers("local-gw-goodman-b"));
        Assert.Equal(Expected(rates[16..]), Hovers("local-gw-goodman-w"));
        Assert.Equal(Expected(residuals), Hovers("residuals"));
        Assert.Contains("<5>: 0.400", Hovers("local-truth-b"));
        Assert.Contains("Neighbouring units are more alike", page.Findings[^1]);
        Assert.Equal(16, Written.All(page.Figure("residuals-north"), "title").Length);

        JsonNode unit = JsonNode.Parse(File.ReadAllText(work["out/unit_estimates.geojson"]))!["features"]![6]!;
        Assert.Equal("[2,1]", unit["geometry"]!["coordinates"]!.ToJsonString());
        Assert.Equal(rates[16 + 6], (double)unit["properties"]!["gw_goodman_w"]!);

        File.Delete(work["out/run.json"]);
        work.Run("report @out --out @again");
        Assert.Equal(page.Sections, new Written(work["again"]).Sections);
        Assert.Equal(page.Warnings, new Written(work["again"]).Warnings);
    }

    public void Dispose() => work.Dispose();

    private static bool Has(XElement element, string attribute, string value) =>
        (string?)element.Attribute(attribute) == value;
}
