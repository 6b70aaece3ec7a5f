using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Array = System.Array;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// The posterior mean of the variance of opinion among a district's people: the nugget, plus the mean square of Xβ + ω
/// about the district's own value. That mean is over a stratified sample of units, and over one person from each of
/// them in each of a few draws, whose predictors are a Latin hypercube.
/// </summary>
/// <param name="Error">
/// The relative standard error of the simulation, as a root mean square over districts.
/// </param>
internal sealed record WithinVariance(double[] Variances, double Error)
{
    /// <summary>
    /// With the fewest strata, the fewest draws give a district some 400 people. A small job takes more draws, up to
    /// this many people in all.
    /// </summary>
    private const int FewestDraws = 32, MostDraws = 256, People = 200_000;

    private const int ShardUnits = 4096;

    /// <summary>
    /// The cells of the design rows that are made at once. Arrays of 85 kB or more wait for a full collection, and at
    /// national scale these would add a gigabyte to the peak.
    /// </summary>
    private const int PartCells = 10_000;

    /// <param name="residents">On the lead alone, as are <paramref name="draws"/> and the result.</param>
    /// <param name="draws">Those of the districts, one to a row.</param>
    public static WithinVariance? Run(
        Fit fit, Residents? residents, Matrix draws, PosteriorFields all, Engine engine)
    {
        int count = (int)engine.Work.Share(() => Payload.Of([[residents?.Strata.Count ?? 0]])).Doubles(0)[0];
        if (count == 0)
        {
            return null;
        }

        // Neighbours come together, which local kriging needs and the skipping of far sites likes.
        Points places = Places.Of([.. residents?.Strata.Select(each => each.Stratum.Unit.Place) ?? []]).ToPoints();
        int[][] shards = residents is null ? [] : [.. Geometry.SpatialOrder(places).Chunk(ShardUnits)];
        int[] chosen = Samples.Spaced(all.Plan.Draws, Math.Clamp(People / count, FewestDraws, MostDraws));
        using PosteriorFields fields = all.Only(chosen, part: null);
        var squares = new (double Mean, double Split)[count];
        int partUnits = Math.Max(1, PartCells / (chosen.Length * fit.Respondents.Design.Columns));
        int shardCount = (count + ShardUnits - 1) / ShardUnits;
        using IProgressTask progress = engine.Progress.Begin("Sampling people within districts", shardCount);
        engine.Work.Stream(
            new Stage("within districts", shardCount)
            { Concurrency = engine.Device.ShardsInFlight, ItemFinished = () => progress.Advance(1) },
            shard =>
            {
                int[][] parts = [.. shards[shard].Chunk(partUnits)];
                double[][] offsets =
                    engine.Select(parts.Length, i => Offsets(residents!, parts[i], draws, chosen, fields));
                return Payload.Of(
                [
                    [.. offsets.SelectMany(part => part)],
                    .. Targets.Arrays(PointGroups.Singly(fit.Stretch(places.Select(shards[shard])))),
                ]);
            },
            input => MeanSquares(input, fields),
            (shard, result) =>
            {
                foreach ((int stratum, double[] pair) in shards[shard].Zip(result.Doubles(0).Chunk(2)))
                {
                    squares[stratum] = (pair[0], pair[1]);
                }
            });
        return residents is null ? null : Combine(residents, squares, draws.Rows, all.MeanNugget);
    }

    /// <summary>For each stratum and draw, a person's x'β less the district's value.</summary>
    private static double[] Offsets(
        Residents residents, int[] strata, Matrix draws, int[] chosen, PosteriorFields fields)
    {
        int each = chosen.Length, inputs = residents.Layouts.Count;
        SampledUnit[] units = [.. strata.SelectMany(i => Enumerable.Repeat(residents.Strata[i].Stratum.Unit, each))];
        var quantiles = new Matrix(inputs, units.Length);
        foreach ((int k, int stratum) in strata.Index())
        {
            var random = new RandomStream(fields.Plan.Seed, Purpose.Residents, stratum);
            for (int input = 0; input < inputs; input++)
            {
                (int[] order, double shift) = (random.Permutation(each), random.NextDouble());
                for (int draw = 0; draw < each; draw++)
                {
                    quantiles[input, (k * each) + draw] = (order[draw] + shift) / each;
                }
            }
        }

        double[] rows = residents.Rows(
            units, residents.Draw(units, (person, input) => quantiles[input, person]),
            Places.Of(Array.ConvertAll(units, unit => unit.Place)));
        double[] offsets = new double[units.Length];
        for (int person = 0, width = rows.Length / units.Length; person < units.Length; person++)
        {
            offsets[person] = SmallAlgebra.Dot(rows.AsSpan(person * width, width), fields.CoefficientsOf(person % each))
                - draws[residents.Strata[strata[person / each]].District, chosen[person % each]];
        }

        return offsets;
    }

    /// <summary>For each stratum: the mean square, and half the gap between those of the even and odd draws.</summary>
    private static RecordBatch MeanSquares(RecordBatch input, PosteriorFields fields)
    {
        Matrix field = fields.Sum(Targets.GroupsFrom(input, 1));
        var (offsets, squares) =
            (new Matrix(field.Rows, field.Columns - 1, input.Doubles(0)), new Matrix(field.Rows, 2));
        int draws = offsets.Columns;
        for (int unit = 0; unit < field.Rows; unit++)
        {
            for (int draw = 0; draw < draws; draw++)
            {
                double gap = offsets[unit, draw] + field[unit, 1 + draw], square = gap * gap / draws;
                squares[unit, 0] += square;
                squares[unit, 1] += draw % 2 == 1 ? -square : draw < draws - 1 ? square : 0;
            }
        }

        return Payload.Of(squares.Values);
    }

    /// <summary>
    /// The error of drawing people comes from the two halves of the draws. That of drawing units comes from the
    /// differences between successive strata, and errs high.
    /// </summary>
    private static WithinVariance Combine(
        Residents residents, (double Mean, double Split)[] squares, int districts, double nugget)
    {
        double[] variances = [.. Enumerable.Repeat(double.NaN, districts)];
        var errors = new List<double>();
        foreach (var district in residents.Strata.Zip(squares)
            .GroupBy(each => each.First.District, each => (each.First.Stratum, each.Second.Mean, each.Second.Split)))
        {
            double people = district.Sum(each => each.Stratum.People);
            double Share(Stratum stratum) => stratum.People / people;
            double Unseen(Stratum stratum) => 1 - (stratum.Unit.Size / stratum.People);
            double variance = variances[district.Key] = nugget + district.Sum(each => Share(each.Stratum) * each.Mean);
            double ofPeople = Math.Pow(district.Sum(each => Share(each.Stratum) * each.Split), 2);
            double ofUnits = district.Zip(
                district.Skip(1),
                (a, b) => Unseen(b.Stratum) * Math.Pow(Share(b.Stratum) * (a.Mean - b.Mean), 2) / 2).Sum();
            errors.Add(variance > 0 ? (ofPeople + ofUnits) / (variance * variance) : 0);
        }

        return new(variances, Math.Sqrt(errors.Average()));
    }
}
