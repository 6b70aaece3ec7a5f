using System.IO.Compression;
using Krige.Hpc.Data;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Krige.Hpc.Benchmarks.Runs.Bench;

namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>
/// Whole commands, from files on disk to results, in units of one OpenBLAS factorization timed beside them.
/// </summary>
internal sealed class WholeRuns(Bench bench, NationalStudy national)
{
    private const int SurveySites = 14_600;

    /// <param name="names">Empty for all of them.</param>
    public static void Run(Bench bench, NationalStudy national, string[] names)
    {
        var runs = new WholeRuns(bench, national);
        var all = new OrderedDictionary<string, Action>
        {
            ["fixed"] = runs.Fixed,
            ["demo"] = new NationalDemoRun(bench).Run,
            ["exact"] = new NationalDemoRun(bench).WithMoreDraws,
            ["survey"] = runs.Survey,
            ["new-york"] = runs.NewYork,
            ["satellite"] = runs.Satellite,
            ["points"] = runs.TenTimesThePoints,
            ["explore"] = () => ExploreRun.Run(bench, national),
            ["paper"] = () => PaperRun.Run(bench, national),
        };
        Action[] chosen = [.. names is [] ? all.Values : names.Select(name => all[name])];
        Console.WriteLine("| What | Measured | Target |\n|---|---|---|");
        Array.ForEach(chosen, run => run());
    }

    /// <summary>
    /// The range spans the square, so no tile is skipped. Runs alternate, and the best of each kind counts.
    /// </summary>
    private void Fixed()
    {
        const int Sites = 15_000;
        File.WriteAllLines(
            bench["sites.csv"],
            ["y,x,e,n", .. new Inputs().Uniform(4 * Sites).Chunk(4).Select(row => string.Join(',', row))]);
        (Launch Run, double Unit)[] pairs =
        [
            .. Enumerable.Range(0, 3).Select(_ => (
                bench.Run(
                    "fit", bench["sites.csv"], "--formula", "y ~ x", "--coords", "e,n", "--solver", "dense",
                    "--fix", "range=1,partial_sill=1,nugget=1", "--out", bench["fixed"]),
                Unit(Sites, 1))),
        ];
        Timed(
            "A dense `fit` at fixed parameters", Sites, pairs.Min(p => p.Unit), 1.15,
            pairs.Select(p => p.Run).MinBy(run => run.Seconds));
    }

    private void Survey()
    {
        double unit = Unit(SurveySites, 2);
        Launch[] Both(params string[] priors) =>
            [bench.Run(national.Fit(bench["survey"], priors)),
                bench.Run(national.Forecast(bench["survey"], bench["districts"]))];
        Launch[] runs = Both();
        Timed("The real survey: `fit` and `forecast`, default priors", SurveySites, unit, 40, runs);
        Row("Its `fit`; its `forecast`", $"{Cost(runs[0])}; {Cost(runs[1])}");
        runs = Both(
            "--prior", "partial_sill~reciprocal", "--prior", "ratio~uniform(1,200)", "--prior",
            "range~uniform(1,3000)");
        Timed("The same under the reference's priors", SurveySites, unit, 40, runs);

        var ours = Estimates(bench["survey/summary.csv"], "variable");
        var pairs = Estimates(national.Reference("us2016/reference/posterior.csv"), "variable")
            .Select(row => (ours[row.Key], row.Value)).ToList();
        Row(
            "Its means and sds against the reference posterior",
            $"{pairs.Max(p => Math.Abs(p.Item1.Mean - p.Value.Mean) / p.Value.Sd):F4} sd and " +
            $"{pairs.Max(p => Math.Abs(p.Item1.Sd - p.Value.Sd) / p.Value.Sd):F4} sd",
            "0.1 sd");
        var districts = Estimates(bench["districts/districts.csv"], "level", "district");
        TextTable votes = TextTable.Read(national.Reference("us2016/validation/cd.csv"));
        var known =
            Texts(votes, "cd").Zip(Numbers(votes, "trump_2016")).Where(each => double.IsFinite(each.Second)).ToList();
        double correlation = Correlation.Pearson(
            known.Select(each => districts[$"cd {each.First}"].Mean), known.Select(each => each.Second));
        Row(
            $"Its {known.Count} congressional districts' correlation with the vote for Trump",
            $"{correlation:F4}",
            "above 0.86");
    }

    /// <summary>
    /// Draws are independent, but an estimate of their effective number is noisy, so more than 1,000 are made.
    /// </summary>
    private void NewYork()
    {
        Launch Fit() => bench.Run(
            "fit", national.Reference("classic/NY_subset.csv"), "--coords", "eastings,northings", "--formula",
            "ideology ~ age * educ + factor(race) * female + I(catholic + orthodox) + I(mormon + evangelical) + " +
            "I(jewish + islam) + mainline + rural + ownership + factor(empstat) + inc14",
            "--prior", "krige", "--spatial-share", "0.31", "--range-share", "0.23", "--range-tol", "0.01", "--beta-var",
            "10", "--draws", "1500", "--out", bench["new-york"]);
        Timed(
            "New York, the R package's model: the median of five runs", 4000, Unit(4000, 7), 12,
            Enumerable.Range(0, 5).Select(_ => Fit()).OrderBy(run => run.Seconds).ElementAt(2));
        TextTable summary = TextTable.Read(bench["new-york/summary.csv"]);
        Row("Its fewest effective draws, bulk or tail",
            $"{Numbers(summary, "ess_bulk").Concat(Numbers(summary, "ess_tail")).Min():N0}", "1,000");
    }

    private void Satellite()
    {
        using var text = new StreamReader(
            new GZipStream(File.OpenRead(national.Reference("heaton/satellite.csv.gz")), CompressionMode.Decompress));
        string[] lines = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        foreach (string split in (string[])["train", "test"])
        {
            File.WriteAllLines(
                bench[$"{split}.csv"],
                [lines[0], .. lines.Where(line => line.EndsWith(split, StringComparison.Ordinal))]);
        }

        double unit = Unit(SurveySites, 2);
        Launch fit = bench.Run(
            "fit", bench["train.csv"], "--formula", "value ~ lon + lat", "--coords", "lon,lat", "--anisotropy", "auto",
            "--out", bench["satellite"]);
        Launch predict = bench.Run(
            "predict", bench["satellite"], bench["test.csv"], "--interval", "0.95", "--out", bench["predicted.csv"]);
        Timed("The satellite image: `fit` and `predict`", SurveySites, unit, 12, fit, predict);
        Row("Its `fit`; its `predict`", $"{Cost(fit)}; {Cost(predict)}");
        TextTable table = TextTable.Read(bench["predicted.csv"]);
        double[] truth = Numbers(table, "value");
        double covered = truth.Zip(Numbers(table, "lower"), Numbers(table, "upper"))
            .Average(row => row.Second <= row.First && row.First <= row.Third ? 1.0 : 0);
        Row("Its RMSE; its 95% coverage",
            $"{truth.Zip(Numbers(table, "mean"), (a, b) => a - b).RootMeanSquare():F3}; {covered:F3}",
            "1.47; 0.92 to 0.98");
    }

    /// <summary>
    /// An exponential field as a sum of waves, under noise. The square grows with the points, at the same density.
    /// </summary>
    private void TenTimesThePoints()
    {
        const int Fewer = 70_000, WaveCount = 500;
        const double Range = 5, NoiseSd = 0.5;
        var random = new Random(1);
        double Gauss() => Normal.Sample(random, 0, 1);
        (double X, double Y, double Phase)[] waves =
        [
            .. Enumerable.Range(0, WaveCount).Select(_ => Range * Math.Abs(Gauss()))
                .Select(scale => (Gauss() / scale, Gauss() / scale, Math.Tau * random.NextDouble())),
        ];
        Launch Fit(int count)
        {
            File.WriteAllLines(bench["points.csv"], Enumerable.Range(0, count).Select(_ =>
            {
                (double x, double y) = (Math.Sqrt(count) * random.NextDouble(), Math.Sqrt(count) * random.NextDouble());
                double field =
                    Math.Sqrt(2.0 / WaveCount) * waves.Sum(wave => Math.Cos((wave.X * x) + (wave.Y * y) + wave.Phase));
                return $"{field + (NoiseSd * Gauss()):F5},{x:F5},{y:F5}";
            }).Prepend("value,x,y"));
            return bench.Run(
                "fit", bench["points.csv"], "--formula", "value ~ x + y", "--coords", "x,y", "--solver", "vecchia",
                "--out", bench["points"]);
        }

        (Launch few, Launch many) = (Fit(Fewer), Fit(10 * Fewer));
        Row($"A Vecchia `fit` of {10 * Fewer:N0} points over one of {Fewer:N0}",
            $"**{many.Seconds / few.Seconds:F1} times**: {Cost(many)} over {Cost(few)}", "13 times");
    }
}
