using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Reads a population, forecasts its districts, and writes and prints them.</summary>
/// <param name="seed">The fit's, as are the coordinates and the interval.</param>
internal sealed class ForecastStep(
    Settings settings, Streams streams, CoordinateColumns coordinates, double interval, long seed)
{
    /// <summary>Up to this many districts are printed one by one.</summary>
    private const int MostPrinted = 60;

    private readonly PopulationRequest request = settings.Population(coordinates);
    private readonly ForecastOptions options = settings.Forecast(interval);
    private readonly Stopwatch watch = new();
    private Population? population;

    /// <summary>Null until the step has run, and on any process but the lead.</summary>
    public DistrictForecast? Result { get; private set; }

    /// <summary>
    /// Reads the population, once. A whole study does so before its fit, so that a fault there costs no time.
    /// </summary>
    public Population Read(Design design, Engine engine)
    {
        if (population is null)
        {
            using (IProgressTask progress = engine.Progress.Begin($"Reading {Path.GetFileName(request.Path)}", 1))
            {
                double before = 0;
                population = Population.Read(
                    request, design, share => progress.Advance(-before + (before = share)), engine.Cancellation,
                    engine.Threads, Residents());
            }

            streams.Note(
                $"{request.Path}: {Wording.Count(population.RowsRead, "unit")} in " +
                $"{Wording.Count(population.Districts.Count, "district")}.");
            population.Notes.ToList().ForEach(note => streams.Note($"  {note}"));
        }

        return population;
    }

    public Sizing Plan(FitShape fit, Design design, Engine engine)
    {
        // Nodes seldom pass a few dozen to a group.
        Population people = Read(design, engine);
        double places = Math.Min(people.Sizes.Length, options.Exact ? double.MaxValue : 50.0 * people.GroupCount);
        return Sizing.OfForecast(
            fit with { Draws = options.Draws ?? fit.Draws }, people.Sizes.Length, places, people.Districts.Count);
    }

    public void Run(Fit fit, Design design, Engine engine)
    {
        watch.Start();
        Result = Forecaster.Run(fit, () => Read(design, engine), options, engine);
        watch.Stop();
    }

    public void Write(Fit fit, string device, Func<string, string> pathOf)
    {
        DistrictForecast forecast = Result!;
        ForecastWriter.WriteDistricts(forecast, fit.Sampling, pathOf);
        if (forecast.Citizens is { } citizens)
        {
            CitizenWriter.WriteDistricts(citizens, forecast.Districts, pathOf(CitizenWriter.DistrictsFile));
            if (settings.Flag(Known.SaveCitizens))
            {
                CitizenWriter.WriteEach(citizens, forecast.Districts, pathOf("citizens.csv"));
            }
        }

        var record = new ForecastRecord(
            Cli.Version, request, options.Interval, options.Exact, forecast.Method, population!.Notes, device,
            Math.Round(watch.Elapsed.TotalSeconds, 2), forecast.Within?.Error, options.Citizens);
        File.WriteAllText(pathOf("forecast.json"), JsonSerializer.Serialize(record, HostJson.Default.ForecastRecord));
    }

    public void Print(Fit fit)
    {
        DistrictForecast forecast = Result!;
        var peopled = forecast.Districts.Zip(forecast.Estimates).Where(each => each.First.Population > 0).ToList();
        if (forecast.Districts.Count <= MostPrinted)
        {
            TextColumns.Write(streams.Out,
            [
                ["level", "district", "population", "mean", "sd", Percent((1 - options.Interval) / 2),
                    Percent((1 + options.Interval) / 2)],
                .. peopled.Select(each => (string[])
                [
                    each.First.Level, each.First.Id, $"{each.First.Population:#,0.##}", Number(each.Second.Mean),
                    Number(each.Second.Sd), Number(each.Second.Lower), Number(each.Second.Upper),
                ]),
            ], leftAligned: 2);
        }
        else
        {
            TextColumns.Write(streams.Out,
            [
                ["level", "districts", "lowest mean", "highest mean", "median sd"],
                .. peopled.GroupBy(each => each.First.Level, each => each.Second).Select(level => (string[])
                [
                    level.Key, $"{level.Count():N0}", Number(level.Min(e => e.Mean)), Number(level.Max(e => e.Mean)),
                    Number(level.Select(e => e.Sd).Order().ElementAt(level.Count() / 2)),
                ]),
            ]);
        }

        streams.Out.WriteLine();
        streams.Out.WriteLine(
            $"within_variance comes from a sample of people, with an error of about {100 * forecast.Within!.Error:0.0#}%.");
        PrintMethod(streams, forecast.Method, fit, "district");
        if (forecast.Citizens is { } citizens)
        {
            PrintCitizens(citizens, forecast);
        }

        string[] empty = [.. forecast.Districts.Where(d => d.Population == 0).Select(d => $"{d.Level} {d.Id}")];
        if (empty.Length > 0)
        {
            streams.Warn($"These districts have no people, so their estimates are blank: {Wording.List(empty)}.");
        }
    }

    /// <summary>Says which shortcut was taken, and what was measured of it.</summary>
    public static void PrintMethod(Streams streams, ForecastMethod method, Fit fit, string target)
    {
        string from =
            $"{Wording.Count(method.Points, "value")} of (range, ratio), by the {SolverReport.NameOf(method.Solver)} " +
            "solver";
        streams.Out.WriteLine(method is { ClosedForm: false, Plan: { } plan }
            ? $"{plan.Draws:N0} joint draws, from {from}."
            : $"Means and sds are in closed form, from {from}.");
        void Checked(string against, Change change) => streams.Out.WriteLine(
            $"{against}, on {Wording.Count(change.Targets, target)}, no mean moved by more than " +
            $"{change.MeanChange:0.####} sd, and no sd by more than {100 * change.SdChange:0.##}%.");
        if (method.Check is { } check)
        {
            Checked("Between the last two quadrature rules", check);
            if (!check.Settled)
            {
                streams.Warn(
                    "The largest quadrature rule did not settle, so these may miss their usual accuracy. Use --exact.");
            }
        }

        if (method.Nodes is { } nodes)
        {
            Checked($"{nodes.Nodes:N0} nodes stand for {nodes.Units:N0} units. Against the direct sum", nodes.Error);
        }

        if (method.Neighbourhood is { } local)
        {
            Checked($"Each place is kriged from {local.Sites:N0} sites. Against half as many", local.Change);
            if (!local.Change.Settled)
            {
                streams.Warn(
                    "The largest neighbourhoods did not settle, so these may differ from exact kriging by as much " +
                    "again. The intervals allow for that. A fit with --solver dense is exact.");
            }
        }

        if (fit.Parts[0].Members is not null)
        {
            streams.Out.WriteLine(
                "The fit is pooled from subsamples, so these intervals are those of a survey of a subsample's size, " +
                "plus the scatter between subsamples. They are wider than the whole survey's.");
        }

        streams.Out.WriteLine();
    }

    private ResidentsRequest Residents()
    {
        if (options.Citizens == 0)
        {
            settings.Forbid("--citizens", Known.UnitArea, Known.SaveCitizens);
        }

        Func<double> Uniforms(int step) => new RandomStream(options.Seed ?? seed, Purpose.Residents, -1, step).NextDouble;
        return new(Uniforms(0), options.Citizens, Uniforms(1), settings.Text(Known.UnitArea));
    }

    /// <summary>The citizens' means against the forecast's, in their own standard errors.</summary>
    private void PrintCitizens(Citizens citizens, DistrictForecast forecast)
    {
        const int Enough = 30;
        TextColumns.Write(streams.Out,
        [
            ["citizens by", "median count", "districts with none", "median se", "gap to the forecast"],
            .. forecast.Districts.Zip(citizens.Tallies, forecast.Estimates).Where(each => each.First.Population > 0)
                .GroupBy(each => each.First.Level, each => (Tally: each.Second, each.Third.Mean)).Select(level =>
                {
                    double Median(Func<CitizenTally, double> figure) =>
                        level.Select(each => figure(each.Tally)).Where(double.IsFinite).Order().ToArray() is [_, ..] all
                            ? all[all.Length / 2]
                            : double.NaN;
                    double gap = level.Where(each => each.Tally is { Count: >= Enough, Error: > 0 })
                        .Select(each => Math.Pow((each.Tally.Mean - each.Mean) / each.Tally.Error, 2))
                        .DefaultIfEmpty(double.NaN).Average();
                    return (string[])
                    [
                        level.Key, $"{Median(tally => tally.Count):N0}", $"{level.Count(each => each.Tally.Count == 0):N0}",
                        Number(Median(tally => tally.Error)), Fixed(Math.Sqrt(gap), 2),
                    ];
                }),
        ]);
        streams.Out.WriteLine(
            $"The gap is a root mean square in standard errors, over districts with {Enough} citizens or more. Sampling " +
            "alone makes it 1.\n");
    }
}

/// <summary>forecast.json: how a forecast was made.</summary>
internal sealed record ForecastRecord(
    string Program,
    PopulationRequest Population,
    double Interval,
    bool Exact,
    ForecastMethod Method,
    IReadOnlyList<string> Notes,
    string Device,
    double Seconds,
    double? WithinVarianceError,
    int Citizens);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n")]
[JsonSerializable(typeof(ForecastRecord))]
internal sealed partial class HostJson : JsonSerializerContext;
