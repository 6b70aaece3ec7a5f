using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Mrp;

public sealed class MrpReferenceTests(ITestOutputHelper log)
{
    [ReferenceFact]
    public void TheBritishConstituenciesAgreeWithStan()
    {
        using var work = new Workspace();
        work.Run(
            "mrp %mrp/survey.csv --formula right~age+education+sex --area area --areas %mrp/areas.csv --region " +
            "region --area-predictors z_con_2019,z_leave_2016,z_log_density,z_owner_share --adjacency " +
            "%mrp/adjacency.csv --population %mrp/poststrat.csv --draws 2000 --burn-in 100 --out @o");
        static Results Reference(string name) => new(ReferenceData.PathOf($"mrp/{name}.csv"));
        (Results ours, Results stan, Results holdout) =
            (work.Read("o/districts.csv"), Reference("reference_areas"), Reference("holdout"));
        Assert.Equal(stan.Texts("area"), ours.Texts("district"));
        Assert.Equal(holdout.Texts("area"), ours.Texts("district"));
        double worst = ours["mean"].Zip(stan["mean"], stan["sd"]).Max(a => Math.Abs(a.First - a.Second) / a.Third);
        double ratio = ours["sd"].Zip(stan["sd"], (a, b) => a / b).Order().ElementAt(316);
        double rmse = Math.Sqrt(ours["mean"].Zip(holdout["holdout_share"], (a, b) => (a - b) * (a - b)).Average());
        double ess = work.Read("o/district_diagnostics.csv")["ess_bulk"].Min();

        (Results summary, Results parameters) = (work.Read("o/summary.csv"), Reference("reference_parameters"));
        double errors = parameters.Texts("parameter").Max(name =>
        {
            string own = name!.Split('[', ']') switch
            {
                ["a0"] => "beta[(Intercept)]",
                ["national_share"] => "overall_share",
                ["s_v"] => "independent_sd",
                ["s_f"] => "spatial_sd",
                [var sd] => $"sd[{sd[2..]}]",
                ["b", var predictor, _] => $"beta[{predictor}]",
                var parts => $"beta[{(parts[0] == "d" ? "region" : parts[0][2..])}={parts[1]}]",
            };
            return Math.Abs(summary[own, "mean"] - parameters[name, "mean"])
                / double.Hypot(parameters[name, "mcse_mean"], summary[own, "sd"] / Math.Sqrt(summary[own, "ess_bulk"]));
        });
        log.WriteLine(
            $"Measured: means within {worst:F3} sd, sd ratio {ratio:F3}, parameters within {errors:F2} errors, ESS " +
            $"{ess:F0}, RMSE {rmse:F4}");
        Assert.InRange(worst, 0, 0.15);
        Assert.InRange(ratio, 0.97, 1.03);
        Assert.InRange(errors, 0, 4);
        Assert.InRange(ess, 1000, 4000);
        Assert.InRange(rmse, 0, 0.108);
    }
}
