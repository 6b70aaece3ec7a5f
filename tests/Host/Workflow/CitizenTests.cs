using MathNet.Numerics.Statistics;

namespace Krige.Hpc.Host.Tests.Workflow;

/// <summary>Simulated citizens, and the variance of opinion within districts.</summary>
public sealed class CitizenTests : IDisposable
{
    private const string Fit = "fit @survey.csv --formula y~x+g --coords e,n --out @fit";

    private const string Forecast = "forecast @fit --population @blocks.csv --by state,cd";

    private readonly Workspace work = new Workspace().WithStudy();

    /// <summary>
    /// With p a person and d the district, E (p − d)² = (mean_p − mean_d)² + var_p − 2 cov(p, d) + var_d, and over the
    /// district's people cov(p, d) averages to var_d. All of those are in closed form when the parameters are fixed.
    /// </summary>
    [Theory]
    [InlineData("")]
    [InlineData("--solver vecchia")]
    public void TheVarianceWithinADistrictIsThatOfItsPeople(string solver)
    {
        work.Run($"{Fit} --trend 1 --fix range=0.2,partial_sill=0.6,nugget=0.1 {solver}");
        work.Run($"{Forecast} --exact --citizens 40000 --out @out");
        Results blocks = work.Read("blocks.csv"), districts = work.Read("out/districts.csv");
        (double[] e, double[] n, double[] x, double[] size) = (blocks["e"], blocks["n"], blocks["x"], blocks["population"]);
        double[][] counts = [.. "abc".Select(level => blocks[$"g={level}"])];
        work.Write("people.csv", "e,n,x,g,weight\n" + string.Concat(
            from i in Enumerable.Range(0, e.Length)
            from g in Enumerable.Range(0, 3)
            select $"{e[i]},{n[i]},{x[i]},{"abc"[g]},{size[i] * counts[g][i] / counts.Sum(level => level[i])}\n"));
        work.Run("predict @fit @people.csv --out @each.csv");
        Results each = work.Read("each.csv"), citizens = work.Read("out/citizen_districts.csv");
        var people = each["weight"].Zip(each["mean"], each["sd"]).ToList();
        IReadOnlyList<string?> states = blocks.Texts("state");
        foreach (int d in Enumerable.Range(0, 2))
        {
            var own = people.Where((_, i) => states[i / 3] == districts.Texts("district")[d]).ToList();
            double between = own.Sum(p => p.First * Math.Pow(p.Second - districts["mean"][d], 2)) / districts["population"][d];
            double expected = between + (own.Sum(p => p.First * p.Third * p.Third) / districts["population"][d])
                - Math.Pow(districts["sd"][d], 2);
            Assert.Equal(1, districts["within_variance"][d] / expected, 0.04);
            Assert.Equal(1, citizens["variance"][d] / expected, 0.05);
            Assert.Equal(1, citizens["forecast_variance"][d] / between, 0.03);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("--subsamples 8 --fraction 0.4 --prior ratio~uniform(0.1,0.5) --prior range~uniform(0.1,1)")]
    public void CitizensAgreeWithTheForecast(string options)
    {
        work.Run($"{Fit} --draws 160 {options}");
        work.Run($"{Forecast} --citizens 8000 --save-citizens --threads 2 --out @out");
        work.Run($"{Forecast} --citizens 8000 --save-citizens --threads 1 --out @one");
        work.Run($"{Forecast} --out @none");
        work.AssertSameFiles("out", "one", "citizens.csv", "citizen_districts.csv");
        work.AssertSameFiles("out", "none", "districts.csv");

        Results tallies = work.Read("out/citizen_districts.csv"), each = work.Read("out/citizens.csv");
        double[] gaps = [.. tallies["mean"].Zip(work.Read("out/districts.csv")["mean"], tallies["se"]).Select(d => (d.First - d.Second) / d.Third)];
        Assert.InRange(gaps.Where(double.IsFinite).RootMeanSquare(), 0.4, 1.7);
        Assert.Equal(options == "" ? 1 : 8, each[".subsample"].Distinct().Count());
        Assert.Equal(tallies["mean"][0], each[".forecast"].Zip(each.Texts("state")).Where(c => c.Second == "00").Average(c => c.First), 1e-9);
    }

    [Fact]
    public void CitizensAreScatteredWithinTheirUnits()
    {
        work.Run($"{Fit} --fix range=0.2,ratio=0.3 --draws 20");
        work.Write("two.csv", $"e,n,population,x,g,d,area\n0.5,0.5,3,0,a,1,{Math.PI / 100}\n0.9,0.9,1,1,b,1,0\n");
        work.Run("forecast @fit --population @two.csv --by d --citizens 2000 --unit-area area --save-citizens --out @out");
        Results each = work.Read("out/citizens.csv");
        var byUnit = each[".east"].Zip(each[".north"], each[".row"]).ToLookup(c => c.Third, c => double.Hypot(c.First - 0.5, c.Second - 0.5));
        Assert.InRange(byUnit[2].Max(), 0.099, 0.1);
        Assert.InRange(byUnit[2].Count(), 1440, 1560);
        Assert.Single(byUnit[3].Distinct());
    }

    public void Dispose() => work.Dispose();
}
