using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Array = System.Array;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>What the simulated citizens of one district come to.</summary>
/// <param name="Mean">Of their forecasts, as is <paramref name="ForecastVariance"/>.</param>
/// <param name="Variance">Of their simulated opinions.</param>
internal readonly record struct CitizenTally(int Count, double Mean, double ForecastVariance, double Variance)
{
    /// <summary>The standard error of the mean, from drawing only so many citizens.</summary>
    public double Error => Math.Sqrt(ForecastVariance / Count);
}

/// <summary>
/// Section 4 of Gill and Monogan: citizens drawn by population, scattered within their units, given predictors from
/// the finest counts, and kriged. Each part of a pooled fit has citizens of its own.
/// </summary>
internal sealed class Citizens
{
    /// <summary>Citizens in a shard, and the draws that they take their opinions from in turn.</summary>
    private const int ShardCitizens = 4096, ShardDraws = 16;

    private readonly int parts;

    private Citizens(Residents residents, int parts, long seed)
    {
        (Residents, this.parts) = (residents, parts);
        SampledUnit[] units = residents.Citizens;
        RandomStream[] random = [.. units.Select((_, i) => new RandomStream(seed, Purpose.Citizens, i))];
        Places = Places.Of(
        [
            .. units.Select((unit, i) =>
                Jitter.Apply(unit.Place, unit.Radius, residents.OnSphere, (random[i].NextDouble(), random[i].NextDouble()))),
        ]);
        Predictors = residents.Draw(units, (citizen, _) => random[citizen].NextDouble());
        (Forecasts, Opinions) = (new double[units.Length], new double[units.Length]);
    }

    public Residents Residents { get; }

    public Places Places { get; }

    public Frame Predictors { get; }

    /// <summary>The posterior mean of x'β + ω.</summary>
    public double[] Forecasts { get; }

    /// <summary>A draw of x'β + ω + ε.</summary>
    public double[] Opinions { get; }

    /// <summary>The districts of each group of units.</summary>
    public Func<int, IEnumerable<int>> DistrictsOf { get; private init; } = _ => [];

    /// <summary>One for each district.</summary>
    public IReadOnlyList<CitizenTally> Tallies { get; private set; } = [];

    /// <param name="census">On the lead alone, as is the result.</param>
    public static Citizens? Run(Fit fit, int count, Census? census, PosteriorFields all, Engine engine)
    {
        Citizens? citizens = census is null
            ? null
            : new(census.Residents!, fit.Parts.Count, all.Plan.Seed) { DistrictsOf = census.DistrictsOf };
        Points? places = citizens is null ? null : fit.Stretch(citizens.Places.ToPoints());
        int[][] shards =
        [
            .. (places is null ? Enumerable.Range(0, count) : Geometry.SpatialOrder(places))
                .GroupBy(citizen => citizen % fit.Parts.Count).OrderBy(part => part.Key)
                .SelectMany(part => part.Chunk(ShardCitizens)),
        ];
        using IProgressTask progress = engine.Progress.Begin("Kriging citizens", shards.Length);
        engine.Work.Stream(
            new Stage("citizens", shards.Length)
            { Concurrency = engine.Device.ShardsInFlight, ItemFinished = () => progress.Advance(1) },
            shard => new Targets(PointGroups.Singly(places!.Select(shards[shard])), citizens!.Rows(shards[shard]))
                .ToBatch(citizens.PartOf(shards[shard][0]), shard),
            input => Krige(input, all),
            (shard, result) =>
            {
                foreach ((int citizen, double forecast, double opinion) in
                    shards[shard].Zip(result.Doubles(0), result.Doubles(1)))
                {
                    (citizens!.Forecasts[citizen], citizens.Opinions[citizen]) = (forecast, opinion);
                }
            });
        citizens?.Tallies = citizens.Tally(census!.Districts.Count);
        return citizens;
    }

    public int PartOf(int citizen) => citizen % parts;

    private static RecordBatch Krige(RecordBatch input, PosteriorFields all)
    {
        (Targets people, double[] extra) = Targets.FromBatch(input);
        (int part, int shard) = ((int)extra[0], (int)extra[1]);
        var random = new RandomStream(all.Plan.Seed, Purpose.Citizens, shard, step: 1);
        int[] own = all.DrawsOf(part);
        int[] chosen = [.. random.Permutation(own.Length).Take(ShardDraws).Select(i => own[i]).Order()];
        using PosteriorFields fields = all.Only(chosen, part);
        Matrix field = fields.Sum(people.Groups);
        double[] forecasts = new double[people.Count], opinions = new double[people.Count];
        for (int i = 0; i < people.Count; i++)
        {
            (double[] values, int draw) = (fields.Values(people.Rows.Row(i), field.Row(i), 1), i % chosen.Length);
            (forecasts[i], opinions[i]) = (values[0], values[1 + draw] + (Math.Sqrt(fields.Nuggets[draw]) * random.Normal()));
        }

        return Payload.Of(forecasts, opinions);
    }

    private Matrix Rows(int[] some) => new(some.Length, Residents.Design.ColumnNames.Count, Residents.Rows(
        Array.ConvertAll(some, i => Residents.Citizens[i]),
        new([.. Predictors.Columns.Select(column => Array.ConvertAll(some, i => column[i]))], some.Length),
        Places.Select(some)));

    private CitizenTally[] Tally(int districts)
    {
        ILookup<int, int> members = Enumerable.Range(0, Forecasts.Length)
            .SelectMany(i => DistrictsOf(Residents.Citizens[i].Group), (citizen, district) => (citizen, district))
            .ToLookup(each => each.district, each => each.citizen);
        return
        [
            .. Enumerable.Range(0, districts).Select(district =>
            {
                double[] forecasts = [.. members[district].Select(i => Forecasts[i])];
                return forecasts.Length < 2
                    ? new CitizenTally(forecasts.Length, forecasts.FirstOrDefault(double.NaN), double.NaN, double.NaN)
                    : new(
                        forecasts.Length, Samples.Mean(forecasts), Samples.Variance(forecasts),
                        Samples.Variance([.. members[district].Select(i => Opinions[i])]));
            }),
        ];
    }
}
