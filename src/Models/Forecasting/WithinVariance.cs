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
/// <param name="Error">The relative standard error from sampling units and people, as a mean square over districts.</param>
internal sealed record WithinVariance(double[] Variances, double Error)
{
    /// <summary>With the fewest strata this gives some 400 people, and an error of a twentieth of the mean square.</summary>
    private const int Draws = 32;

    /// <summary>Units in a shard, and in the part of one whose people's design rows stay in a core's cache.</summary>
    private const int ShardUnits = 4096, PartUnits = 32;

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
        int[] chosen = Samples.Spaced(all.Plan.Draws, Draws);
        using PosteriorFields fields = all.Only(chosen, part: null);
        double[] squares = new double[count];
        int shardCount = (count + ShardUnits - 1) / ShardUnits;
        using IProgressTask progress = engine.Progress.Begin("Sampling people within districts", shardCount);
        engine.Work.Stream(
            new Stage("within districts", shardCount)
            { Concurrency = engine.Device.ShardsInFlight, ItemFinished = () => progress.Advance(1) },
            shard =>
            {
                int[][] parts = [.. shards[shard].Chunk(PartUnits)];
                double[][] offsets = engine.Select(parts.Length, i => Offsets(residents!, parts[i], draws, chosen, fields));
                return Payload.Of(
                [
                    [.. offsets.SelectMany(part => part)],
                    .. Targets.Arrays(PointGroups.Singly(fit.Stretch(places.Select(shards[shard])))),
                ]);
            },
            input => MeanSquares(input, fields),
            (shard, result) =>
            {
                foreach ((int stratum, double square) in shards[shard].Zip(result.Doubles(0)))
                {
                    squares[stratum] = square;
                }
            });
        return residents is null ? null : Combine(residents, squares, draws.Rows, all.MeanNugget);
    }

    /// <summary>For each stratum and draw, a person's x'β less the district's value.</summary>
    private static double[] Offsets(Residents residents, int[] strata, Matrix draws, int[] chosen, PosteriorFields fields)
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

    private static RecordBatch MeanSquares(RecordBatch input, PosteriorFields fields)
    {
        Matrix field = fields.Sum(Targets.GroupsFrom(input, 1));
        var gaps = new Matrix(field.Rows, field.Columns - 1, input.Doubles(0));
        double[] squares = new double[gaps.Rows];
        for (int unit = 0; unit < squares.Length; unit++)
        {
            SmallAlgebra.AddScaled(gaps.Row(unit), 1, field.Row(unit)[1..]);
            squares[unit] = SmallAlgebra.Dot(gaps.Row(unit), gaps.Row(unit)) / gaps.Columns;
        }

        return Payload.Of([squares]);
    }

    /// <summary>The error comes from the differences between successive strata, so it errs high.</summary>
    private static WithinVariance Combine(Residents residents, double[] squares, int districts, double nugget)
    {
        double[] variances = [.. Enumerable.Repeat(double.NaN, districts)];
        var errors = new List<double>();
        foreach (var district in residents.Strata.Zip(squares)
            .GroupBy(each => each.First.District, each => (each.First.Stratum.People, Square: each.Second)))
        {
            double people = district.Sum(stratum => stratum.People);
            double variance = variances[district.Key] = nugget + district.Sum(s => s.People / people * s.Square);
            errors.Add(variance > 0
                ? district.Zip(district.Skip(1), (a, b) =>
                    a.People / people * b.People / people * Math.Pow((a.Square - b.Square) / variance, 2) / 2).Sum()
                : 0);
        }

        return new(variances, Math.Sqrt(errors.Average()));
    }
}
