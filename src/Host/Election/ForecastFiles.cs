using Krige.Hpc.Data;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Host.Election;

/// <summary>The tables of one forecast. Scripts rely on their names and columns.</summary>
internal sealed class ForecastFiles(NightForecast forecast, Func<string, string> pathOf)
{
    public const string Shares = "forecast.csv", Leads = "leads.csv", Seats = "seats.csv",
        Constituencies = "constituencies.csv", Stations = "station_estimates.csv", StationLeads = "station_leads.csv",
        Flags = "outliers.csv";

    private const string Variograms = "variograms.csv";

    private const double None = double.NaN;

    private readonly Returns returns = forecast.Tally.Returns;
    private readonly string[] variables = forecast.Tally.Returns.Variables;

    public static string[] Names => [Shares, Leads, Seats, Constituencies, Stations, StationLeads, Flags, Variograms];

    private IEnumerable<(string Name, Outcome Outcome)> Outcomes =>
        forecast.Methods.Select(each => (each.Method.Name(), each.Outcome));

    public static void Write(NightForecast forecast, NightOptions options, Func<string, string> pathOf)
    {
        var files = new ForecastFiles(forecast, pathOf);
        files.WriteTotals();
        files.WriteStations(options.Interval);
        files.WriteStationLeads();
        files.WriteOutliers();
        VariogramFile.Write(pathOf(Variograms), files.variables, forecast.Kriging, forecast.Cokriging);
        if (options.Parliament is { } parliament)
        {
            files.WriteSeats(parliament);
        }

        if (files.returns.Constituencies is not [""])
        {
            files.WriteConstituencies();
        }
    }

    private void WriteTotals()
    {
        using var shares = new CsvWriter(pathOf(Shares), "method", "option", "share", "lower", "upper");
        using var leads = new CsvWriter(pathOf(Leads), "method", "party", "chance");
        foreach ((string method, Outcome outcome) in Outcomes)
        {
            foreach ((string option, Figure share) in variables.Zip(outcome.Whole.Shares))
            {
                shares.Row(method, option, share.Value, share.Lower, share.Upper);
            }

            foreach ((string party, double chance) in variables.Zip(outcome.Whole.Leads).Where(l => l.Second >= 0))
            {
                leads.Row(method, party, chance);
            }
        }
    }

    private void WriteSeats(Parliament parliament)
    {
        using var csv = new CsvWriter(
            pathOf(Seats), "method", "party", "seats", "lower", "upper", "majority_chance", "majority");
        foreach ((string method, Outcome outcome) in Outcomes)
        {
            foreach ((string name, Figure seats, double majority) in outcome.Blocs)
            {
                csv.Row(method, name, seats.Value, seats.Lower, seats.Upper, majority, parliament.Majority);
            }
        }
    }

    private void WriteConstituencies()
    {
        using var csv = new CsvWriter(
            pathOf(Constituencies), "constituency", "counted", "method", "option", "share", "lower", "upper",
            "lead_chance", "seats", "seats_lower", "seats_upper");
        foreach ((int area, string name) in returns.Constituencies.Index())
        {
            double counted = 1 - (forecast.Tally.Outstanding[area] / forecast.Tally.Voters[area]);
            foreach ((string method, Outcome outcome) in Outcomes)
            {
                AreaResult result = outcome.Constituencies[area];
                foreach ((int v, Figure share) in result.Shares.Index())
                {
                    bool isParty = v < returns.Parties;
                    Figure seats = isParty && result.Seats is not null ? result.Seats[v] : new(None, None, None);
                    csv.Row(
                        name, counted, method, variables[v], share.Value, share.Lower, share.Upper,
                        isParty ? result.Leads[v] : None, seats.Value, seats.Lower, seats.Upper);
                }
            }
        }
    }

    /// <summary>
    /// A reported station has its count, as the provisional method, and a pending one the three forecasts.
    /// </summary>
    private void WriteStations(double interval)
    {
        using var csv = new CsvWriter(
            pathOf(Stations), "station", "method", "option", "share", "lower", "upper", "prediction", "variance");
        Tally tally = forecast.Tally;
        Dictionary<int, int> pending = tally.Pending.Index().ToDictionary(each => each.Item, each => each.Index);
        var methods = forecast.Methods.Skip(1).Select(each => (
            Name: each.Method.Name(), Forecast: each,
            Margins: Array.ConvertAll(each.Stations, variable => variable.Margins(interval)))).ToList();
        foreach ((int station, string id) in returns.Ids.Index())
        {
            if (!pending.TryGetValue(station, out int i))
            {
                foreach ((int v, string option) in variables.Index())
                {
                    bool isEmpty = v == returns.Options.Length && returns.Electorate[station] > 0;
                    double value = double.MaxNumber(tally.Values[v, station], isEmpty ? 0 : None);
                    csv.Row(id, Method.Provisional.Name(), option, value, None, None, None, None);
                }

                continue;
            }

            foreach ((string method, MethodForecast each, double[][] margins) in methods)
            {
                for (int v = 0; v < variables.Length; v++)
                {
                    (double share, double margin) = (each.Shares[i, v], margins[v][i]);
                    csv.Row(
                        id, method, variables[v], share, Math.Max(0, share - margin), Math.Min(1, share + margin),
                        each.Stations[v].Mean[i], each.Stations[v].Variance[i]);
                }
            }
        }
    }

    /// <summary>Each station's place, and its leading party: by its count, or else by cokriging.</summary>
    private void WriteStationLeads()
    {
        // Degrees come back from the sphere with rounding error, far below this tenth of a millimetre.
        const int Decimals = 9;
        using var csv = new CsvWriter(
            pathOf(StationLeads), "station", "constituency", "east", "north", "electorate", "counted", "leader",
            "leader_share");
        (Tally tally, Places places) = (forecast.Tally, returns.Places);
        Dictionary<int, int> pending = tally.Pending.Index().ToDictionary(each => each.Item, each => each.Index);
        foreach ((int j, string id) in returns.Ids.Index())
        {
            double[] shares =
            [
                .. Enumerable.Range(0, returns.Parties).Select(k =>
                    pending.TryGetValue(j, out int i) ? forecast[Method.Cokriging].Shares[i, k] : tally.Values[k, j]),
            ];
            double most = shares.Max();
            (double east, double north) = returns.IsLonLat
                && Places.Degrees(places.X[j], places.Y[j], places.Z[j]) is var (lon, lat)
                ? (Math.Round(lon, Decimals), Math.Round(lat, Decimals))
                : (places.X[j], places.Y[j]);
            csv.Row(
                id, returns.Constituencies[returns.ConstituencyOf[j]], east, north, returns.Electorate[j],
                returns.Votes[j] is null ? 0 : 1,
                most > 0 && shares.AsSpan().Count(most) == 1 ? variables[Array.IndexOf(shares, most)] : null, most);
        }
    }

    private void WriteOutliers()
    {
        using var csv = new CsvWriter(pathOf(Flags), "station", "option", "share", "forecast", "score");
        foreach (Outlier each in forecast.Outliers)
        {
            csv.Row(returns.Ids[each.Station], variables[each.Variable], each.Value, each.Forecast, each.Score);
        }
    }
}
