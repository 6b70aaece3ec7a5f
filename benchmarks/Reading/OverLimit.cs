using Apache.Arrow;
using Krige.Hpc.Benchmarks.Runs;

namespace Krige.Hpc.Benchmarks.Reading;

/// <summary>An input that is past a limit. To measure another limit, add a case to <see cref="All"/>.</summary>
/// <param name="Message">Part of what the refusal must say.</param>
/// <param name="Prepare">Writes any files, and gives the words of the command, to which --out is added.</param>
internal sealed record OverLimit(string Name, string Message, Func<Bench, string[]> Prepare)
{
    private const string Growth = "times its size";

    public static IReadOnlyList<OverLimit> All { get; } =
    [
        Survey("5 million columns", "200,000 columns", file => TableFiles.Text(file, Times("x,", 5_000_000))),
        Survey("A text cell of 100 MB", "does not end", file =>
            TableFiles.Text(file, ["x\n", .. Times("a", 100_000_000)])),
        Survey("An Arrow cell of 20 MB", "16,777,216 characters", file =>
            TableFiles.Arrow(file, new StringArray.Builder().Append(new string('a', 20_000_000)).Build())),
        Survey("gzip of 2 GB of rows", Growth, file => TableFiles.Gzip(file, Times("1,2\n", 500_000_000))),
        Survey("gzip of 2 GB of empty lines", Growth, file => TableFiles.Gzip(file, Times("\n", 2_000_000_000))),
        Survey("zip of 2 GB", Growth, file => TableFiles.Zip(file, ("a.csv", Times("1,2\n", 500_000_000)))),
        Survey("xlsx of 2 GB", Growth, file =>
            TableFiles.Workbook(file, Times("<row><c><v>1</v></c></row>", 77_000_000))),
        Survey("xlsx with a cell in the far corner", Growth, file =>
            TableFiles.Workbook(file, ["<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>"])),
        Survey("Arrow of 800 MB of zeros", Growth, file => TableFiles.Arrow(file, [new double[100_000_000]])),
        Survey("Arrow of 2 billion nulls", Growth, file => TableFiles.Arrow(file, new NullArray(2_000_000_000))),
        Survey("Parquet of 800 MB of zeros", Growth, file => TableFiles.Parquet(file, [new double[100_000_000]])),
        Survey("A survey of 300 MB", "a quarter of the job's memory", file =>
            TableFiles.Text(file, Times($"{new string('a', 49)},{new string('b', 49)}\n", 3_000_000))),
        new("GeoJSON nested a million deep", "64 deep", bench =>
        [
            "forecast", SmallFit(bench), "--population", bench["small.csv"], "--size", "x0",
            "--boundaries", Write(bench, file => TableFiles.Text(file, Times("[", 1_000_000))),
        ]),
        Study("A study nested 100,000 deep", "64", ["by = ", .. Times("[", 100_000)]),
        Study("A study of 100 MB", "the limit for a study", Times("# comment\n", 10_000_000)),
    ];

    /// <summary>A fit of small.csv, which has the columns x0, x1 and x2, and its places in the last two.</summary>
    public static string SmallFit(Bench bench)
    {
        if (!Directory.Exists(bench["small"]))
        {
            var inputs = new Inputs();
            TableFiles.Text(
                File.Create(bench["small.csv"]),
                TableFiles.Lines([inputs.Uniform(50), inputs.Uniform(50), inputs.Uniform(50)]));
            bench.Run([.. Fit(bench["small.csv"]), "--out", bench["small"]]);
        }

        return bench["small"];
    }

    public static string[] Fit(string survey, string formula = "x0 ~ 1") =>
        ["fit", survey, "--formula", formula, "--coords", "x1,x2"];

    public static string Write(Bench bench, Action<Stream> write)
    {
        using FileStream file = File.Create(bench["input"]);
        write(file);
        return bench["input"];
    }

    /// <param name="count">A multiple of 1,000.</param>
    public static IEnumerable<string> Times(string piece, int count) =>
        Enumerable.Repeat(string.Concat(Enumerable.Repeat(piece, 1000)), count / 1000);

    private static OverLimit Survey(string name, string message, Action<Stream> write) =>
        new(name, message, bench => Fit(Write(bench, write)));

    private static OverLimit Study(string name, string message, IEnumerable<string> text) =>
        new(name, message, bench => ["run", Write(bench, file => TableFiles.Text(file, text))]);
}
