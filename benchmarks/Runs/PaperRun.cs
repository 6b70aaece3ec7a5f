using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>The paper's whole design from one study file, beside a fit of all the data at its ZIP points.</summary>
internal static class PaperRun
{
    private const string Study = "studies/gill-monogan.toml";

    public static void Run(Bench bench, NationalStudy national)
    {
        Launch paper = bench.Run("run", Study, "--out", bench["paper"]);
        Launch fit = bench.Run(national.Fit(bench["fit"])),
        forecast = bench.Run(national.Forecast(bench["fit"], bench["whole"]));
        Settings keys = StudyFile.Read(Study);
        bench.Run(
        [
            "validate", bench["whole"], "--out", bench["whole"], "--measures", keys.Required(OutsideStep.Measures),
            .. keys.All(OutsideStep.Against).SelectMany(file => (string[])["--against", file]),
        ]);
        Bench.Row("The paper's design", Bench.Cost(paper));
        Bench.Row("The whole survey: `fit`; `forecast`", $"{Bench.Cost(fit)}; {Bench.Cost(forecast)}");

        IEnumerable<(string Name, double Value)> Correlations(string folder) =>
            TextTable.Read(bench[$"{folder}/outside_measures.csv"]) is var table
                ? Bench.Numbers(table, "correlation").Index().Where(row => Bench.Texts(table, "party")[row.Index] == "")
                    .Select(
                        row => ($"{Bench.Texts(table, "level")[row.Index]} {Bench.Texts(table, "measure")[row.Index]}",
                            row.Item))
                : [];
        foreach (var (citizens, pool, whole) in Correlations("paper/citizens")
            .Zip(Correlations("paper"), Correlations("whole")))
        {
            Bench.Row(
                $"{whole.Name}: citizens, their limit, the whole survey",
                $"{citizens.Value:F3}, {pool.Value:F3}, {whole.Value:F3}");
        }

        TextTable tallies = TextTable.Read(bench["paper/citizen_districts.csv"]);
        double[] counts = Bench.Numbers(tallies, "citizens");
        double[] gaps =
        [
            .. Bench.Numbers(tallies, "mean")
            .Zip(Bench.Numbers(TextTable.Read(bench["paper/districts.csv"]), "mean"), Bench.Numbers(tallies, "se"))
                .Where((_, district) => counts[district] >= 30).Select(each => (each.First - each.Second) / each.Third),
        ];
        Bench.Row(
            $"Citizens against the forecast, in standard errors, in {gaps.Length:N0} districts with 30 or more",
            $"{Math.Sqrt(gaps.Average(gap => gap * gap)):F3} rms; " +
            $"{gaps.Count(gap => Math.Abs(gap) < 1.96) * 100.0 / gaps.Length:F1}% within 1.96",
            "1; 95%");
    }
}
