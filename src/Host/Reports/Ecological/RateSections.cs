using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Ecological;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Ecological;

/// <summary>What the methods make of the two groups' rates, overall and in each unit.</summary>
/// <param name="interval">What an interval is called.</param>
internal sealed class RateSections(SavedResults saved, Page page, SavedUnits units, string interval)
{
    /// <summary>Over all the maps of local rates in a page. Each mark takes about 100 bytes.</summary>
    private const int MostMarks = 10_000;

    /// <summary>Those whose rates differ from unit to unit. The paper's own comes first.</summary>
    private static readonly string[] LocalMethods =
        [Methods.GwKing, Methods.SpatialLogit, Methods.GwGoodman, Methods.King];

    private Row[] Truth => field ??= saved.Table("scores.csv")?.Rows ?? [];

    private Row[] Estimates => field ??= saved.Table("estimates.csv")!.Rows;

    private IEnumerable<Row> Models => Estimates.Where(row => row.Text("method") != Methods.Bounds);

    private string[] Mapped => [.. LocalMethods.Where(method => units.Rates.Contains((method, "b")))];

    public void Overall(Section section)
    {
        ILookup<string, Row> models = Models.ToLookup(row => row.Text("group"));
        Find(models);
        foreach (string group in Units.Groups)
        {
            (double lower, double upper) = units.Bounds(group);
            double truth = TrueRate(group);
            section.Figure(
                $"rates-{group}", $"Group {group}",
                $"The bounds, which are certain, and each model's estimate with its {interval}." +
                (double.IsNaN(truth) ? "" : " The grey line is the true rate."),
                IntervalPlot.Named(
                    $"Rate in group {group}",
                    [
                        new(Methods.Bounds, (lower + upper) / 2, lower, upper, Palette.Black),
                        .. models[group].Select(row => new Interval(
                            row.Text("method"), row["estimate"], row["lower"], row["upper"])),
                    ],
                    truth));
        }

        section.Table(new Table("method", "group", "estimate", "sd", interval, "units outside bounds").Rows(
            Estimates.OrderBy(row => row.Text("group"), StringComparer.Ordinal), row =>
            [
                row.Text("method"), row.Text("group"), Cell.Fixed(row["estimate"], 4), Cell.Fixed(row["sd"], 4),
                new(double.IsNaN(row["lower"]) ? "" : $"{row["lower"]:F4} to {row["upper"]:F4}"),
                units.Rates[(row.Text("method"), row.Text("group"))].Count(unit => unit["outside_bounds"] == 1),
            ]));
    }

    public void Scores(Section section)
    {
        if (Truth is [])
        {
            return;
        }

        bool Holds(Row row) => TrueRate(row.Text("group")) is var rate && row["lower"] <= rate && rate <= row["upper"];
        bool[] hold = [.. Models.GroupBy(row => row.Text("method")).Select(both => both.All(Holds))];
        page.Finding($"The true rates are {Said(TrueRate("b"))} and {Said(TrueRate("w"))}." + (hold is []
            ? ""
            : $" The {interval}s hold both in {hold.Count(each => each)} of {Wording.Count(hold.Length, "model")}."));
        section.Text(
            "The overall error is the estimate less the truth. A unit error is a root mean square over the units, " +
            "plain or weighted by the group's members.");
        section.Table(
            new Table("method", "group", "overall error", "unit error", "weighted", "units covered").Rows(
                Truth.OrderBy(row => row.Text("group"), StringComparer.Ordinal), row =>
                [
                    row.Text("method"), row.Text("group"), Cell.Fixed(row["error"], 4), Cell.Fixed(row["unit_rmse"], 4),
                    Cell.Fixed(row["unit_weighted_rmse"], 4), Cell.Percent(row["unit_coverage"]),
                ]));
        foreach ((string method, string group) in Mapped.Take(1).SelectMany(_ => Units.Groups, (m, g) => (m, g)))
        {
            Row[] all = [.. units.Rates[(method, group)]], shown = [.. units.Plotted.Select(unit => all[unit])];
            double[] ends = [.. all.SelectMany(row => new[] { row["truth"], row["estimate"] }).Where(double.IsFinite)];
            (double low, double high) = (ends.Min() - 0.01, ends.Max() + 0.01);
            section.Figure(
                $"truth-{method}-{group}", $"{method} against the truth in group {group}",
                $"A unit on the dashed line is estimated exactly.{units.Thinning}",
                new Chart($"True rate in group {group}", "Estimate").Within(low, high, low, high).Guide(0, 1).Points(
                    shown.Select(row => (row["truth"], row["estimate"])), Palette.Blue,
                    hover: i => $"{shown[i].Text("id")}: {shown[i]["estimate"]:F3}, true {shown[i]["truth"]:F3}")
                    .Draw());
        }
    }

    public void Local(Section section)
    {
        string[] methods = Mapped;
        if (methods is [])
        {
            return;
        }

        if (units.Map is { } map)
        {
            Maps(section, map, methods);
        }

        Row[] densities = saved.Table("densities.csv")?.Rows ?? [];
        foreach (string group in Units.Groups)
        {
            section.Figure(
                $"local-densities-{group}", $"Local rates in group {group}", "Each method's estimates over the units.",
                DensityChart.Of(densities.Where(row => methods.Contains(row.Text("method"))), group).Draw());
        }
    }

    private static string Both(Func<string, (double Low, double High)> range)
    {
        string Rate(string group) => range(group) switch
        {
            (double.NaN, _) => "nowhere, since it has no members",
            var (low, high) when Said(low) == Said(high) => $"at {Said(low)}",
            var (low, high) => $"between {Said(low)} and {Said(high)}",
        };
        return $"the rate of group b {Rate("b")}, and that of group w {Rate("w")}";
    }

    /// <summary>NaN if it is not known.</summary>
    private double TrueRate(string group) =>
        Array.Find(Truth, row => row.Text("group") == group)?["truth"] ?? double.NaN;

    private void Find(ILookup<string, Row> models)
    {
        (double, double) Span(string group) =>
            (models[group].Min(row => row["estimate"]), models[group].Max(row => row["estimate"]));
        if (models["b"].ToArray() is [var first, .. var rest])
        {
            page.Finding(
                $"{(rest is [] ? $"{first.Text("method")} puts" : $"The {rest.Length + 1} models put")} {Both(Span)}.");
        }

        ((double Lower, double Upper) b, (double Lower, double Upper) w) = (units.Bounds("b"), units.Bounds("w"));
        page.Finding(
            $"With no model, the totals put {Both(units.Bounds)}. So they " + (b.Lower > w.Upper || w.Lower > b.Upper
                ? $"prove that group {(b.Lower > w.Upper ? "b" : "w")} has the higher rate."
                : "do not prove which group has the higher rate."));
    }

    private void Maps(Section section, RowMap map, string[] methods)
    {
        int inPage = Math.Max(1, MostMarks / (2 * units.Ids.Length));
        double[] Values(string method, string group, string column = "estimate") =>
            [.. units.Rates[(method, group)].Select(row => row[column])];
        (string Name, double[][] Rates)[] layers =
        [
            .. methods.Select(method => (method, Units.Groups.Select(group => Values(method, group)).ToArray())),
            .. Truth.Take(1).Select(_ => ("truth", Units.Groups.Select(g => Values(methods[0], g, "truth")).ToArray())),
        ];
        section.Text(
            $"The maps of a group share one scale. {map.Caption}" + (layers.Length <= inPage
                ? ""
                : $" Those of {string.Join(", ", layers[inPage..].Select(layer => layer.Name))} are too large for " +
                    $"this page, and are in {Page.FigureFolder}/, as local-{layers[inPage].Name}-b.svg and so on."));

        // The true rates of a group's few members would stretch the scale.
        double[][] scales =
            [.. Units.Groups.Select((_, g) => layers[..methods.Length].SelectMany(each => each.Rates[g]).ToArray())];
        foreach ((int layer, (string name, double[][] rates)) in layers.Index())
        {
            foreach ((int g, string group) in Units.Groups.Index())
            {
                (string file, string title) = ($"local-{name}-{group}", $"Group {group}: {name}");
                Drawing drawing = map.Draw(
                    Shading.Sequential($"Rate in group {group}: {name}", rates[g], scales[g]),
                    unit => $"{units.Ids[unit]}: {TextColumns.Fixed(rates[g][unit], 3)}", "nobody of the group");
                if (layer < inPage)
                {
                    section.Figure(file, title, "", drawing);
                }
                else
                {
                    page.Attach(
                        Page.FigureFolder, file, "svg", path => File.WriteAllText(path, $"{drawing.ToSvg(title)}"));
                }
            }
        }
    }
}
