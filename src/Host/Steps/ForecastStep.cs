using System.Diagnostics;
using System.Text.Json;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Steps;

/// <summary>Reads a population, forecasts its districts, and writes and prints them.</summary>
/// <param name="seed">The fit's, as are the coordinates and the interval.</param>
internal sealed class ForecastStep(
    Settings settings, Streams streams, CoordinateColumns coordinates, double interval, long seed)
{
    private readonly PopulationRequest request = settings.Population(coordinates);
    private readonly ForecastOptions options = settings.Forecast(interval);
    private readonly Stopwatch watch = new();
    private Population? population;

    /// <summary>Null until the step has run, and on any process but the lead.</summary>
    public DistrictForecast? Result { get; private set; }

    /// <summary>Null until the step is written.</summary>
    public ForecastRecord? Record { get; private set; }

    /// <summary>
    /// Reads the population, once. A whole study does so before its fit, so that a fault there costs no time.
    /// </summary>
    public Population Read(Design design, Engine engine)
    {
        if (population is null)
        {
            Sizing.Holding(options.Citizens * (150 + (8.0 * design.Inputs.Count))).Require(
                engine, $"A forecast with {options.Citizens:N0} citizens", "Allow more memory, or simulate fewer.");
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
        fit.DoubtRemote(request.Path, population?.Places, coordinates.OnSphere);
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

        UnitSample.Write(pathOf(UnitSample.File), population!, request.Coordinates.OnSphere);
        Record = new(
            Cli.Version, request, options.Interval, options.Exact, forecast.Method, population!.Notes, device,
            Math.Round(watch.Elapsed.TotalSeconds, 2), forecast.Within?.Error, options.Citizens);
        File.WriteAllText(
            pathOf(ForecastRecord.File), JsonSerializer.Serialize(Record, HostJson.Default.ForecastRecord));
    }

    public void Print(Fit fit) => ForecastPrinter.Print(Result!, fit, options.Interval, streams);

    private ResidentsRequest Residents()
    {
        if (options.Citizens == 0)
        {
            settings.Forbid("--citizens", Known.UnitArea, Known.SaveCitizens);
        }

        Func<double> Uniforms(int step) =>
            new RandomStream(options.Seed ?? seed, Purpose.Residents, -1, step).NextDouble;
        return new(Uniforms(0), options.Citizens, Uniforms(1), settings.Text(Known.UnitArea));
    }
}
