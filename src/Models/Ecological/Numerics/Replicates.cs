using Krige.Hpc.Cluster;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Independent repeats that each give a row of numbers, as items of the work map.</summary>
internal static class Replicates
{
    /// <param name="name">Of the stage, and of its progress.</param>
    /// <param name="each">The repeats in an item.</param>
    /// <param name="rows">From the numbers of an item's repeats to their rows, which have one length.</param>
    public static double[][] Run(Engine engine, string name, int count, int each, Func<int[], double[][]> rows)
    {
        int[][] items = [.. Enumerable.Range(0, count).Chunk(each)];
        using IProgressTask progress = engine.Progress.Begin(name, items.Length);
        var stage = new Stage(name, items.Length)
        {
            Concurrency = engine.Threads,
            ItemFinished = () => progress.Advance(1),
        };
        return
        [
            .. engine.Work.Map(stage, item =>
                {
                    double[][] made = rows(items[item.Index]);
                    double[] flat = new double[made.Length * made[0].Length];
                    for (int row = 0; row < made.Length; row++)
                    {
                        made[row].CopyTo(flat, row * made[0].Length);
                    }

                    return Payload.Of(flat);
                })
                .Select(batch => batch.Doubles(0))
                .SelectMany((flat, item) => Rows(flat, flat.Length / items[item].Length)),
        ];
    }

    public static double[][] Run(Engine engine, string name, int count, Func<int, double[]> row) =>
        Run(engine, name, count, 1, repeats => [row(repeats[0])]);

    /// <summary>Cuts rows that are end to end.</summary>
    public static IEnumerable<double[]> Rows(double[] flat, int width) =>
        Enumerable.Range(0, flat.Length / width).Select(row => flat[(row * width)..((row + 1) * width)]);

    public static double[] Column(this double[][] rows, int column) => Array.ConvertAll(rows, row => row[column]);
}
