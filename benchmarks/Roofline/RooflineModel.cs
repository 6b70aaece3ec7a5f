namespace Krige.Hpc.Benchmarks.Roofline;

/// <summary>
/// The ceiling on each GPU kernel's rate, from counted work and nominal hardware. Nothing is run or timed.
/// </summary>
internal static class RooflineModel
{
    /// <summary>The national study: its sites, a bootstrap subsample, the design's columns, and the draws.</summary>
    private const int Sites = 14_600, Subsample = 1100, Vectors = 39, Draws = 1000;

    /// <summary>A full shard of a forecast, and the fewest waves in a field.</summary>
    private const int Units = 8192, Groups = 64, Waves = 64;

    /// <summary>A survey too large for the dense solver, and a rank of the low-rank one.</summary>
    private const int ManySites = 100_000, Rank = 1000;

    /// <summary>The assumed gap between two launches of which the second needs the first.</summary>
    private const double LaunchSeconds = 4e-6;

    private static readonly Gpu[] Gpus = [new("A100", 108, 32, 1.41e9, 2.04e12), new("H100", 132, 64, 1.98e9, 3.35e12)];

    private static readonly (string Name, Action<LaunchCounter> Count)[] Operations =
    [
        ($"Factor {Sites:N0} sites", counter => counter.Factor(1, Sites, Vectors)),
        ($"Factor {Subsample:N0} sites", counter => counter.Factor(1, Subsample, Vectors)),
        ($"Factor 25 × {Subsample:N0} sites", counter => counter.Factor(25, Subsample, Vectors)),
        ($"Solve for {Draws / 4} draws", counter => counter.Solve(Sites, Draws / 4)),
        ("Explained variance", counter => counter.Explained(Sites, Units, Groups)),
        ($"Weights, {Draws / 2} draws", counter => counter.Weights(Sites, Units, Groups, Draws / 2)),
        ("Weights, 4 draws", counter => counter.ThinWeights(Sites, Units, Groups)),
        ($"Fields, {Draws:N0} draws", counter => counter.Fields(Units, Groups, Waves, Draws)),
        ($"Vecchia, {ManySites:N0} sites, 31 neighbours", counter => counter.Vecchia(ManySites, 31, Vectors)),
        ($"Vecchia, {ManySites:N0} sites, 127 neighbours", counter => counter.Vecchia(ManySites, 127, Vectors)),
        ($"Product, {Rank:N0} × {Sites:N0} × {Rank:N0}", counter => counter.Product(Rank, Rank, Sites)),
        ($"Local sums, {Sites:N0} sites, 16 vectors", counter => counter.LocalSums(Sites, 16)),
        ($"Pairs of {Sites:N0} sites, 13 bins", counter => counter.BinPairs(Sites, 13)),
    ];

    public static void Write(TextWriter writer)
    {
        writer.WriteLine("This is a model, not a measurement. Ceilings are in TFLOP/s, each with what sets it.\n");
        foreach (Gpu gpu in Gpus)
        {
            writer.WriteLine(
                $"- {gpu.Name}: {gpu.Multiprocessors} multiprocessors of {gpu.Units} FP64 units at {gpu.Hertz / 1e9} " +
                $"GHz ({gpu.PeakFlops / 1e12:F1} TFLOP/s), and {gpu.BytesPerSecond / 1e12} TB/s.");
        }

        writer.WriteLine(
            $"\n| Operation | Kernel | Launches | GFLOP | MB | {string.Join(" | ", Gpus.Select(gpu => gpu.Name))} |");
        writer.WriteLine($"|---|---|--:|--:|--:|{string.Concat(Gpus.Select(_ => "---|"))}");
        foreach ((string name, Action<LaunchCounter> count) in Operations)
        {
            var counter = new LaunchCounter();
            count(counter);
            writer.WriteLine(Row($"**{name}**", "all", [.. counter.Launches]));
            foreach (IGrouping<string, LaunchWork> kernel in counter.Launches.GroupBy(launch => launch.Kernel))
            {
                writer.WriteLine(Row("", $"`{kernel.Key}`", [.. kernel]));
            }
        }
    }

    private static string Row(string operation, string kernel, LaunchWork[] launches)
    {
        double flops = 2 * launches.Sum(launch => launch.Instructions);
        IEnumerable<string> ceilings = Gpus.Select(gpu =>
        {
            (string Limit, double Seconds)[] costs =
                [.. launches.Select(gpu.Cost), ("launches", launches.Length * LaunchSeconds)];
            string limit = costs.GroupBy(cost => cost.Limit).MaxBy(same => same.Sum(cost => cost.Seconds))!.Key;
            return $"{Short(flops / costs.Sum(cost => cost.Seconds) / 1e12)} {limit}";
        });
        double bytes = sizeof(double) * launches.Sum(launch => launch.Doubles);
        return $"| {operation} | {kernel} | {launches.Length:N0} | {Short(flops / 1e9)} | {Short(bytes / 1e6)} | " +
            $"{string.Join(" | ", ceilings)} |";
    }

    /// <summary>At least two significant digits.</summary>
    private static string Short(double value) =>
        value.ToString($"N{Math.Max(0, 1 - (int)Math.Floor(Math.Log10(value)))}");

    /// <param name="Units">FP64 units in a multiprocessor. The kernels do not use tensor cores.</param>
    private sealed record Gpu(string Name, int Multiprocessors, int Units, double Hertz, double BytesPerSecond)
    {
        public double PeakFlops => 2 * Multiprocessors * Units * Hertz;

        /// <summary>
        /// The larger of a launch's two costs. A group keeps to one multiprocessor, so few groups idle the rest.
        /// </summary>
        public (string Limit, double Seconds) Cost(LaunchWork launch)
        {
            double rounds = Math.Ceiling(launch.Groups / Multiprocessors);
            double arithmetic = rounds * launch.Instructions / launch.Groups / (Units * Hertz);
            double memory = sizeof(double) * launch.Doubles / BytesPerSecond;
            return memory > arithmetic
                ? ("memory", memory)
                : (launch.Groups < Multiprocessors ? "few groups" : "arithmetic", arithmetic);
        }
    }
}
