using Apache.Arrow;
using Krige.Hpc.Benchmarks.Runs;

namespace Krige.Hpc.Benchmarks.Reading;

/// <summary>An input that is past a limit. To measure another limit, add a case to <see cref="All"/>.</summary>
/// <param name="Message">Part of what the refusal must say.</param>
/// <param name="Prepare">Writes any files, and gives the words of the command, to which --out is added.</param>
internal sealed record OverLimit(string Name, string Message, Func<Bench, string[]> Prepare)
{
    private const string Growth = "times its size", Room = "a quarter of the job's memory";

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
        Survey("xlsx of 2 GB", Room, file =>
            TableFiles.Workbook(file, Times("<row><c><v>1</v></c></row>", 77_000_000))),
        Survey("xlsx with a cell in the far corner", Growth, file =>
            TableFiles.Workbook(file, ["<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>"])),
        Survey("Arrow of 800 MB of zeros", Growth, file => TableFiles.Arrow(file, [new double[100_000_000]])),
        Survey("Arrow of 2 billion nulls", Growth, file => TableFiles.Arrow(file, new NullArray(2_000_000_000))),
        Survey("Parquet of 800 MB of zeros", Growth, file => TableFiles.Parquet(file, [new double[100_000_000]])),
        Survey("A survey of 300 MB", Room, file =>
            TableFiles.Text(file, Times($"{new string('a', 49)},{new string('b', 49)}\n", 3_000_000))),
        new("GeoJSON nested a million deep", "64 deep", bench =>
        [
            "forecast", SmallFit(bench), "--population", bench["small.csv"], "--size", "x0",
            "--boundaries", Write(bench, file => TableFiles.Text(file, Times("[", 1_000_000))),
        ]),
        Study("A study nested 100,000 deep", "64", ["by = ", .. Times("[", 100_000)]),
        Study("A study of 100 MB", "the limit for a study", Times("# comment\n", 10_000_000)),
        new("A million levels", "over 100,000 levels", bench => Fit(
            Write(bench, file => TableFiles.Text(
                file, Enumerable.Range(0, 1_000_000).Select(i => $"{i % 5},{i},0,r{i}\n").Prepend("x0,x1,x2,id\n"))),
            "x0 ~ id")),
        Formula("A formula nested 900 deep", "over 50 deep", $"{new string('(', 900)}x1{new string(')', 900)}"),
        Formula("A formula of 20,000 names", "names and signs", $"{string.Concat(Times("x1+", 20_000))}x1"),
        Formula(
            "A formula of a billion terms", "over 2,000 terms",
            string.Join('*', Enumerable.Range(1, 30).Select(power => $"I(x1^{power})"))),
        Formula("2,500 coefficients", "over 2,000 coefficients", "factor(x1) * factor(x2)"),
        Formula("A billion draws", "to 10000000", "1", "--draws", "1000000000"),
        Formula("10 million draws", "needs about", "1", "--draws", "10000000"),
        new("A dense fit of 100,000 sites", "needs about", bench =>
        [
            .. Fit(Write(bench, file => TableFiles.Text(file, Uniform(100_000)))), "--solver", "dense",
        ]),
    ];

    /// <summary>A fit of small.csv, which has the columns x0, x1 and x2, and its places in the last two.</summary>
    private static string SmallFit(Bench bench)
    {
        if (!Directory.Exists(bench["small"]))
        {
            bench.Run([.. Fit(SmallSurvey(bench)), "--out", bench["small"]]);
        }

        return bench["small"];
    }

    private static string[] Fit(string survey, string formula = "x0 ~ 1") =>
        ["fit", survey, "--formula", formula, "--coords", "x1,x2"];

    private static string Write(Bench bench, Action<Stream> write)
    {
        using FileStream file = File.Create(bench["input"]);
        write(file);
        return bench["input"];
    }

    /// <param name="count">A multiple of 1,000.</param>
    private static IEnumerable<string> Times(string piece, int count) =>
        Enumerable.Repeat(string.Concat(Enumerable.Repeat(piece, 1000)), count / 1000);

    private static string SmallSurvey(Bench bench)
    {
        TableFiles.Text(File.Create(bench["small.csv"]), Uniform(50));
        return bench["small.csv"];
    }

    private static IEnumerable<string> Uniform(int rows)
    {
        var inputs = new Inputs();
        return TableFiles.Lines([inputs.Uniform(rows), inputs.Uniform(rows), inputs.Uniform(rows)]);
    }

    private static OverLimit Formula(string name, string message, string terms, params string[] options) =>
        new(name, message, bench => [.. Fit(SmallSurvey(bench), $"x0 ~ {terms}"), .. options]);

    private static OverLimit Survey(string name, string message, Action<Stream> write) =>
        new(name, message, bench => Fit(Write(bench, write)));

    private static OverLimit Study(string name, string message, IEnumerable<string> text) =>
        new(name, message, bench => ["run", Write(bench, file => TableFiles.Text(file, text))]);
}
