using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Commands;

/// <summary>The command line against gstat, geoR, and quadrature in R.</summary>
public sealed class ClassicReferenceTests(ITestOutputHelper output) : IDisposable
{
    private const string Meuse = "fit %classic/meuse.csv --formula log(zinc)~sqrt(dist) --coords x,y --out @fit";

    private const string NewYork = "ideology~age*educ+factor(race)*female+I(catholic+orthodox)+I(mormon+evangelical)" +
        "+I(jewish+islam)+mainline+rural+ownership+factor(empstat)+inc14";

    private readonly Workspace work = new();

    public static TheoryData<int> Cases => [0, 1, 2, 3, 4, 5];

    /// <summary>These two have both surveys and both readings of the prior.</summary>
    public static TheoryData<int> ChainCases => Scale.Of([0, 5], Cases);

    [ReferenceTheory]
    [InlineData("exponential", "exponential")]
    [InlineData("gaussian", "gaussian")]
    [InlineData("spherical", "spherical")]
    [InlineData("matern_1.5", "matern:1.5")]
    [InlineData("matern_0.8", "matern:0.8")]
    [InlineData("wave", "wave")]
    public void UniversalKrigingEqualsGstat(string name, string covariance)
    {
        JsonNode reference = Reference("meuse_universal_kriging"), model = reference["models"]![name]!;
        double range = (double)model["range"]! / (name == "wave" ? Math.PI : 1);
        work.Run($"{Meuse} --covariance {covariance} --fix " +
            $"range={range},partial_sill={model["partial_sill"]},nugget={model["nugget"]}");
        Results points = PredictCells(reference, "");

        string[] grid = File.ReadAllLines(ReferenceData.PathOf("classic/meuse.grid.csv"));
        work.Write("block.csv", $"{grid[0]},population,block\n" + string.Concat(
            Numbers(reference["block"]!["row_in_meuse_grid_1_based"]).Select(row => $"{grid[(int)row]},1,b\n")));
        work.Run("forecast @fit --population @block.csv --by block --exact --out @block");
        Results block = work.Read("block/districts.csv");
        double error = LargestGap(
            [.. Numbers(model["prediction"]), .. Numbers(model["variance"]),
                (double)model["base_R"]!["block_prediction"]!, (double)model["base_R"]!["block_variance"]!],
            [.. points["mean"], .. Squares(points["sd"]), .. block["mean"], .. Squares(block["sd"])]);
        output.WriteLine($"Measured: {name} differs by {error:E1}");
        Assert.InRange(error, 0, 1e-8);
        Assert.Equal(points["mean"][0] + (1.6448536269514722 * points["sd"][0]), points["upper"][0], 1e-10);
    }

    [ReferenceFact]
    public void AGridPriorEqualsGeoR()
    {
        JsonNode reference = Reference("meuse_krige_bayes");
        work.Run($"{Meuse} --prior range~grid(50,1000,20) --prior ratio~grid(0,1,11) --prior partial_sill~reciprocal");
        Results surface = work.Read("fit/surface.csv"), summary = work.Read("fit/summary.csv");
        Assert.Equal(Numbers(reference["range"]), surface["range"].Distinct());
        Assert.Equal(Numbers(reference["relative_nugget"]), surface["ratio"].Distinct());
        double error = reference["posterior_table"]!.AsArray().SelectMany(Numbers)
            .Zip(surface["probability"], (a, b) => Math.Abs((b / a) - 1)).Max();
        output.WriteLine($"Measured: the table differs by {error:E1}, relative");
        Assert.InRange(error, 0, 1e-6);

        string[] variables = ["beta[(Intercept)]", "beta[sqrt(dist)]", "partial_sill"];
        Assert.InRange(
            LargestGap(Numbers(reference["base_R"]!["posterior_mean"]), [.. variables.Select(v => summary[v, "mean"])]),
            0, 1e-8);
        Assert.InRange(
            LargestGap(Numbers(reference["base_R"]!["posterior_sd"]), [.. variables.Select(v => summary[v, "sd"])]), 0,
            1e-8);
        Assert.InRange(LargestGap(Numbers(reference["predictive_mean"]), PredictCells(reference, "")["mean"]), 0, 1e-7);
        Assert.InRange(
            LargestGap(Numbers(reference["predictive_variance"]), Squares(work.Read("cells-out.csv")["sd"])), 0, 1e-7);
        Assert.InRange(
            LargestGap(
                Numbers(reference["predictive_variance_signal"]),
                Squares(PredictCells(reference, "--target surface")["sd"])), 0, 1e-7);
    }

    [ReferenceTheory]
    [MemberData(nameof(Cases))]
    public void TheGridMethodEqualsQuadratureInR(int index) => AssertPosterior(index, "--method grid", 0.05);

    /// <summary>
    /// The sds of long-tailed variables need 8,000 draws before their own noise is well under 5%. A quarter of the
    /// draws have twice the noise.
    /// </summary>
    [ReferenceTheory]
    [MemberData(nameof(ChainCases))]
    public void ChainsEqualQuadratureInR(int index) =>
        AssertPosterior(index, $"--method mcmc --draws {Scale.Of(2000, 8000)}", Scale.Of(0.1, 0.05));

    public void Dispose() => work.Dispose();

    private static JsonNode Reference(string name) =>
        JsonNode.Parse(File.ReadAllText(ReferenceData.PathOf($"classic/reference/{name}.json")))!;

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];

    private static double[] Squares(double[] values) => [.. values.Select(value => value * value)];

    private static double LargestGap(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        return expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);
    }

    private Results PredictCells(JsonNode reference, string options)
    {
        JsonNode cells = reference["cells"]!;
        work.Write("cells.csv", "x,y,dist\n" + string.Concat(
            Numbers(cells["x"]).Zip(Numbers(cells["y"]), Numbers(cells["dist"]))
                .Select(cell => $"{cell.First},{cell.Second},{cell.Third}\n")));
        work.Run($"predict @fit @cells.csv --out @cells-out.csv {options}");
        return work.Read("cells-out.csv");
    }

    private void AssertPosterior(int index, string method, double tolerance)
    {
        JsonNode c = Reference("exact_posterior")["cases"]![index]!;
        bool contrived = (string)c["data"]! == "ContrivedData";
        string priors = (string)c["reading"]! == "phi"
            ? $"--prior krige --spatial-share {c["spatial_share"]} --range-share {c["range_share"]} --range-tol " +
                $"{c["range_tol"]} --beta-var {c["beta_var"]}"
            : $"--prior beta~normal(0,{Math.Sqrt((double)c["beta_var"]!)}) --prior " +
                $"decay~gamma({c["phi_prior"]!["shape"]},{c["phi_prior"]!["rate"]}) --prior " +
                $"partial_sill~invgamma({c["sigma2_prior"]!["shape"]},{c["sigma2_prior"]!["scale"]}) --prior " +
                $"nugget~invgamma({c["tau2_prior"]!["shape"]},{c["tau2_prior"]!["scale"]})";
        work.Run(
            $"fit %classic/{c["data"]}.csv --covariance powered:{c["power"]} {priors} {method} --out @fit " +
            (contrived ? "--formula y~x.1+x.2 --coords s.1,s.2" : $"--formula {NewYork} --coords eastings,northings"));
        string[] coefficients = contrived ? ["(Intercept)", "x.1", "x.2"] :
        [
            "(Intercept)", "age", "educ", "age:educ", "race=2", "race=3", "female", "race=2:female", "race=3:female",
            "I(catholic + orthodox)", "I(mormon + evangelical)", "I(jewish + islam)", "mainline", "rural", "ownership",
            "empstat=2", "empstat=3", "inc14",
        ];
        string[] variables =
            ["nugget", "decay", "partial_sill", .. coefficients.Select(name => $"beta[{name}]"), "range"];
        Results summary = work.Read("fit/summary.csv");
        (double[] means, double[] sds) = (Numbers(c["mean"]), Numbers(c["sd"]));
        double meanError =
            variables.Select((v, i) => Math.Abs(summary[v, "mean"] - means[i]) / sds[i]).Aggregate(Math.Max);
        double sdError = variables.Select((v, i) => Math.Abs((summary[v, "sd"] / sds[i]) - 1)).Aggregate(Math.Max);
        output.WriteLine(
            $"Measured: case {index} {method}: means within {meanError:F4} sd, sds within {100 * sdError:F2}%");
        Assert.InRange(meanError, 0, tolerance);
        Assert.InRange(sdError, 0, tolerance);
    }
}
