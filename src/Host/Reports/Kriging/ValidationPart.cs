using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>Cross-validation, and the districts against outside measures.</summary>
internal static class ValidationPart
{
    public const string OutsideFile = "outside_measures.csv";

    private const int MostScatters = 40, MostInFinding = 3, MostWithHover = 2500, Groups = 20;

    private static readonly int[] OtherColours =
        [Palette.Green, Palette.Orange, Palette.Pink, Palette.Sky, Palette.Blue, Palette.Red];

    public static void Draw(SavedResults saved, Page page)
    {
        page.Section("Outside measures", section => Outside(saved, page, section));
        page.Section("Cross-validation", section => HeldOut(saved, page, section));
    }

    private static void HeldOut(SavedResults saved, Page page, Section section)
    {
        if (saved.Table(Score.File) is not { } scores)
        {
            return;
        }

        static string Who(string scheme) => scheme == CrossValidation.LeaveOneOut ? "one respondent" : "whole blocks";
        foreach (var scheme in scores.Rows.GroupBy(row => row.Text("scheme")))
        {
            if (scheme.ToArray() is [var kriging, var ols] && double.IsFinite(kriging["rmse"]))
            {
                page.Finding(
                    $"With {Who(scheme.Key)} held out, kriging's typical error is {Number(kriging["rmse"])}, against " +
                    $"{Number(ols["rmse"])} for least squares.");
            }
        }

        section.Table(new Table("scheme", "model", "respondents", "rmse", "crps", "coverage").Rows(scores.Rows, row =>
        [
            row.Text("scheme"), row.Text("model"), (int)row["respondents"], row["rmse"], row["crps"],
            Cell.Percent(row["coverage"]),
        ]));
        section.Text("A lower rmse or crps is better. coverage is the share of outcomes within their intervals.");
        foreach (var scheme in (saved.Table("held_out.csv")?.Rows ?? []).GroupBy(row => row.Text("scheme")))
        {
            Chart chart = new Chart("Predicted", "Observed").Guide(0, 1);
            foreach ((string model, int colour) in new[] { ("ols", Palette.Orange), ("kriging", Palette.Blue) })
            {
                (double X, double Y)[] all =
                [
                    .. scheme.Select(row => (row[$"{model}_mean"], row["observed"]))
                        .Where(p => double.IsFinite(p.Item1)),
                ];
                Array.Sort(all);
                chart.Points(
                    all.Chunk((all.Length / Groups) + 1).Select(own => (own.Average(p => p.X), own.Average(p => p.Y))),
                    colour, model);
            }

            section.Figure(
                $"held-out-{scheme.Key}", $"With {Who(scheme.Key)} held out",
                $"The mean outcome in up to {Groups} equal groups, in order of their predictions. Unbiased " +
                "predictions lie on the dashed line, and better ones spread further along it.", chart.Draw());
        }
    }

    private static void Outside(SavedResults saved, Page page, Section section)
    {
        if (saved.Table(OutsideFile) is not { } lines)
        {
            return;
        }

        SavedTable.Row[] whole = Array.FindAll(lines.Rows, row => row.Text("party") == "");
        string[] agreements =
        [
            .. whole.Where(row => double.IsFinite(row["correlation"])).GroupBy(row => row.Text("measure"))
                .Take(MostInFinding).Select(measure => $"with {measure.Key} at " +
                    string.Join(", ", measure.Select(row => $"{row["correlation"]:F2} by {row.Text("level")}"))),
        ];
        if (agreements is not [])
        {
            page.Finding($"The estimates correlate {string.Join("; ", agreements)}.");
        }

        section.Table(new Table("level", "measure", "party", "rows", "correlation", "of ranks", "slope", "se", "file")
            .Rows(lines.Rows, row =>
            [
                row.Text("level"), row.Text("measure"), row.Text("party"), (int)row["rows"],
                Cell.Fixed(row["correlation"], 3), Cell.Fixed(row["rank_correlation"], 3), row["slope"],
                row["slope_se_clustered"], row.Text("file"),
            ]));

        static (string, string, string) Key(SavedTable.Row row) =>
            (row.Text("file"), row.Text("level"), row.Text("measure"));
        var (points, fitted) = (new SavedTable(saved.PathOf("outside_points.csv")).Rows.ToLookup(Key),
            lines.Rows.ToLookup(Key));
        foreach (SavedTable.Row line in whole.Take(MostScatters))
        {
            (string file, string level, string measure) = Key(line);
            section.Figure(
                $"validation-{level}-{measure}", $"{measure}, by {level}",
                $"{line["rows"]:N0} rows of {file}" +
                (double.IsFinite(line["correlation"]) ? $", with a correlation of {line["correlation"]:F3}" : "") +
                ". Lines are by least squares.",
                Scatter(new($"Estimate by {level}", measure), points[Key(line)], [.. fitted[Key(line)]]).Draw());
        }

        if (whole.Length > MostScatters)
        {
            page.CannotShow($"Scatter plots after the first {MostScatters}. Choose among them with --measures.");
        }
    }

    /// <summary>Each party has its own mark and line. Any beyond the palette's colours are grey.</summary>
    private static Chart Scatter(Chart chart, IEnumerable<SavedTable.Row> points, SavedTable.Row[] lines)
    {
        var parties = points.GroupBy(row => row.Text("party")).OrderByDescending(party => party.Count()).ToList();
        string[] named = [.. parties.Select(party => party.Key).Where(party => party != "").Take(OtherColours.Length)];
        var colours = named.Where(party => UsualColour(party) is not null).DistinctBy(UsualColour)
            .ToDictionary(party => party, party => UsualColour(party)!.Value);
        Array.ForEach(named, party => colours.TryAdd(party, OtherColours.Except(colours.Values).FirstOrDefault()));
        foreach (var party in points.GroupBy(row => colours.ContainsKey(row.Text("party")) ? row.Text("party") : ""))
        {
            SavedTable.Row[] rows = [.. party];
            chart.Points(
                rows.Select(row => (row["mean"], row["value"])),
                colours.GetValueOrDefault(party.Key, named is [] ? Palette.Blue : Palette.Grey),
                named is [] ? null : party.Key == "" ? "other" : party.Key,
                rows.Length > MostWithHover
                    ? null
                    : i => $"{rows[i].Text("district")}: {Number(rows[i]["mean"])}, {Number(rows[i]["value"])}");
        }

        foreach (SavedTable.Row line in
            lines.Where(row => row.Text("party") == "" || named.Contains(row.Text("party"))))
        {
            string party = line.Text("party");
            double[] means = [.. points.Where(row => party == "" || row.Text("party") == party).Select(r => r["mean"])];
            chart.Line(
                new[] { means.Min(), means.Max() }.Select(x => (x, line["intercept"] + (line["slope"] * x))),
                colours.GetValueOrDefault(party, Palette.Black), thickness: 1.5);
        }

        return chart;
    }

    /// <summary>Readers would misread the two American parties in any other colours. 100 and 200 are ICPSR's.</summary>
    private static int? UsualColour(string party) => party.ToUpperInvariant() switch
    {
        "D" or "DEM" or "DEMOCRAT" or "DEMOCRATIC" or "100" => Palette.Blue,
        "R" or "REP" or "REPUBLICAN" or "GOP" or "200" => Palette.Red,
        _ => null,
    };
}
