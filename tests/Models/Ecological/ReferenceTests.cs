using System.Text.Json.Nodes;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using Xunit.Abstractions;
using static Krige.Hpc.Models.Tests.Ecological.Towns;

namespace Krige.Hpc.Models.Tests.Ecological;

/// <summary>Georgia's counties and Louisiana's precincts, against R's lm, spdep, spgwr and ei.</summary>
public sealed class ReferenceTests(ITestOutputHelper log)
{
    private const string Georgia = "georgia_counties", Louisiana = "louisiana_precincts";

    private double worst;

    [ReferenceTheory]
    [InlineData(Georgia)]
    [InlineData(Louisiana)]
    public void BoundsGoodmanAndMoranMatch(string state)
    {
        (Units units, JsonNode reference, Func<string, double[]> column) = Read(state);
        MethodResult bounds = Bounds.Result(units);
        foreach ((int g, string name) in Units.Groups.Index())
        {
            Match(column($"lower_{name}"), bounds.Local[g].Select(e => e.Lower));
            Match(column($"upper_{name}"), bounds.Local[g].Select(e => e.Upper));
            Match(Numbers(reference["bounds"]![$"beta_{name}"]), [bounds.Overall[g].Lower, bounds.Overall[g].Upper]);
            Match(reference["truth"], $"beta_{name}", Score.Of(units, bounds).ElementAt(g).Truth);
        }

        Match(reference["goodman"]!["unweighted"], Goodman.Result(units, weighted: false, 0.9).Parameters);
        Match(reference["goodman"]!["weighted_by_N"], Goodman.Result(units, weighted: true, 0.9).Parameters);
        LeastSquares fit = Goodman.Fit(units);
        Match(column("goodman_residual"), fit.Residuals());

        var moran = new Moran(new(units.Places!, Nearest.Of(units.Places!, 8, Towns.Engine)));
        foreach ((string name, double[] values) in new[] { ("T", units.T), ("goodman_residual", fit.Residuals()) })
        {
            (SpatialTest normal, SpatialTest random) =
                (moran.UnderNormality("", values), moran.UnderRandomisation("", values));
            Match(
                reference["moran"]![name],
                "I expectation variance_normality z_normality variance_randomisation z_randomisation",
                normal.Statistic, normal.Expectation, normal.Variance, normal.Z, random.Variance, random.Z);
        }

        SpatialTest test = moran.OfResiduals("", Goodman.Columns(units), fit);
        Match(
            reference["moran"]!["goodman_residual_regression_moments"], "I expectation variance z", test.Statistic,
            test.Expectation, test.Variance, test.Z);
        log.WriteLine($"Measured: {state}: bounds, Goodman and Moran within {worst:G2}");
    }

    [ReferenceTheory]
    [InlineData(Georgia)]
    [InlineData(Louisiana)]
    public void LocalRegressionsScoresSecondStagesAndTheBandwidthMatch(string state)
    {
        (Units units, JsonNode reference, Func<string, double[]> column) = Read(state);
        (JsonNode gwr, Engine engine) = (reference["gwr"]!, Towns.Engine);
        Smoother At(JsonNode? width) => Smoother.At(units, new(), (double)width!, engine)!;
        Smoother smoother = At(gwr["fixed_h_km"]);
        Gwr local = Gwr.Fit(units, smoother, engine);
        Match(column("gwr_beta_b"), local.Coefficients[0]);
        Match(column("gwr_beta_w"), local.Coefficients[1]);
        Match(gwr, "cv_score_at_fixed_h", Gwr.CrossValidate(units, smoother, engine));
        Assert.All(gwr["cv_grid"]!.AsArray(), p => Match(p, "score", Gwr.CrossValidate(units, At(p!["h_km"]), engine)));

        foreach ((TermKind kind, string name) in
            Enum.GetValues<TermKind>().Zip(["sh_mean", "sh_residual_on_fitted", "sh_fitted_on_residual"]))
        {
            SecondStage stage = new SpatialTerm(units, smoother, new(Term: kind, Passes: 1)).Fit(units.T)[0];
            Match(column(name), stage.Term);
            Match(gwr["second_stage"]![name], "beta_b beta_w beta_3", stage.Coefficients);
            Match(gwr["second_stage"]![name], GwGoodman.Classical(units, stage, Options(2)));
        }

        double chosen = Bandwidth.Choose(units, new(), engine).Value, theirs = (double)gwr["cv_h_km"]!;
        log.WriteLine(
            $"Measured: {state}: GWR and second stages within {worst:G2}; bandwidth {chosen:F4} for {theirs:F4}");
        Assert.Equal(theirs, chosen, 0.01 * theirs);
    }

    [ReferenceTheory]
    [InlineData(Georgia, "plain")]
    [InlineData(Georgia, "with_covariate_sh_mean")]
    [InlineData(Louisiana, "plain")]
    public void KingsModeAndRatesMatch(string state, string name)
    {
        (Units all, JsonNode reference, Func<string, double[]> column) = Read(state);
        int[] inside =
            [.. Enumerable.Range(0, all.Count).Where(u => all.X[u] is > 0 and < 1 && all.T[u] is > 0 and < 1)];
        double[] Inside(double[] values) => Array.ConvertAll(inside, unit => values[unit]);
        var units = new Units(state, Inside(all.X), Inside(all.T), Inside(all.N), null);
        double[]? term = name == "plain" ? null : column("sh_mean");
        var model =
            new KingModel(units, new(), term is null ? [] : [(0, "spatial_term", term), (1, "spatial_term", term)]);
        JsonNode ei = reference["king_ei"]![name]!;
        double[] phi = [.. Numbers(ei["phi"]).Select((v, j) => j < 5 ? v : v * Math.Sqrt(Samples.Variance(term)))];

        // ei leaves out each unit's √2π, and keeps the constant of ρ's prior. One of Louisiana's lines is 8.3 sd out,
        // where ei's difference of two tails rounds to 2⁻⁵³ and the mass is e^−37.429148.
        double theirs = model.LogPosterior(phi, inLogs: false), root = Math.Log(2 * Math.PI) / 2;
        double rounding = state == Louisiana ? 37.429148 - (53 * Math.Log(2)) : 0;
        Assert.Equal(
            -(double)ei["negative_log_posterior_at_mode"]! - rounding,
            theirs + ((units.Count - 1) * root) + Math.Log(2), 1e-4);

        MethodResult ours = King.Result(
            units, term, Options(state == Georgia ? 400 : 20) with { King = new(Starts: 2) }, Towns.Engine);
        double gain = ours.Parameters.Named("log_posterior").Mode - theirs;
        Assert.InRange(gain, state == Louisiana ? 1 : -1e-7, 5);
        if (state == Georgia)
        {
            Match(model.Natural(phi), model.Names.Select(each => ours.Parameters.Named(each).Mode), 1e-4);
        }

        log.WriteLine(
            $"Measured: {state} {name}: the mode is higher by " +
            $"{gain:G2}{(worst > 0 ? $", and within {worst:G2}" : "")}");

        worst = 0;
        JsonNode rates = ei["runs"] is null ? ei["at_mode"]! : ei;
        Match([(double)rates["beta_b"]!, (double)rates["beta_w"]!], ours.Overall.Select(e => e.Mean), 0.005);
        log.WriteLine($"Measured: {state} {name}: overall rates within {worst:G2}");
        if (term is null)
        {
            TextTable table =
                TextTable.Read(ReferenceData.PathOf($"ecological/{state.Split('_')[0]}_reference_king.csv"));
            Match(Column(table, "at_mode_beta_b"), King.Means(model, phi)[0]);
            Match(Column(table, "at_mode_beta_w"), King.Means(model, phi)[1]);
        }
    }

    private static (Units, JsonNode, Func<string, double[]>) Read(string state)
    {
        string stem = ReferenceData.PathOf($"ecological/{state.Split('_')[0]}_reference");
        var request = new PrecinctRequest(
            ReferenceData.PathOf($"ecological/{state}.csv"), "n_group", "n_outcome", "N",
            new("east_km", "north_km", false))
        {
            Truth = ["n_group_outcome"],
        };
        TextTable table = TextTable.Read($"{stem}_units.csv");
        return (Units.Of(new(request), state), JsonNode.Parse(File.ReadAllText($"{stem}.json"))!, name =>
            Column(table, name));
    }

    private static double[] Column(TextTable table, string name) =>
        PrecinctShares.Numbers(table.Batch, table.Batch.Header.Find(name));

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];

    private void Match(JsonNode? expected, IReadOnlyList<Parameter> actual)
    {
        foreach ((string name, Estimate estimate) in actual)
        {
            Match(expected, name, estimate.Mean);
            if (name != "sigma")
            {
                Match(expected, $"se_{name[^1]}", estimate.Sd);
            }
        }
    }

    private void Match(JsonNode? expected, string names, params double[] actual) =>
        Match([.. names.Split(' ').Select(name => (double)expected![name]!)], actual);

    private void Match(double[] expected, IEnumerable<double> actual, double tolerance = 1e-8)
    {
        AssertClose(expected, actual, tolerance);
        worst = Math.Max(worst, expected.Zip(actual, (a, b) => Math.Abs(a - b)).Where(double.IsFinite).Max());
    }
}
