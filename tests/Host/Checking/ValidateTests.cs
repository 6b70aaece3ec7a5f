using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Checking;

public sealed class ValidateTests(ITestOutputHelper output) : IDisposable
{
    private const string Fit =
        "fit @survey.csv --formula y~x+g --coords e,n --draws 8 --fix range=0.3,ratio=0.2 --out @fit";

    private const string Districts =
        "level,district,mean\nstate,01,1\nstate,02,2\nstate,03,4\nstate,04,\ncd,0101,1\ncd,0102,3\ncd,0201,5\n";

    private readonly Workspace work = new();

    [ReferenceFact]
    public void LeavingOneOutEqualsGstat()
    {
        JsonNode models = JsonNode.Parse(
            File.ReadAllText(ReferenceData.PathOf("classic/reference/meuse_universal_kriging.json")))!["models"]!;
        double worst = 0;
        foreach ((string name, JsonNode? model) in models.AsObject())
        {
            work.Run(
                "fit %classic/meuse.csv --formula log(zinc)~sqrt(dist) --coords x,y --draws 4 --out @fit " +
                $"--covariance {name.Replace('_', ':')} --fix partial_sill={model!["partial_sill"]}," +
                $"nugget={model["nugget"]},range={(double)model["range"]! / (name == "wave" ? Math.PI : 1)}");
            work.Run("validate @fit --cross-validate leave-one-out --out @v");
            Results rows = work.Read("v/held_out.csv");
            double[] residuals = [.. model["loo_residual"]!.AsArray().Select(value => (double)value!)];
            IEnumerable<double> ours =
                rows["observed"].Zip(rows["kriging_mean"], (a, b) => a - b)
                    .Concat(rows["kriging_sd"].Select(sd => sd * sd));
            worst = residuals.Concat(model["loo_variance"]!.AsArray().Select(value => (double)value!))
                .Zip(ours, (a, b) => Math.Abs(a - b)).Aggregate(worst, Math.Max);
            Assert.Equal(
                Math.Sqrt(residuals.Average(r => r * r)), work.Read("v/cross_validation.csv")["rmse"][0], 1e-9);
        }

        output.WriteLine($"Measured: leave-one-out differs from gstat by {worst:E1}");
        Assert.InRange(worst, 0, 1e-9);
    }

    [Theory]
    [InlineData("", 120)]
    [InlineData("--subsamples 3 --fraction 0.5", 180)]
    public void KrigingBeatsLeastSquaresAndThreadsChangeNoByte(string pooling, int scored)
    {
        work.WithStudy().Run($"{Fit} {pooling}");
        Assert.Contains("blocks of side", work.Run("validate @fit --threads 1 --out @one").Out);
        work.Run("validate @fit --threads 3 --out @three");
        work.AssertSameFiles("one", "three", "cross_validation.csv", "held_out.csv");
        Results scores = work.Read("one/cross_validation.csv");
        Assert.Equal(["scheme", "model", "respondents", "rmse", "crps", "coverage"], scores.Names);
        Assert.Equal(["kriging", "ols", "kriging", "ols"], scores.Texts("model"));
        Assert.Equal([scored], scores["respondents"].Distinct());
        Assert.InRange(scores["crps"][0], 0, 0.7 * scores["crps"][1]);
        Assert.InRange(scores["rmse"][2], scores["rmse"][0], scores["rmse"][3]);
        Assert.Contains("too few for 5 folds", work.Try("validate @fit --block-size 9 --out @v").Error);
        Assert.Contains("validate", work.Run("validate @fit --dry-run --threads 1 --device cpu").Out);
    }

    [Fact]
    public void LegislatorsShareDistrictsAndAreComparedByParty()
    {
        work.Write("districts.csv", Districts);
        work.Write(
            "senate.csv",
            "state,name,party,score\n01,a,D,0\n01,b,R,12\n02,c,D,2\n02,d,R,11\n03,e,,9\n04,f,D,1\n09,g,R,1\n");
        work.Write("house.csv", "state,seat,vote\n01,01,10\n01,02,NA\n02,01,30\n");
        Outcome outcome = work.Run(
            "validate @. --against @senate.csv --against @house.csv --against-key auto --against-key cd=state+seat " +
            "--out @v");
        Results lines = work.Read("v/outside_measures.csv"), points = work.Read("v/outside_points.csv");
        Assert.Equal([null, "D", "R", null], lines.Texts("party"));
        Assert.Equal([5, 2, 2, 2], lines["rows"]);
        Assert.Equal([1, 2, -1, 5], lines["slope"].Select(slope => Math.Round(slope, 12)));
        Assert.Equal(["01", "01", "02", "02", "03", "0101", "0201"], points.Texts("district"));
        Assert.Equal([0, 12, 2, 11, 9, 10, 30], points["value"]);
        Assert.Contains(
            "2 of 7 rows are left out, because there is no estimate for 'state 04', 'state 09'", outcome.Error);
        Assert.Contains("rows with no value are left out: 1 for 'vote'", outcome.Error);
        Assert.Contains("for want of numbers: 'name'", outcome.Error);
    }

    [Theory]
    [InlineData("state,v\n1,2\n02,3\n", "", "row 2, column 'state': there is no state '1', but there is '01'")]
    [InlineData("state,v\n01,2\n02,3x\n03,1\n", "", "row 3, column 'v': '3x' is not a number")]
    [InlineData("state,v\n01,2%\n02,3\n", "", "column 'v'")]
    [InlineData("state,v\nAL,2\n", "", "neither state 'AL' nor any later row")]
    [InlineData("cd112,state,v\n0101,01,2\n", "", "--against-key cd=cd112")]
    [InlineData("state,v,v\n01,2,3\n", "", "are both named 'v'")]
    [InlineData("state,v\n01,2\n", "--measures v,w", "no --against file has a column 'w'")]
    [InlineData("state,v\n01,2\n", "--party side", "no --against file has such a column")]
    [InlineData("state,v\n01,2\n", "--against-key cd=", "give LEVEL=COLUMN")]
    [InlineData("state,v\n01,2\n", "--folds 3", "is not a fit, so it cannot be cross-validated")]
    [InlineData("state,v\n01,2\n", "--seed 3", "no effect without --cross-validate")]
    public void BadOutsideMeasuresAreRefused(string table, string options, string message)
    {
        work.Write("districts.csv", Districts);
        work.Write("outside.csv", table);
        Outcome outcome = work.Try($"validate @districts.csv --against @outside.csv --out @v {options}");
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
    }

    public void Dispose() => work.Dispose();
}
