using Krige.Hpc.Data;
using MathNet.Numerics.Statistics;
using static Krige.Hpc.Benchmarks.Runs.Bench;

namespace Krige.Hpc.Benchmarks.Runs;

/// <summary>
/// Whole runs of <c>krige mrp</c> on real surveys, against Stan, held-out answers, an election and kriging.
/// </summary>
internal sealed class MrpRuns(Bench bench, NationalStudy national)
{
    private const string Trump = "trump ~ age + sex + race + educ + income + rural";

    /// <param name="names">Among britain, us and us-kriging. Empty for all of them.</param>
    public static void Run(Bench bench, NationalStudy national, string[] names)
    {
        var runs = new MrpRuns(bench, national);
        var all = new OrderedDictionary<string, Action>
        {
            ["britain"] = runs.Britain,
            ["us"] = runs.UnitedStates,
            ["us-kriging"] = runs.Kriging,
        };
        Action[] chosen = [.. names is [] ? all.Values : names.Select(name => all[name])];
        Console.WriteLine("| What | Measured | Target |\n|---|---|---|");
        Array.ForEach(chosen, run => run());
    }

    private static Dictionary<string, double> Column(string file, string key, string column)
    {
        TextTable table = TextTable.Read(file);
        return Texts(table, key).Zip(Numbers(table, column)).ToDictionary();
    }

    /// <summary>Our name for a parameter of the reference fit.</summary>
    private static string Variable(string parameter) => parameter.Split('[', ']') switch
    {
        ["a0"] => "beta[(Intercept)]",
        ["national_share"] => "overall_share",
        ["s_v"] => "independent_sd",
        ["s_f"] => "spatial_sd",
        [var sd] => $"sd[{sd[2..]}]",
        ["b", var predictor, _] => $"beta[{predictor}]",
        var parts => $"beta[{(parts[0] == "d" ? "region" : parts[0][2..])}={parts[1]}]",
    };

    private void Britain()
    {
        string In(string name) => national.Reference($"mrp/{name}.csv");
        Launch run = bench.Run(
            "mrp", In("survey"), "--formula", "right ~ age + education + sex", "--area", "area", "--areas", In("areas"),
            "--area-predictors", "z_con_2019,z_leave_2016,z_log_density,z_owner_share", "--region", "region",
            "--adjacency", In("adjacency"), "--population", In("poststrat"), "--out", bench["britain"]);
        Row("632 British constituencies", Cost(run), "10 s");
        Mixing("britain", "at least 1,000; under 1.01");

        var (ours, stan) =
            (Estimates(bench["britain/districts.csv"], "district"), Estimates(In("reference_areas"), "area"));
        Row("Largest gap from Stan's mean",
            $"{stan.Max(a => Math.Abs(ours[a.Key].Mean - a.Value.Mean) / a.Value.Sd):F3} sd", "0.15 sd");
        Row("Median ratio to Stan's sd", $"{stan.Select(a => ours[a.Key].Sd / a.Value.Sd).Median():F3}",
            "0.97 to 1.03");

        var (summary, ess) = (Estimates(bench["britain/summary.csv"], "variable"),
            Column(bench["britain/summary.csv"], "variable", "ess_bulk"));
        Dictionary<string, double> errors = Column(In("reference_parameters"), "parameter", "mcse_mean");
        double worst = Estimates(In("reference_parameters"), "parameter").Max(p =>
        {
            string name = Variable(p.Key);
            return Math.Abs(summary[name].Mean - p.Value.Mean) / double.Hypot(
                errors[p.Key], summary[name].Sd / Math.Sqrt(ess[name]));
        });
        Row("Largest gap in a parameter", $"{worst:F2} combined Monte Carlo errors", "4");
        double squared =
            Column(In("holdout"), "area", "holdout_share").Average(a => Math.Pow(ours[a.Key].Mean - a.Value, 2));
        Row("RMSE against the held-out respondents", $"{Math.Sqrt(squared):F4}", "0.108");
    }

    private void UnitedStates()
    {
        string map = Us("boundaries/cd.geojson");
        Launch run = bench.Run(
        [
            "mrp", .. Survey(), .. Frame(), "--area", "cd", "--region", "state", "--boundaries", map, "--snap", "10",
            "--adjacency", map, "--out", bench["us"],
        ]);
        Row("`trump` in 436 congressional districts, by MRP", Cost(run));
        Mixing("us");
        Election("us");
    }

    private void Kriging()
    {
        Launch fit = bench.Run(["fit", .. Survey(), "--out", bench["fit"]]);
        Launch forecast = bench.Run(["forecast", bench["fit"], .. Frame(), "--by", "cd", "--out", bench["kriged"]]);
        Row("The same by kriging: `fit` and `forecast`", Cost(fit, forecast));
        Election("kriged");
    }

    private void Mixing(string folder, string target = "")
    {
        double ess = Numbers(TextTable.Read(bench[$"{folder}/district_diagnostics.csv"]), "ess_bulk").Min();
        double[] rhat = Numbers(TextTable.Read(bench[$"{folder}/summary.csv"]), "rhat");
        Row("Least ESS of an area; highest R-hat", $"{ess:N0}; {rhat.Max():F4} of {rhat.Length:N0} variables", target);
    }

    private void Election(string folder)
    {
        var ours = Estimates(bench[$"{folder}/districts.csv"], "district");
        (double Estimate, double Vote)[] pairs =
            [.. Column(Us("validation/cd.csv"), "cd", "trump_2016").Select(cd => (100 * ours[cd.Key].Mean, cd.Value))];
        Row(
            $"Against `trump_2016` in {pairs.Length} districts",
            $"correlation {Correlation.Pearson(pairs.Select(p => p.Estimate), pairs.Select(p => p.Vote)):F3}, RMSE " +
            $"{Math.Sqrt(pairs.Average(p => Math.Pow(p.Estimate - p.Vote, 2))):F1} points, mean error " +
            $"{pairs.Average(p => p.Estimate - p.Vote):F1}");
    }

    private string[] Survey() =>
        [Us("survey.csv"), "--formula", Trump, "--locate", Us("zips.csv"), "--key", "zip", "--lonlat", "lon,lat"];

    private string[] Frame() =>
    [
        "--population", Us("frame.csv.gz"), "--counts", Us("counts_tract.csv"), "--counts", Us("counts_county.csv"),
        "--counts", Us("counts_state.csv"),
    ];

    private string Us(string name) => national.Reference($"us2016/{name}");
}
