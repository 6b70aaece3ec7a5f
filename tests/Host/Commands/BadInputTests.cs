namespace Krige.Hpc.Host.Tests.Commands;

public sealed class BadInputTests : IDisposable
{
    private const string Fit = "fit @survey.csv --coords e,n --formula y~x+g";

    private readonly Workspace work = new Workspace().WithStudy();

    [Theory]
    [InlineData("fit @survey.csv --coords e,n --formula y~xx", "survey.csv", "'xx'", "'x'")]
    [InlineData("fit @survey.csv --coords e,n --formula y~x+I(2*x)", "survey.csv", "I(2 * x)", "'x'")]
    [InlineData("fit @absent.csv --coords e,n --formula y~x", "absent.csv")]
    [InlineData("fit @survey.csv --formula y~x", "--coords X,Y", "--lonlat")]
    [InlineData("fit @survey.csv --coords e,n", "--formula FORMULA is needed")]
    [InlineData("fit @survey.csv --coords e --formula y~x", "--coords 'e'", "two column names")]
    [InlineData($"{Fit} --covariance gaussian --fix range=50,partial_sill=1,nugget=0",
        "survey.csv", "not positive definite", "row ", "larger nugget")]
    [InlineData($"{Fit} --covariance powered:2.5", "at most 2")]
    [InlineData($"{Fit} --drawz 5", "no option --drawz", "Did you mean --draws?")]
    [InlineData($"{Fit} --draws 1.5", "--draws '1.5'", "whole number")]
    [InlineData($"{Fit} --interval 90", "--interval '90'", "below 1")]
    [InlineData($"{Fit} --method gibbs", "auto, grid, mcmc")]
    [InlineData($"{Fit} --prior range~uniform(9,1)", "uniform(a,b), with 0 <= a < b")]
    [InlineData($"{Fit} --prior range~cauchy(0,1)", "not a distribution")]
    [InlineData($"{Fit} --prior sill~flat", "partial_sill")]
    [InlineData($"{Fit} --prior beta[z]~normal(0,1)", "no coefficient beta[z]", "beta[g=b]")]
    [InlineData($"{Fit} --prior beta~gamma(1,1)", "flat or normal")]
    [InlineData($"{Fit} --prior decay~gamma(1,1) --fix range=3", "range is set more than once")]
    [InlineData($"{Fit} --prior ratio~flat --fix nugget=1,partial_sill=2", "at most two")]
    [InlineData($"{Fit} --fix range=-1", "'range=-1' is not NAME=VALUE")]
    [InlineData($"{Fit} --fix range=0", "range cannot be zero")]
    [InlineData($"{Fit} --beta-var 100", "without --prior krige")]
    [InlineData("fitt @survey.csv", "Did you mean 'fit'?")]
    [InlineData("forecast @. --population @blocks.csv --by cd", "is not a fit", "no fit.json")]
    public void AMistakeGetsStatusTwoAndLeavesNothing(string line, params string[] said) => AssertRefused(line, said);

    [Fact]
    public void TextInANumberColumnIsLocated()
    {
        File.AppendAllText(work["survey.csv"], "1.5,0.3o,a,0.5,0.5\n");
        AssertRefused(Fit, "survey.csv", "row 122", "'x'", "'0.3o'");
    }

    [Fact]
    public void TwoRespondentsAtOnePlaceNeedANugget()
    {
        File.AppendAllText(work["survey.csv"], "1.5,0.3,a,2,2\n2.5,0.1,b,2,2\n");
        AssertRefused($"{Fit} --fix nugget=0", "rows 122 and 123 are at the same place", "not positive definite");
    }

    [Fact]
    public void ALevelThatTheFitNeverSawIsNamed()
    {
        work.Run($"{Fit} --draws 20 --out @fit");
        work.Write("new.csv", "x,g,e,n\n0.5,a,0,0\n0.5,d,0,0\n");
        AssertRefused("predict @fit @new.csv", "new.csv", "row 3", "'g'", "'d'");
        work.Write("units.csv", "e,n,population,x,g=a,g=b,g=c,g=d,cd\n0,0,5,1,1,1,1,2,01\n");
        AssertRefused("forecast @fit --population @units.csv --by cd", "units.csv", "g=d");
    }

    [Theory]
    [InlineData("formla = \"y ~ x\"", "no key 'formla'", "'formula'")]
    [InlineData("format-version = 2", "newer krige")]
    [InlineData("formula = y ~ x", "not valid TOML")]
    [InlineData("[fit]\ndraws = 3", "[fit] is a section")]
    [InlineData("draws = \"many\"", "study.toml: draws = 'many'")]
    [InlineData("by = \"cd\"", "without population")]
    public void AFaultInAStudyFileIsNamed(string line, params string[] said)
    {
        work.Write("study.toml", $"data = \"survey.csv\"\ncoords = \"e,n\"\n{line}\n");
        AssertRefused("run @study.toml", ["study.toml", .. said]);
    }

    [Theory]
    [InlineData("fit.json", "\"format_version\": 1", "\"format_version\": 99", "newer krige")]
    [InlineData("fit.json", "\"priors\"", "\"prior\"", "fit.json is damaged")]
    [InlineData("fit.json", "\"draws\": 20", "\"draws\": 30", "fit.json is damaged")]
    [InlineData("data.arrow", "outcome", "outcomf", "data.arrow is damaged")]
    public void ADamagedOrNewerFitIsRefused(string file, string from, string to, string said)
    {
        work.Run($"{Fit} --draws 20 --out @fit");
        string path = work[$"fit/{file}"];
        File.WriteAllText(
            path, File.ReadAllText(path, System.Text.Encoding.Latin1).Replace(from, to), System.Text.Encoding.Latin1);
        AssertRefused("predict @fit", said);
    }

    [Fact]
    public void AnEarlierResultSurvivesAFailedRun()
    {
        work.Run($"{Fit} --draws 20 --out @fit");
        byte[] before = File.ReadAllBytes(work["fit/summary.csv"]);
        Assert.Equal(2, work.Try($"{Fit} --covariance gaussian --fix range=50,nugget=0 --out @fit").Status);
        Assert.Equal(before, File.ReadAllBytes(work["fit/summary.csv"]));
        work.Run("predict @fit --out @fitted.csv");
    }

    public void Dispose() => work.Dispose();

    private void AssertRefused(string line, params string[] said)
    {
        string[] before = Directory.GetFileSystemEntries(work["."]);
        Outcome outcome = work.Try($"{line} --out @result");
        Assert.Equal((2, ""), (outcome.Status, outcome.Out));
        Assert.All(said, part => Assert.Contains(part, outcome.Error));
        Assert.Equal(before.Order(), Directory.GetFileSystemEntries(work["."]).Order());
    }
}
