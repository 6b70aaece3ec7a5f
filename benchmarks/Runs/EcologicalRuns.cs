using Krige.Hpc.Data;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Random;
using static Krige.Hpc.Benchmarks.Runs.Bench;

namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>The studies of ecological inference that are too long for tests.</summary>
internal sealed class EcologicalRuns(Bench bench, NationalStudy data)
{
    /// <param name="names">Among georgia, louisiana, experiment and coverage. Empty for all of them.</param>
    public static void Run(Bench bench, NationalStudy data, string[] names)
    {
        var runs = new EcologicalRuns(bench, data);
        var all = new OrderedDictionary<string, Action>
        {
            ["georgia"] = () => runs.State("georgia_counties", "", ""),
            ["louisiana"] = () => runs.State("louisiana_precincts", "10 s", "120 s"),
            ["experiment"] = runs.Experiment,
            ["coverage"] = runs.Coverage,
        };
        Action[] chosen = [.. names is [] ? all.Values : names.Select(name => all[name])];
        Console.WriteLine("| What | Measured | Target |\n|---|---|---|");
        Array.ForEach(chosen, run => run());
    }

    private void State(string name, string quickTarget, string logitTarget)
    {
        void Fit(string what, string target, params string[] options)
        {
            Row($"{name}: {what}", Cost(bench.Run(
            [
                "ecological", data.Reference($"ecological/{name}.csv"), "--coords", "east_km,north_km", "--group", "X",
                "--outcome", "T", "--size", "N", "--truth", "n_group_outcome", "--out", bench[name], .. options,
            ])), target);
            TextTable scores = Read(name, "scores.csv"), parameters = Read(name, "parameters.csv");
            foreach ((int row, string method) in Texts(scores, "method").Index().Where(each => each.Index % 2 == 0))
            {
                string Both(string column, string format) =>
                    string.Join(", ", Numbers(scores, column)[row..(row + 2)].Select(value => value.ToString(format)));
                Row(
                    $"`{method}`, b and w",
                    $"error {Both("error", "F3")}; by unit {Both("unit_rmse", "F3")}; weighted " +
                    $"{Both("unit_weighted_rmse", "F3")}; covered {Both("unit_coverage", "0%")}");
            }

            Row("The worst R-hat and bulk ESS", Diagnostics([parameters]));
        }

        Fit("six methods, with the bandwidth search and the tests", quickTarget,
            "--methods", "bounds,goodman,goodman-weighted,gw-goodman,king,gw-king");
        Fit("`spatial-logit`", logitTarget, "--methods", "spatial-logit", "--no-tests");
    }

    private void Experiment()
    {
        Row("500 cities of 100 units", Cost(bench.Run("ecological-experiment", "--out", bench["experiment"])));
        TextTable table = Read("experiment", "table.csv");
        foreach ((int row, (string method, string group)) in Texts(table, "method").Zip(Texts(table, "group")).Index())
        {
            double Cell(string column) => Numbers(table, column)[row];
            Row(
                $"`{method}`, {group}",
                $"mean {Cell("mean"):F4}, sd {Cell("sd"):F4}, {Cell("near"):0.0%} within 0.05, " +
                $"{Cell("coverage"):0.0%} covered",
                (method, group) switch
                {
                    ("gw-goodman", "b") => "0.4 ± 0.015, sd 0.04; the paper has 89%",
                    ("gw-king", "b") => "0.4 ± 0.015, sd 0.045; the paper has 90%",
                    _ => "",
                });
        }

        double[] fits = Numbers(Read("experiment", "recovery.csv"), "r_squared");
        Row("r² of the spatial term", $"mean {fits.Average():F3}, least {fits.Min():F3}", "the paper's are above 0.9");
    }

    private void Coverage()
    {
        foreach ((int sets, int units, bool byGroup) in new[] { (20, 200, false), (2, 1500, false), (10, 200, true) })
        {
            (TextTable Scores, TextTable Parameters)[] fits =
            [
                .. Enumerable.Range(1, sets).Select(seed =>
                {
                    Simulate(bench["units.csv"], units, byGroup, new Random(seed));
                    bench.Run(
                        "ecological", bench["units.csv"], "--coords", "e,n", "--group", "X", "--outcome", "T", "--size",
                        "N", "--truth", "b,w", "--methods", "spatial-logit", "--no-tests", "--out", bench["coverage"]);
                    return (Read("coverage", "scores.csv"), Read("coverage", "parameters.csv"));
                }),
            ];
            double Mean(string column) => fits.Average(fit => Numbers(fit.Scores, column).Average());
            Row(
                $"`spatial-logit`, {sets} sets of {units:N0} units, " +
                $"{(byGroup ? "each group voting at its own rate" : "from its model")}",
                $"90% intervals cover {Mean("unit_coverage"):0.0%}; rms error {Mean("unit_rmse"):F3}; worst R-hat " +
                "and ESS " +
                Diagnostics([.. fits.Select(fit => fit.Parameters)]),
                byGroup ? "" : "85% to 95%");
        }
    }

    private static string Diagnostics(TextTable[] tables)
    {
        IEnumerable<double> All(string column) => tables.SelectMany(t => Numbers(t, column)).Where(double.IsFinite);
        return $"{All("rhat").Max():F3}, {All("ess_bulk").Min():F0}";
    }

    /// <summary>Exact fields, from a dense factorization that shares no code with the engine.</summary>
    /// <param name="byGroup">Whether T mixes the two rates, as in life, and not their logits, as in the model.</param>
    private static void Simulate(string path, int units, bool byGroup, Random random)
    {
        (double[] east, double[] north) = (random.NextDoubles(units), random.NextDoubles(units));
        Vector<double> Field(double sd, double range) => sd
            * (CreateMatrix.Dense(
                units, units, (i, j) => Math.Exp(-double.Hypot(east[i] - east[j], north[i] - north[j]) / range))
                .Cholesky().Factor * CreateVector.Dense(units, _ => Normal.Sample(random, 0, 1)));
        (Vector<double> b, Vector<double> w) = (0.8 + Field(0.5, 0.1), Field(0.4, 0.25) - 0.6);
        using var file = new CsvWriter(path, "e", "n", "N", "X", "T", "b", "w");
        for (int u = 0; u < units; u++)
        {
            int size = random.Next(300, 1500);
            double x = random.NextDouble(), rateB = SpecialFunctions.Logistic(b[u]),
                rateW = SpecialFunctions.Logistic(w[u]);
            double chance = byGroup
                ? (x * rateB) + ((1 - x) * rateW)
                : SpecialFunctions.Logistic((x * b[u]) + ((1 - x) * w[u]));
            file.Row(east[u], north[u], size, x, (double)Binomial.Sample(random, chance, size) / size, rateB, rateW);
        }
    }

    private TextTable Read(string folder, string file) => TextTable.Read(Path.Combine(bench[folder], file));
}
