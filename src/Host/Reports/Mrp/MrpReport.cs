using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Host.Mrp;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Storage;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Mrp;

/// <summary>The areas are shown as kriging's districts are, so that the two reports can be laid side by side.</summary>
internal static class MrpReport
{
    public const string System = "mrp";

    private const int MostTraces = 12;

    public static ReportKind Kind { get; } = new(System, saved => saved.Has(MrpRecord.File), Draw);

    private static void Draw(SavedResults saved, Page page)
    {
        var record = MrpRecord.Read(saved.PathOf(MrpRecord.File));
        var run = new LastRun(saved, System);
        (page.Title, page.Subtitle) = ($"MRP estimates of the share with {record.Yes}", record.Inputs.Formula);
        record.Warnings.Concat(OmittedRows.Warning(record.RowsRead, record.Omissions)).ToList().ForEach(page.Warn);
        page.Made.AddRange(
        [
            ("Priors", string.Join('\n', record.Priors)), ("Seed", $"{record.Sampling.Seed}"),
            ("Method", $"Pólya-Gamma Gibbs sampling, which is exact: {Wording.Count(record.Sampling.Draws, "draw")} " +
                $"in {Wording.Count(record.Sampling.Chains, "chain")}"),
        ]);

        Row[] variables = [];
        page.Try("the model", () =>
        {
            variables = [.. saved.Table("summary.csv")!.Rows];
            page.Finding(
                $"From {Wording.Count(record.Respondents, "respondent")}, the share of the whole population with " +
                $"{record.Yes} is {Number(variables[0]["mean"])} ({Percent(record.Interval)} interval " +
                $"{Number(variables[0]["lower"])} to {Number(variables[0]["upper"])}).");
        });
        page.Try("the areas", () => DistrictPart.Draw(
            saved, page, $"Pr({record.Yes})", record.Interval, coordinates: null,
            (section, levels) => AreaMaps.Draw(section, saved, page, run, record, levels)));
        page.Section("The model", section => Model(section, variables, record.Interval));
        page.Section("Cross-validation", section =>
            HeldOut(section, page, run.TableOf(MrpSettings.CrossValidate, Score.File)));
        page.Section("Traces and densities", section => Traces(section, saved, variables));
    }

    private static bool Is(Row row, params string[] starts) =>
        starts.Any(start => row.Text("variable").StartsWith(start, StringComparison.Ordinal));

    private static bool IsOfOneArea(Row row) => Is(row, "spatial[", "independent[");

    private static void Model(Section section, Row[] variables, double interval)
    {
        section.Text(
            "Coefficients are on the logit scale, and an sd is the spread of a pooled term's effects. lower and " +
            $"upper are the ends of the {Percent(interval)} interval. summary.csv has each area's own effects too.");
        section.Table(new Table("variable", "mean", "sd", "lower", "upper", "rhat", "ess_bulk", "ess_tail").Rows(
            variables.Where(row => !IsOfOneArea(row)), row =>
            [
                row.Text("variable"), row["mean"], row["sd"], row["lower"], row["upper"], Cell.Fixed(row["rhat"], 3),
                Cell.Fixed(row["ess_bulk"], 0), Cell.Fixed(row["ess_tail"], 0),
            ]));
        void Plot(string name, string title, Func<Row, bool> isShown, Func<string, string> label)
        {
            Interval[] all =
            [
                .. variables.Where(isShown)
                    .Select(row => new Interval(label(row.Text("variable")), row["mean"], row["lower"], row["upper"])),
            ];
            if (all is not [])
            {
                section.Figure(
                    name, title,
                    $"With {Percent(interval)} intervals." +
                    (all.Length > IntervalPlot.MostNamed ? $" These are the first {IntervalPlot.MostNamed}." : ""),
                    IntervalPlot.Named("Logit scale", [.. all.Take(IntervalPlot.MostNamed)], guide: 0));
            }
        }

        Plot(
            "coefficients", "Coefficients", row => Is(row, "beta[") && !Is(row, $"beta[{MrpTerm.Intercept}]"),
            name => name[5..^1]);
        Plot(
            "sds", "Spread of the effects", row => Is(row, "sd[", MrpModel.SpatialSd, MrpModel.IndependentSd),
            name => name);
    }

    private static void HeldOut(Section section, Page page, SavedTable? scores)
    {
        if (scores is null)
        {
            return;
        }

        IEnumerable<string> schemes = scores.Rows.Chunk(2).Select(pair =>
            $"{Number(pair[0]["crps"])} against {Number(pair[1]["crps"])} ({pair[0].Text("scheme")})");
        page.Finding(
            "On held-out answers, the Brier scores with and without area effects, of which the lower is better, are " +
            $"{string.Join("; ", schemes)}.");
        section.Table(Table.Of(scores, "scheme", "model"));
        section.Text("no-areas is the intercept and the formula alone. For a yes/no answer, crps is the Brier score.");
    }

    private static void Traces(Section section, SavedResults saved, Row[] variables)
    {
        var draws = new ArrowTable(saved.PathOf(StoredFit.DrawsFile));
        int[] chains = draws.Integers(".chain");
        ILookup<bool, Row> isCoefficient =
            variables.Where(row => row["sd"] > 0 && !IsOfOneArea(row)).ToLookup(row => Is(row, "beta["));
        void Show(Section within, IEnumerable<Row> rows)
        {
            foreach (string name in rows.Select(row => row.Text("variable")))
            {
                within.Figure($"trace-{name}", name, "", TracePlot.Draw(name, draws.Doubles(name), chains));
            }
        }

        section.Text(
            "The chains stand end to end, with their density on the right. Chains that have mixed look alike." +
            (chains.Length > TracePlot.MostPoints ? $" A trace shows {TracePlot.MostPoints:N0} draws." : ""));
        Show(section, isCoefficient[false]);
        section.Folded(
            isCoefficient[true].Count() > MostTraces
                ? $"The {MostTraces} coefficients that mix most slowly"
                : "The coefficients",
            inner => Show(inner, isCoefficient[true].OrderBy(row => row["ess_bulk"]).Take(MostTraces)));
    }
}
