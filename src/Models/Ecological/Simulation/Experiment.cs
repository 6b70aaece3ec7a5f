using Krige.Hpc.Cluster;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Correlation = MathNet.Numerics.Statistics.Correlation;

namespace Krige.Hpc.Models.Ecological;

/// <summary>What the methods made of one simulated city.</summary>
/// <param name="Truth">Each group's overall rate in this city, with its spatial effects.</param>
/// <param name="Estimates">By method and group.</param>
/// <param name="Surface">
/// For each unit of the first few cities: east, north, the true term and the recovered one.
/// </param>
internal sealed record Trial(
    double Bandwidth, int Passes, double RSquared, double[] Truth, Estimate[][] Estimates, double[][] Surface);

/// <summary>A cell of Table 1.</summary>
/// <param name="Near">The share of estimates within 0.05 of the design's rate.</param>
/// <param name="Coverage">The share of intervals that hold their city's true rate.</param>
internal sealed record TableCell(
    string Method, int Group, double[] Estimates, double Mean, double Sd, double Near, double Coverage);

/// <summary>The Monte Carlo experiment of section 6. Each city is a work item.</summary>
internal static class Experiment
{
    /// <summary>The cities whose surfaces are kept, as in Figure 3.</summary>
    private const int Pictured = 4;

    public static IReadOnlyList<string> Compared { get; } =
        [Methods.King, Methods.Goodman, Methods.GwKing, Methods.GwGoodman];

    /// <summary>The means of β_b and β_w.</summary>
    public static IReadOnlyList<double> Design { get; } = [0.4, 0.6];

    /// <summary>Equation 15, and its spatial term.</summary>
    public static (Units Units, double[] Term) City(int count, long seed, int index)
    {
        var random = new RandomStream(seed, Purpose.EcologicalSimulation, index);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];
        double[] east = Each(_ => (10 * random.NextDouble()) - 5), north = Each(_ => (10 * random.NextDouble()) - 5);
        double[] term = Each(u => ((Math.Sin(east[u]) + Math.Cos(north[u])) / 10) + 0.015);
        double[] x = Each(_ => 0.6 + (0.04 * random.Normal()));
        double[][] rates = [.. Design.Select(mean => Each(u => mean + (0.02 * random.Normal()) + term[u]))];
        double[] t = Each(u => (x[u] * rates[0][u]) + ((1 - x[u]) * rates[1][u]));
        var places = new Points(east, north, new double[count]);
        return (new($"simulation {index + 1}", x, t, Each(_ => 1), places) { Truth = rates }, term);
    }

    public static Trial[] Run(int cities, int units, EcologicalOptions options, Engine engine)
    {
        using IProgressTask progress = engine.Progress.Begin("Simulating", cities);
        var stage = new Stage("simulations", cities)
        {
            Concurrency = engine.Threads,
            Divisible = true,
            ItemFinished = () => progress.Advance(1),
        };
        Engine inner = engine with { Progress = NoProgress.Instance, Threads = 1 };
        var batches = engine.Work.Map(
            stage, item => Payload.Of(Try(units, item.Index, options, inner with { Work = item.Inner })));
        return
        [
            .. batches.Select(batch => new Trial(
                batch.Doubles(0)[0], (int)batch.Doubles(0)[1], batch.Doubles(0)[2], batch.Doubles(1),
                [.. batch.Doubles(2).Chunk(5).Select(e => new Estimate(e[0], e[1], e[2], e[3], e[4])).Chunk(2)],
                [.. batch.Doubles(3).Chunk(4)])),
        ];
    }

    public static TableCell[] Table(Trial[] trials) =>
    [
        .. Compared.SelectMany((method, m) => Design.Select((design, g) =>
        {
            double[] values = [.. trials.Select(trial => trial.Estimates[m][g].Mean)];
            return new TableCell(
                method, g, values, Samples.Mean(values), Math.Sqrt(Samples.Variance(values)),
                values.Average(value => Math.Abs(value - design) <= 0.05 ? 1.0 : 0),
                trials.Average(trial => trial.Estimates[m][g].Excludes(trial.Truth[g]) ? 0.0 : 1));
        })),
    ];

    private static double[][] Try(int count, int index, EcologicalOptions options, Engine engine)
    {
        (Units units, double[] term) = City(count, options.Sampling.Seed, index);
        long seed = new RandomStream(options.Sampling.Seed, Purpose.EcologicalSimulation, index, 1).Next(int.MaxValue);
        var inference = Inference.Run(
            units, options with { Methods = Compared, Tests = null, Sampling = options.Sampling with { Seed = seed } },
            engine);
        (double[] recovered, Points places) = (inference.SecondStage!.Term, units.Places!);
        return
        [
            [inference.Bandwidth!.Value, inference.SecondStage.Passes,
                Math.Pow(Correlation.Pearson(term, recovered), 2)],
            [.. units.Truth!.Select((rates, group) => units.Overall(group, unit => rates[unit]))],
            [.. inference.Results.SelectMany(r => r.Overall)
                .SelectMany(e => new[] { e.Mean, e.Median, e.Sd, e.Lower, e.Upper })],
            index < Pictured ? [.. term.SelectMany((s, u) => new[] { places.X[u], places.Y[u], s, recovered[u] })] : [],
        ];
    }
}
