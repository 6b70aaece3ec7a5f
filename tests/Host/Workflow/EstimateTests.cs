using System.Text.Json.Nodes;
using Krige.Hpc.Models.Storage;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Workflow;

/// <summary>ml, reml, mode and density, against geoR, the R package and the paper's Table 2.</summary>
public sealed class EstimateTests(ITestOutputHelper output) : IDisposable
{
    private const string Small = "@survey.csv --formula y~x+g --coords e,n";

    private readonly Workspace work = new();

    [ReferenceTheory]
    [InlineData(0, 1, 1)]
    [InlineData(1, 1, 1)]
    [InlineData(2, 2785, 3897)]
    [InlineData(3, 2785, 3897)]
    [InlineData(4, 3897, 3897)]
    [InlineData(5, 2785, 3897)]
    public void LikelihoodsEqualGeoR(int index, double width, double height)
    {
        JsonNode reference = Reference("meuse_likelihood"), fit = reference["fits"]![index]!,
        best = fit["base_R_converged"]!;
        var meuse = new Results(ReferenceData.PathOf("classic/meuse.csv"));
        work.Write("meuse.csv", "x,y,zinc,dist,dist.m\n" + string.Concat(meuse["x"].Zip(meuse["y"]).Select((at, i) =>
            $"{(at.First - 178605) / width},{(at.Second - 329714) / height},{meuse["zinc"][i]},{meuse["dist"][i]},{meuse["dist.m"][i]}\n")));
        work.Run(
            $"fit @meuse.csv --formula log(zinc)~{fit["predictor"]} --coords x,y --method {fit["method"]} --draws 4 " +
            "--out @fit");
        double gap = StoredFit.Read(work["fit"]).Manifest.Summit!.LogLikelihood - (double)best["log_likelihood"]!;
        output.WriteLine($"Measured: fit {index} is {gap:E1} above the reference");
        Assert.InRange(gap, -1e-6, 1e-6);
        Results summary = work.Read("fit/summary.csv");
        Assert.Equal(1, summary["range", "mean"] / (double)best["range"]!, 2e-3);
        if (index == 1)
        {
            Assert.Equal(Numbers(best["beta_se_gls"]), summary["sd"][5..], (a, b) => Math.Abs(a - b) < 1e-4);
        }

        if (index == 2)
        {
            JsonNode table = reference["table_2"]!["log_likelihood_column"]!;
            int[] rows = [0, 4, 1, 5, 6];
            static bool ToThreeDigits(double a, double b) => Math.Abs((a / b) - 1) < 2.5e-3;
            Assert.Equal(Numbers(table["published"]), rows.Select(row => summary["mean"][row]), ToThreeDigits);
            Assert.Equal(Numbers(table["published_se"]), rows.Select(row => summary["sd"][row]), ToThreeDigits);
            output.WriteLine(
                "Measured: Table 2 " +
                $"{string.Join(", ", rows.Select(row => $"{summary["mean"][row]:G5} ({summary["sd"][row]:G4})"))}");
        }
    }

    [ReferenceFact]
    public void DensitiesEqualTheRPackage()
    {
        const string City =
            "ideology~age+educ+I(age*educ)+I(race==2)+I(race==3)+female+I((race==2)*female)+I((race==3)*female)" +
            "+I(catholic+orthodox)+I(mormon+evangelical)+I(jewish+islam)+mainline+rural+ownership+factor(empstat)+inc14";
        const string Wells =
            "scale(logGProd2012,scale=FALSE)~scale(logElevation,scale=FALSE)+scale(RockPres,scale=FALSE)-1";
        (double likelihood, double posterior) = (0, 0);
        foreach (JsonNode c in Reference("krige_posterior")["cases"]!.AsArray().OfType<JsonNode>())
        {
            string model = (string)c["data"]! switch
            {
                "ContrivedData" => "y~x.1+x.2 --coords s.1,s.2",
                "WVwells" => $"{Wells} --coords UTMESrf,UTMNSrf",
                _ => $"{City} --coords eastings,northings",
            };
            work.Run(
                $"density %classic/{c["data"]}.csv --formula {model} --covariance powered:{c["power"]} --prior krige " +
                $"--spatial-share {c["spatial_share"]} --range-share {c["range_share"]} --range-tol {c["range_tol"]} " +
                $"--beta-var {c["beta_var"]} --tot-var {c["tot_var"]} --out @d --at " +
                $"nugget={c["tau2"]},decay={c["phi"]},partial_sill={c["sigma2"]},beta={string.Join(',', Numbers(c["beta"]))}");
            Results density = work.Read("d/density.csv");
            likelihood = Math.Max(likelihood, Math.Abs(density["log_likelihood"][0] - (double)c["log_likelihood"]!));
            posterior = Math.Max(
                posterior,
                Math.Abs(
                    density["log_posterior"][0] + ((int)c["n"]! * Math.Log(Math.Tau) / 2)
                        - (double)c["krige_posterior"]!));
        }

        output.WriteLine($"Measured: log-likelihoods within {likelihood:E1}, log-posteriors within {posterior:E1}");
        Assert.InRange(Math.Max(likelihood, posterior), 0, 1e-9);
    }

    [Theory]
    [InlineData("--prior krige --beta-var 0.1", "log_posterior", "mode")]
    [InlineData("--fix nugget=0.2", "log_likelihood", "ml")]
    [InlineData("--fix partial_sill=0.5", "restricted_log_likelihood", "reml")]
    public void AnEstimateIsTheTopAndItsErrorsAreTheCurvature(string priors, string column, string method)
    {
        work.WithStudy(80).Run($"fit {Small} {priors} --method {method} --draws 4 --out @fit");
        Results summary = work.Read("fit/summary.csv");
        int[] rows = [0, 1, 3, 5, 6, 7, 8];
        double[] top = [.. rows.Select(row => summary["mean"][row])], sds = [.. rows.Select(row => summary["sd"][row])];
        int[] free = [.. Enumerable.Range(0, method == "reml" ? 3 : 7).Where(i => sds[i] > 0)];
        Assert.Equal(method switch { "mode" => 7, "ml" => 6, _ => 2 }, free.Length);

        // The whole Hessian in the parameters themselves, in steps of a hundredth of a standard error.
        (int I, int J, int Di, int Dj)[] steps =
            [.. from i in free from j in free from di in new[] { -1, 1 } from dj in new[] { -1, 1 } select (i, j, di,
                dj)];
        string At((int I, int J, int Di, int Dj) step)
        {
            double[] p = [.. top.Select(
                (value, k) => value + (sds[k] / 100 * ((k == step.I ? step.Di : 0) + (k == step.J ? step.Dj : 0))))];
            return $"--at nugget={p[0]},partial_sill={p[1]},range={p[2]},beta={string.Join(',', p[3..])}";
        }

        work.Run($"density {Small} {priors} --out @d {At(default)} {string.Join(' ', steps.Select(At))}");
        double[] values = work.Read("d/density.csv")[column];
        Assert.InRange(values.Max() - values[0], 0, 1e-5);
        var hessian = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(
            free.Length, free.Length, [.. values[1..].Chunk(4).Select(v => (v[1] + v[2] - v[0] - v[3]) * 2500)]);
        Assert.All(hessian.Inverse().Diagonal(), variance => Assert.Equal(1, variance, 0.01));
    }

    [Fact]
    public void AnEstimateForecastsAsIfItWereFixed()
    {
        Assert.Contains(
            "AIC", work.WithStudy().Run($"fit {Small} --method reml --start range=2,ratio=5 --out @fit").Out);
        Results summary = work.Read("fit/summary.csv");
        work.Run(
            $"fit {Small} --out @held --fix " + string.Join(
                ',', "range,nugget,partial_sill".Split(',').Select(name => $"{name}={summary[name, "mean"]}")));
        work.Run("predict @fit --out @a.csv");
        work.Run("predict @held --out @b.csv");
        Assert.Equal(work.Read("b.csv")["upper"], work.Read("a.csv")["upper"], (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(
            (2, 1),
            (StoredFit.Read(work["fit"]).Manifest.FormatVersion, StoredFit.Read(work["held"]).Manifest.FormatVersion));
    }

    [Fact]
    public void AModeCanLieOnABoundOrWhereTwoMeet()
    {
        work.WithStudy(80)
            .Run($"fit {Small} --method mode --prior range~uniform(5,9) --fix ratio=0.3 --draws 4 --out @fit");
        Assert.Equal(5, work.Read("fit/summary.csv")["range", "mean"], 1e-9);

        const string Priors = "--prior nugget~uniform(0.5,0.9) --prior partial_sill~uniform(2,3)";
        work.Run($"fit {Small} --method mode {Priors} --draws 4 --out @fit");
        Results summary = work.Read("fit/summary.csv");
        Assert.Equal([0.5, 2], summary["mean"][..2], (a, b) => Math.Abs(a - b) < 1e-3);
        double range = summary["range", "mean"];
        string At(double factor) => $"--at nugget=0.5,partial_sill=2,range={factor * range}";
        work.Run($"density {Small} {Priors} {At(1)} {At(0.98)} {At(1.02)} --out @d");
        double[] values = work.Read("d/density.csv")["log_posterior"];
        Assert.Equal(values.Max(), values[0]);
        Assert.True(summary["range", "sd"] > 0);
    }

    [Fact]
    public void ANuggetThatVanishesHasNoStandardError()
    {
        work.Write(
            "line.csv",
            "y,e,n\n" + string.Concat(Enumerable.Range(0, 40).Select(i => $"{Math.Sin(i / 4.0)},{i},{i % 2}\n")));
        Outcome outcome = work.Run("fit @line.csv --formula y~1 --coords e,n --method ml --draws 4 --out @fit");
        Assert.Contains("no standard error for nugget, ratio", outcome.Error);
        Assert.InRange(work.Read("fit/summary.csv")["nugget", "mean"], 0, 1e-5);
        Assert.True(work.Read("fit/summary.csv")["range", "sd"] > 0);
    }

    [Theory]
    [InlineData("fit", "--method ml --prior range~uniform(0,1)", "no effect without --method grid, mcmc or mode")]
    [InlineData("fit", "--method mode --prior range~grid(1,2,3)", "a grid has no hill")]
    [InlineData("fit", "--method ml --subsamples 3", "--subsamples")]
    [InlineData("fit", "--start range=1", "no effect without --method mcmc")]
    [InlineData("fit", "--method mcmc --start nugget=1", "both of nugget and partial_sill")]
    [InlineData("fit", "--method mcmc --start range=9 --prior range~uniform(0,1)", "does not allow a range of 9")]
    [InlineData("density", "--at range=1,nugget=1", "partial_sill with nugget or ratio")]
    [InlineData("density", "--at range=1,range=2", "'range=2' is not NAME=VALUE")]
    [InlineData("density", "--at range=1,nugget=1,ratio=1,beta=1,2", "4 coefficients")]
    public void MistakesAreNamed(string verb, string options, string message)
    {
        Outcome outcome = work.WithStudy(40).Try($"{verb} {Small} {options} --out @fit");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => work.Dispose();

    private static JsonNode Reference(string name) =>
        JsonNode.Parse(File.ReadAllText(ReferenceData.PathOf($"classic/reference/{name}.json")))!;

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];
}
