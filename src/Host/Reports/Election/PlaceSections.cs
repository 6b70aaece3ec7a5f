using Krige.Hpc.Data;
using Krige.Hpc.Host.Election;
using Krige.Hpc.Host.Figures;
using static Krige.Hpc.Host.Reports.Election.ElectionReport;
using static Krige.Hpc.Host.Reports.Election.ForecastSections;
using static Krige.Hpc.Host.Terminal.TextColumns;
using Row = Krige.Hpc.Host.Reports.SavedTable.Row;

namespace Krige.Hpc.Host.Reports.Election;

/// <summary>The result at each station and in each constituency.</summary>
/// <param name="interval">What an interval is called.</param>
internal sealed class PlaceSections(SavedResults saved, Page page, LastRun run, string interval)
{
    private Row[] StationRows => field ??= saved.Table(ForecastFiles.StationLeads)?.Rows ?? [];

    /// <summary>Cokriging's rows, by constituency.</summary>
    private IGrouping<string, Row>[] Areas => field ??=
    [
        .. (run.TableOf(ElectionSettings.Constituency, ForecastFiles.Constituencies)?.Rows ?? [])
            .Where(row => row.Text("method") == Best).GroupBy(row => row.Text("constituency")),
    ];

    private string[] Parties => field ??=
        [.. (saved.Table(ForecastFiles.Leads)?.Texts("party") ?? []).Distinct()];

    /// <summary>Of the stations, and of the constituencies.</summary>
    private RowMap?[] Maps => field ??= RowMap.OfEach(
        saved, page,
        new("station", [.. StationRows.Select(row => row.Text("station"))])
        {
            Places = [.. StationRows.Select(row => (row["east"], row["north"]))],
            LonLat = run.LonLat,
            IdColumn = run.Text(ElectionSettings.Station),
        },
        new("constituency", [.. Areas.Select(area => area.Key)])
        {
            IdColumn = run.Text(ElectionSettings.Constituency),
        });

    public void Stations(Section section)
    {
        Row[] rows = StationRows;
        if (Maps[0] is not { } map)
        {
            page.CannotShow(
                $"A map of the stations, since the folder has no {ForecastFiles.StationLeads}. Forecast again.");
            return;
        }

        bool[] isIn = [.. rows.Select(row => row["counted"] == 1)];
        string?[] leaders = [.. rows.Select(row => row.Text("leader") is { Length: > 0 } party ? party : null)];
        page.Subtitle = $"{isIn.Count(each => each):N0} of {Wording.Count(rows.Length, "station")} in.";
        string Hover(int i) => $"{rows[i].Text("station")}, {(isIn[i] ? "counted" : "forecast")}: " +
            (rows[i]["leader_share"] is > 0 and var share ? $"{leaders[i] ?? "a tie at"} {Said(share)}" : "no votes");
        const string NoLead = "tied, or no votes";
        if (isIn.Contains(false))
        {
            section.Figure(
                "stations-counted", "Counted so far", $"The leading party at each station that is in. {map.Caption}",
                map.Draw(
                    ByParty([.. leaders.Select((party, i) => isIn[i] ? party : null)], leaders), Hover,
                    leaders.Where((_, i) => isIn[i]).Contains(null) ? $"not in, {NoLead}" : "not in yet"));
        }

        section.Figure(
            "stations", isIn.Contains(false) ? "Counted or forecast" : "The result at each station",
            isIn.Contains(false) ? "The same, with cokriging's forecast for the rest." : map.Caption,
            map.Draw(ByParty(leaders, leaders), Hover, NoLead));
        if (saved.WritesGeoJson)
        {
            ILookup<string, Row> shares = saved.Table(ForecastFiles.Stations)!.Rows
                .Where(row => row.Text("method") is Best or Count).ToLookup(row => row.Text("station"));
            map.Export(page, i =>
            [
                ("constituency", rows[i].Text("constituency")), ("electorate", rows[i]["electorate"]),
                ("counted", rows[i]["counted"]), ("leader", leaders[i]),
                .. Properties(shares[rows[i].Text("station")], "share", "lower", "upper"),
            ]);
        }
    }

    public void Flags(Section section)
    {
        Row[] rows = saved.Table(ForecastFiles.Flags)!.Rows;
        if (rows is [])
        {
            section.Text("No count is far from what the other stations suggest.");
            return;
        }

        int stations = rows.DistinctBy(row => row.Text("station")).Count();
        page.Warn(
            $"The forecast uses {Wording.Count(stations, "flagged station")}, listed under \"Stations to check\". To " +
            "set one aside, name it in --ignore.");
        section.Text("These counts are far from what the other stations suggest. The farthest is first.");
        section.Table(new Table("station", "option", "counted", "expected", "gap in sds").Rows(rows, row =>
        [
            row.Text("station"), row.Text("option"), Cell.Percent(row["share"]), Cell.Percent(row["forecast"]),
            Cell.Fixed(row["score"], 1),
        ]));
    }

    public void Constituencies(Section section)
    {
        if (Areas is [])
        {
            return;
        }

        Row[] leaders = [.. Areas.Select(area => area.MaxBy(row => (row["lead_chance"], row["share"]))!)];
        string[] seated = double.IsNaN(leaders[0]["seats"]) ? [] : Parties;
        static Cell Chance(Row row) =>
            new(double.IsNaN(row["lead_chance"]) ? "" : ElectionPrinter.Chance(row["lead_chance"], row["counted"] < 1));
        section.Text(
            "Cokriging's likeliest leader in each, with its chance of the most votes and its share" +
            (seated is [] ? "." : "; and then each party's seats."));
        section.Table(
            new Table(["constituency", "counted", "leader", "leads", "share", interval, .. seated])
            .Rows(Areas.Zip(leaders), each =>
            [
                each.First.Key, Cell.Percent(each.Second["counted"]), each.Second.Text("option"),
                Chance(each.Second), Cell.Percent(each.Second["share"], 2), Span(each.Second),
                .. each.First.Take(seated.Length).Select(Cell (row) => (int)row["seats"]),
            ]));
        if (Maps[1] is { } map)
        {
            string?[] names = [.. leaders.Select(row => row["share"] > 0 ? row.Text("option") : null)];
            section.Figure(
                "constituencies", "The likeliest leader in each constituency", "",
                map.Draw(
                    ByParty(names, names),
                    i => $"{Areas[i].Key}: {names[i]} {Said(leaders[i]["share"])}, chance {Chance(leaders[i]).Text}"));
            if (saved.WritesGeoJson)
            {
                map.Export(page, i =>
                [
                    ("counted", leaders[i]["counted"]), ("leader", names[i]),
                    .. Properties(Areas[i], "share", "lower", "upper", "lead_chance", "seats"),
                ]);
            }
        }

        section.Folded("Every option in every constituency", inner => inner.Table(
            new Table("constituency", "option", "share", interval, "leads").Rows(
                Areas.SelectMany(area => area), row =>
                [
                    row.Text("constituency"), row.Text("option"), Cell.Percent(row["share"], 2), Span(row), Chance(row),
                ])));
    }

    private static IEnumerable<(string, object?)> Properties(IEnumerable<Row> options, params string[] columns) =>
        options.SelectMany(row => columns.Select(name => ($"{row.Text("option")}_{name}", (object?)row[name])));

    /// <param name="all">Every leader in this map and its twin, which have one legend.</param>
    private Shading ByParty(string?[] leaders, string?[] all)
    {
        string[] shown = [.. Parties.Intersect(all.OfType<string>())];
        return PartyColours.Shade("Leading party", leaders, shown, Parties);
    }
}
