using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Models.Election;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Election;

/// <summary>The settings of <c>krige election</c>, and their checked values. Never rename one.</summary>
internal static class ElectionSettings
{
    public const double UsualInterval = 0.9;

    public static readonly Setting
        Stations = new("data", "STATIONS", "A row for each polling station. One with blank counts has not reported.")
        { IsPath = true, IsArgument = true },
        Electorate = new("electorate", "COLUMN", "Registered voters. Default: electorate."),
        Parties = new("parties", "A,B,...", "The columns of votes."),
        PreviousSuffix =
            new("previous-suffix", "SUFFIX", "Ends the names of the previous election's columns. Default: _prev."),
        Votes = new("votes", "COLUMN", "All ballots cast. Those for none of the parties go to the --other option."),
        Other = new("other", "NAME", "The option for blank, null and unlisted parties' votes. Default: other."),
        Station = new("station", "A,B", "The columns that name a station. Default: station, or the first column."),
        Constituency = new("constituency", "COLUMN", "Also gives the result in each of these."),
        Seats = new("seats", "N|COLUMN", "The seats of the whole region, or a column with each constituency's."),
        Allocation = new("allocation", "dhondt|sainte-lague", "How seats are shared out. Default: dhondt."),
        Threshold = new("threshold", "SHARE", "The least share of the ballots that wins seats, such as 0.03."),
        Coalition = new("coalition", "NAME=A+B", "Repeatable: gives these parties' chance of a majority of seats.")
        { Repeats = true },
        Model = new("model", "FILE", "Fixes variograms. It is laid out as the variograms.csv that a run writes.")
        { IsPath = true },
        Outlier = new("outlier", "SDS", "Flags a station this far from its forecast. Default: 5."),
        Ignore = new("ignore", "ID,ID", "Takes these stations as not having reported.") { Repeats = true },
        Watch = new("watch", null, "Updates whenever the file changes, until Ctrl-C or --time-limit."),
        Poll = new("poll", "SECONDS", "With --watch: how often to look, and how long the file must rest. Default: 1."),
        Replay = new("replay", "COLUMN", "Replays a finished count in the order of this column's numbers."),
        Arrivals = new("arrivals", "N", "Replays a finished count in this many simulated orders, to test intervals."),
        Bearing = new(
            "bearing", "DEGREES", "With --arrivals: the side that reports first, clockwise from north. Default: any."),
        At = new("at", "P,P,...", "The percentages of the electorate to replay at. Default: 1,2,2.5,5,7.5,10,15,25.");

    public static readonly Setting[] All =
    [
        Known.Coords, Known.LonLat, Electorate, Parties, PreviousSuffix, Votes, Other, Station, Constituency, Seats,
        Allocation, Threshold, Coalition, Known.Covariance, Model, Outlier, Ignore,
        Known.Interval.ByDefault(UsualInterval), Known.Draws.ByDefault(1000), Known.Seed.ByDefault(1), Watch, Poll,
        Replay, Arrivals, Bearing, At, .. ReportSettings.All, .. Known.Running,
    ];

    public static bool Replays(this Settings settings) => settings.Has(Replay) || settings.Has(Arrivals);

    /// <summary>Refuses what has no effect in the chosen mode.</summary>
    public static void Check(Settings settings)
    {
        void Need(bool has, string needs, params Setting[] others) => settings.Forbid(needs, has ? [] : others);
        Setting[] modes =
            [.. new[] { Watch, Replay, Arrivals }.Where(m => m == Watch ? settings.Flag(m) : settings.Has(m))];
        if (modes is [var first, var second, ..])
        {
            throw settings.Invalid(second, $"it cannot be used with --{first.Name}. Give one of them");
        }

        Need(settings.Has(Seats), "--seats", Allocation, Threshold, Coalition);
        Need(settings.Flag(Watch), "--watch", Poll);
        Need(settings.Has(Arrivals), "--arrivals", Bearing);
        Need(settings.Replays(), "--replay or --arrivals", At, Known.Restart, Known.Part, Known.Trace);
        Need(modes is not [], "--watch, --replay or --arrivals", Known.TimeLimit);
        if (settings.Replays() && settings.Has(Ignore))
        {
            throw settings.Invalid(Ignore, "a replay needs every station's count. Leave this out");
        }

        if (settings.Replays() && ReportSettings.Maps.FirstOrDefault(settings.Has) is { } idle)
        {
            throw settings.Invalid(idle, "a replay gives totals only, and so no map. Leave this out");
        }

        ReportSettings.Check(settings);
    }

    public static StationColumns Columns(this Settings settings)
    {
        string[] parties = settings.Names(Parties);
        var columns = new StationColumns(settings.Coordinates(), settings.Text(Electorate) ?? "electorate", parties)
        {
            PreviousSuffix = settings.Text(PreviousSuffix),
            Ballots = settings.Text(Votes),
            Other = settings.Text(Other) ?? "other",
            Id = settings.Has(Station) ? settings.Names(Station) : [],
            Constituency = settings.Text(Constituency),
            Seats = settings.Has(Seats) && !double.TryParse(settings.Text(Seats), out _) ? settings.Text(Seats) : null,
            Order = settings.Text(Replay),
        };
        bool hasOther = columns.Ballots is not null || parties.Contains(columns.Other);
        string?[] taken = [columns.Electorate, columns.Ballots, Returns.Turnout];
        (Setting Setting, bool IsWrong, string Cure)[] rules =
        [
            (Parties, parties.Length < 2 && (columns.Ballots is null || parties[0] == columns.Other),
                "give at least two options, or one party and --votes"),
            (Parties, parties.Intersect(taken).Any(),
                "a party cannot be the electorate or the ballots, or be called turnout"),
            (Other, settings.Has(Other) && !hasOther, "name one of --parties, or give --votes"),
            (Other, columns.Other is "" or Returns.Turnout, "choose another name"),
            (PreviousSuffix, columns.PreviousSuffix == "", "give the ending of the previous election's columns"),
            (Seats, columns is { Seats: not null, Constituency: null }, "give a number, or --constituency too"),
        ];
        return Array.Find(rules, rule => rule.IsWrong) is ({ } setting, _, var cure)
            ? throw settings.Invalid(setting, cure)
            : columns;
    }

    /// <summary>Reads the stations, and the model if there is one.</summary>
    public static (Returns Returns, NightOptions Options) ReadElection(
        this Settings settings, CancellationToken cancellation)
    {
        NightOptions options = settings.Night();
        Returns returns = ReturnsReader.Read(settings.Required(Stations), settings.Columns(), cancellation);
        HashSet<string> ignored =
            [.. settings.All(Ignore).SelectMany(ids => ids.Split(',', StringSplitOptions.TrimEntries))];
        if (ignored.Except(returns.Ids).FirstOrDefault() is { } stray)
        {
            throw settings.Invalid(
                Ignore, $"there is no station '{stray}'. The nearest is '{Wording.Nearest(stray, returns.Ids)}'");
        }

        return (returns.Only(station => !ignored.Contains(returns.Ids[station])), options with
        {
            Models = settings.Text(Model) is { } path ? VariogramFile.Read(path, returns.Variables) : null,
            Parliament = settings.Parliament(returns.Seats),
        });
    }

    /// <summary>The options that need no file.</summary>
    public static NightOptions Night(this Settings settings) => new(
        Covariances.Parse(settings.Covariance()), settings.Share(Known.Interval) ?? UsualInterval,
        settings.Count(Known.Draws, 20, 1_000_000) ?? 1000, settings.Seed() ?? 1)
    {
        OutlierLimit = settings.Number(Outlier, sds => sds > 0, "a number above 0") ?? 5,
        Parliament = settings.Parliament([]),
    };

    public static double[] Percents(this Settings settings)
    {
        double[] percents = [.. (settings.Text(At) ?? "1,2,2.5,5,7.5,10,15,25").Split(',').Select(text =>
            double.TryParse(text, out double percent) && percent is > 0 and <= 100
                ? percent
                : throw settings.Invalid(At, "give percentages above 0 and at most 100, such as 1,5,25"))];
        return [.. percents.Distinct().Order()];
    }

    /// <param name="seats">Those of the constituencies, where a column gives them.</param>
    private static Parliament? Parliament(this Settings settings, int[]? seats)
    {
        StationColumns columns = settings.Columns();
        string[] parties = [.. columns.Parties.Except([columns.Other])];
        HashSet<string> names = [.. parties];
        Coalition Named(string text)
        {
            string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
            string[] members = sides[^1].Split('+', StringSplitOptions.TrimEntries);
            return members.Distinct().Count(parties.Contains) < members.Length
                ? throw settings.Invalid(
                    Coalition, $"write NAME=A+B, with different parties from {Wording.List(parties)}")
                : sides[0] == "" || !names.Add(sides[0])
                    ? throw settings.Invalid(Coalition, "give each coalition a name that no party or other one has")
                    : new(sides[0], [.. members.Select(member => Array.IndexOf(parties, member))]);
        }

        return !settings.Has(Seats) ? null : new(
            columns.Seats is null ? [settings.Count(Seats, 1, 10_000)!.Value] : seats!,
            settings.Choice(Allocation, "dhondt", "sainte-lague") == "dhondt"
                ? Models.Election.Allocation.DHondt
                : Models.Election.Allocation.SainteLague,
            settings.Number(Threshold, share => share is >= 0 and < 1, "a share from 0 to below 1: 0.03 for 3%") ?? 0,
            [.. settings.All(Coalition).Select(Named)]);
    }
}
