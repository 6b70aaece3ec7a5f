using Krige.Hpc.Data;
using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Figures;
using static Krige.Hpc.Host.Reports.Election.ElectionReport;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Election;

/// <summary>The result for the whole region: shares, chances and seats.</summary>
/// <param name="interval">What an interval is called.</param>
internal sealed class ForecastSections(SavedResults saved, Page page, string interval)
{
    private ILookup<string, Row> ByOption =>
        field ??= saved.Table(ForecastFiles.Shares)!.Rows.ToLookup(row => row.Text("option"));

    /// <summary>The share of the electorate not yet counted: just what arithmetic leaves the turnout open by.</summary>
    private double Left => Of(Returns.Turnout, Count)["upper"] - Of(Returns.Turnout, Count)["lower"];

    private bool IsOpen => Left > 0;

    public static Cell Span(Row row) => new($"{100 * row["lower"]:F2} to {100 * row["upper"]:F2}");

    public void Shares(Section section)
    {
        var leads = (saved.Table(ForecastFiles.Leads)?.Rows ?? []).Where(row => row.Text("method") == Best)
            .ToDictionary(row => row.Text("party"), row => row["chance"]);
        string[] options =
        [
            .. ByOption.Select(same => same.Key).OrderBy(option => option == Returns.Turnout)
                .ThenBy(option => !leads.ContainsKey(option)).ThenByDescending(option => Of(option, Best)["share"]),
        ];
        Find([.. options.Where(leads.ContainsKey).Select(party => Of(party, Best))], leads);
        if (leads.Keys.MaxBy(party => Of(party, Count)["share"]) is { } ahead
            && Of(ahead, Count)["share"] > Of(options[0], Count)["share"])
        {
            page.Finding(
                $"The count so far has {ahead} ahead, with {Said(Of(ahead, Count)["share"])}, but the stations that " +
                "are in are not typical of the rest.");
        }

        string[] others = [.. ByOption.First().Select(row => row.Text("method")).Except([Best])];
        section.Text(
            "Cokriging uses nearby counts and the previous election, and is the forecast to quote. The provisional " +
            "method is the count so far, kriging uses nearby counts alone, and the historical regression uses the " +
            "previous election alone. \"leads\" is the chance of the most votes.");
        section.Table(new Table(["option", Best, interval, "leads", .. others]).Rows(options, option =>
        [
            option, Cell.Percent(Of(option, Best)["share"], 2), Span(Of(option, Best)),
            new(leads.TryGetValue(option, out double chance) ? ElectionPrinter.Chance(chance, IsOpen) : ""),
            .. others.Select(method => Cell.Percent(Of(option, method)["share"], 2)),
        ]));
        section.Figure(
            "forecast", "The forecast", $"Cokriging's shares, each with its {interval}.",
            IntervalPlot.Named(
                "Share of the votes (%)", [.. options[..^1].Select(option => InPoints(option, Of(option, Best)))]));
    }

    public void Seats(Section section, SavedTable? table)
    {
        if (table is null)
        {
            return;
        }

        Row[] best = [.. table.Rows.Where(row => row.Text("method") == Best)];
        ILookup<string, Row> others = table.Rows.Except(best).ToLookup(row => row.Text("party"));
        double majority = table.Has("majority") ? best[0]["majority"] : double.NaN;
        string needs = double.IsNaN(majority) ? "more than half the seats" : $"{majority} or more";
        Row top = best.MaxBy(row => (row["majority_chance"], row["seats"]))!;
        string seats = Wording.Count((int)top["seats"], "seat");
        string chance = ElectionPrinter.Chance(top["majority_chance"], IsOpen);
        page.Finding(IsOpen
            ? $"The best chance of a majority ({needs}) is {chance}, for " +
                $"{top.Text("party")}, which is forecast {seats} ({interval} {top["lower"]} to {top["upper"]})."
            : $"With {seats}, {top.Text("party")} {(top["majority_chance"] < 1 ? "comes nearest to" : "has")} a " +
                $"majority ({needs}).");
        section.Text($"Parties, and then any coalitions. \"majority\" is the chance of {needs}.");
        section.Table(
            new Table(
            [
                "party", Best, interval, "majority",
                .. others[top.Text("party")].Select(row => row.Text("method")),
            ]).Rows(best, row =>
            [
                row.Text("party"), (int)row["seats"], new($"{row["lower"]} to {row["upper"]}"),
                new(ElectionPrinter.Chance(row["majority_chance"], IsOpen)),
                .. others[row.Text("party")].Select(Cell (other) => (int)other["seats"]),
            ]));
        section.Figure(
            "seats", "Seats",
            $"Cokriging's seats, each with its {interval}." + (majority > 0 ? " The grey line is a majority." : ""),
            IntervalPlot.Named(
                "Seats",
                [.. best.Select(row => new Interval(row.Text("party"), row["seats"], row["lower"], row["upper"]))],
                majority));
    }

    public void ByMethod(Section section)
    {
        if (!IsOpen)
        {
            return;
        }

        section.Text($"Each forecast has its {interval}. The count so far has none.");
        foreach (IGrouping<string, Row> option in ByOption)
        {
            section.Figure(
                $"methods-{option.Key}", option.Key, "",
                IntervalPlot.Named($"{option.Key} (%)", [.. option.Select(row => InPoints(row.Text("method"), row))]));
        }
    }

    /// <summary>The count's own interval, which is all that arithmetic allows, would dwarf the others.</summary>
    private static Interval InPoints(string label, Row row)
    {
        double scale = row.Text("method") == Count ? double.NaN : 100;
        return new(label, 100 * row["share"], scale * row["lower"], scale * row["upper"], ColourOf(row.Text("method")));
    }

    private Row Of(string option, string method) => ByOption[option].First(row => row.Text("method") == method);

    /// <param name="parties">The largest first.</param>
    private void Find(Row[] parties, Dictionary<string, double> leads)
    {
        if (parties is not [var first, ..])
        {
            return;
        }

        string name = first.Text("option"), share = Said(first["share"]);
        string next =
            parties is not [_, var second, ..] ? ""
            : !IsOpen && second["share"] == first["share"] ? $" So does {second.Text("option")}."
            : $" Next is {second.Text("option")}, with {Said(second["share"])}.";
        page.Finding(IsOpen
            ? $"With {100 * (1 - Left):F2}% of the electorate counted, {name} is forecast {share} of the votes " +
                $"({interval} {Said(first["lower"])} to {Said(first["upper"])}). Its chance of the most votes is " +
                $"{ElectionPrinter.Chance(leads[name], IsOpen)}.{next}"
            : $"Every station has reported, and {name} {(leads[name] < 1 ? "ties for" : "has")} the most votes, with " +
                $"{share}.{next}");
    }
}
