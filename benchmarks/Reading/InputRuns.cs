using System.Diagnostics;
using Krige.Hpc.Benchmarks.Runs;
using Krige.Hpc.Data;

namespace Krige.Hpc.Benchmarks.Reading;

/// <summary>How soon an input past a limit is refused, and how the time to read a table grows with its rows.</summary>
internal static class InputRuns
{
    private const int Rows = 30_000, Columns = 6, Repeats = 5;

    private static readonly (string Name, Action<Stream, double[][]> Write)[] Formats =
    [
        ("CSV", (file, columns) => TableFiles.Text(file, TableFiles.Lines(columns))),
        ("CSV with decimal commas", (file, columns) =>
            TableFiles.Text(file, TableFiles.Lines(columns, ';').Select(line => line.Replace('.', ',')))),
        ("gzip", (file, columns) => TableFiles.Gzip(file, TableFiles.Lines(columns))),
        ("zip", (file, columns) => TableFiles.Zip(file, ("a.csv", TableFiles.Lines(columns)))),
        ("xlsx", TableFiles.Workbook), ("Stata", TableFiles.Stata), ("Arrow", TableFiles.Arrow),
        ("Parquet", TableFiles.Parquet),
    ];

    /// <param name="names">Picks among limits and rows; empty for both.</param>
    public static void Run(string krige, Bench bench, string[] names)
    {
        if (names is [] || names.Contains("limits"))
        {
            foreach (OverLimit each in OverLimit.All)
            {
                Refuse(krige, bench, each);
            }
        }

        foreach ((string name, var write) in names is [] || names.Contains("rows") ? Formats : [])
        {
            Grow(bench, name, write);
        }
    }

    private static void Refuse(string krige, Bench bench, OverLimit input)
    {
        string[] words = [krige, .. input.Prepare(bench), "--out", bench["refused"]];

        // On a virtual machine, the first use of a page of memory can cost more than all the work done in it.
        (int status, string said, double[] cost) =
            Enumerable.Range(0, 2).Select(_ => Capped(bench, words)).MinBy(run => run.Cost[2]);
        Bench.Row(
            input.Name,
            status == 2 && said.Contains(input.Message, StringComparison.Ordinal)
                ? $"refused in {cost[0] + cost[1]:F2} CPU s ({cost[2]:F2} s), {cost[3] / (1 << 20):F2} GiB"
                : $"**not refused as it should be**: status {status}, {said.ReplaceLineEndings(" ")}",
            "2 s, 1 GiB");
    }

    /// <summary>The cost is user, system and elapsed seconds, and the peak memory in KiB.</summary>
    private static (int Status, string Said, double[] Cost) Capped(Bench bench, string[] words)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-q", "-f", "%U %S %e %M", "-o", bench["time"], .. words])
        {
            RedirectStandardError = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = $"{1 << 30:X}" },
        };
        using Process process = Process.Start(start)!;
        string said = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, said, [.. File.ReadAllText(bench["time"]).Split(' ').Select(double.Parse)]);
    }

    private static void Grow(Bench bench, string name, Action<Stream, double[][]> write)
    {
        string[] paths = [.. new[] { Rows, 10 * Rows }.Select(rows =>
        {
            var inputs = new Inputs();
            using FileStream file = File.Create(bench[$"{rows}"]);
            write(file, [.. Enumerable.Range(0, Columns).Select(_ => Array.ConvertAll(inputs.Uniform(rows), Round))]);
            return file.Name;
        })];
        (string, Action<string>)[] ways = [("held", Hold), ("streamed", Stream)];
        foreach ((string how, Action<string> read) in ways)
        {
            // In turns, so that both meet the same compiled code and the same load on the machine.
            double[][] times =
                [.. Enumerable.Range(0, Repeats).Select(_ => Array.ConvertAll(paths, path => Cpu(read, path)))];
            (double few, double many) = (times.Min(pair => pair[0]), times.Min(pair => pair[1]));
            Bench.Row(
                $"{name}, {how}: {10 * Rows:N0} rows against {Rows:N0}",
                $"{many / few:F1} times: {many:G3} and {few:G3} CPU s", "12 times");
        }

        static double Round(double value) => Math.Round(100 * value, 4);
    }

    private static double Cpu(Action<string> read, string path)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        read(path);
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    private static void Hold(string path) => ReadNumbers(TextTable.Read(path).Batch);

    private static void Stream(string path)
    {
        using TableReader reader = TableReader.Open(path);
        foreach (TableBatch batch in reader.Batches(default))
        {
            ReadNumbers(batch);
        }
    }

    private static void ReadNumbers(TableBatch batch)
    {
        double[] values = new double[batch.Count];
        for (int column = 0; column < Columns; column++)
        {
            batch.ReadNumbers(column, values);
        }
    }
}
