using CsCheck;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Tests.Exploring;

public class ExplorationTests
{
    private static readonly Respondents Forty = Make(i => (i * 37 % 41, i * i % 23, 0));

    /// <summary>
    /// From R: the slope's row of summary.lm; and for the quadratic trend, its summary, AIC, BIC and anova.
    /// </summary>
    [Fact]
    public void LeastSquaresAndTrendsEqualR()
    {
        var model = new LeastSquares(Forty);
        OlsCoefficient slope = model.Coefficients()[1];
        (_, OlsQuality q, double f, double p, _, _) = TrendOrder.Compare(model, Forty.Places, 2)[2];
        Assert.Equal(
            [1.04438614, 0.320753018, 3.25604463, 0.00237932061, 0.881680668, 0.860168062, 0.603974706, 81.4823702,
                94.9934059, 4.83031042, 0.00676841663],
            [slope.Estimate, slope.Se, slope.T, slope.P, q.RSquared, q.AdjustedRSquared, q.Sigma, q.Aic, q.Bic, f, p],
            (a, b) => Math.Abs((a / b) - 1) < 1e-7);
    }

    [Fact]
    public void OnASphereTheTrendIsInDegreesEvenAcrossThe180thMeridian()
    {
        Respondents round = Make(i =>
        {
            (var lon, var lat) = (double.SinCosPi((160 + (i * 37 % 41)) / 180.0), double.SinCosPi(i * i % 23 / 180.0));
            return (lat.CosPi * lon.CosPi, lat.CosPi * lon.SinPi, lat.SinPi);
        });
        static double Squares(Respondents all) => TrendOrder.Compare(new(all), all.Places, 3)[3].Quality.Squares;
        Assert.Equal(Squares(Forty), Squares(round), 1e-9);
    }

    [Fact]
    public void AlongALineNoTrendIsWhole()
    {
        Respondents line = Make(i => (i, 2 * i, 0));
        List<TrendOrder> orders = TrendOrder.Compare(new(line), line.Places, 2);
        Assert.Equal(
            [(2, true), (3, false), (4, false)], orders.Select(order => (order.Quality.Coefficients, order.IsWhole)));
    }

    [Fact]
    public void SharedPlacesBinAsTheirRespondentsWould() =>
        Gen.Select(Gen.Int[0, 3], Gen.Int[0, 3], Gen.Double[-9, 9]).Array[2, 30].Sample(drawn =>
        {
            (int X, int Y, double Value)[] rows = [.. drawn, (4, 4, 1)];
            var places = new Points(
                [.. rows.Select(row => (double)row.X)], [.. rows.Select(row => (double)row.Y)],
                new double[rows.Length]);
            double[] values = [.. rows.Select(row => row.Value)];
            Semivariogram found =
                new Pairing(Forty with { Places = places }).Bin([("raw", values)], [0, 1, 2, 5], new CpuDevice(1))[0];
            foreach (Bin bin in found.Bins.Append(found.Together))
            {
                double[] halves =
                [
                    .. from i in Enumerable.Range(0, rows.Length)
                       from j in Enumerable.Range(0, i)
                       let distance = places.Distance(i, places, j)
                       where distance <= bin.To && (distance > bin.From || bin.To == 0)
                       select Math.Pow(values[i] - values[j], 2) / 2,
                ];
                Assert.Equal(halves.Length, bin.Pairs);
                Assert.Equal(halves.Sum() / halves.Length, bin.Semivariance, 1e-11);
            }
        }, seed: "0000000000001", iter: 40, threads: 1);

    [Theory]
    [InlineData("exponential", 0.3)]
    [InlineData("gaussian", 0)]
    [InlineData("spherical", 0.3)]
    [InlineData("wave", 2)]
    [InlineData("powered:0.5", 0.3)]
    [InlineData("matern:2.5", 0.3)]
    public void ACurveIsRecoveredFromItsOwnValues(string name, double nugget)
    {
        var truth = new Curve(Covariances.Parse(name), nugget, 1.5, 40);
        Bin[] bins = [.. Enumerable.Range(0, 20).Select(i => 2 * Math.Pow(1.3, i))
            .Select(d => new Bin(0, d, 100, d, truth.At(d)))];
        Curve found = CurveFit.Of(truth.Correlation, bins, 500)!.Curve;
        Assert.Equal(
            [nugget, 1.5, 1], [found.Nugget, found.PartialSill, found.Range / 40], (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void ASimulatedTrendAndASmoothFieldAreFound()
    {
        Respondents plain = new Study(2, 130, 150, 1, new(Family.Gaussian), 0.15, 1, 0.01).Respondents;
        Respondents tilted = plain with { Outcome = [.. plain.Outcome.Zip(plain.Places.X, (y, x) => y + (12 * x))] };
        Exploration found = Exploration.Of(tilted, 3, new(), Study.Engine(1));
        Assert.Equal(1, found.Chosen.Order);
        Assert.Equal(["raw", "residual", "detrended"], found.Semivariograms.Select(each => each.Term));
        Assert.Equal("gaussian", found.Families[0].Covariance);
        Assert.Equal(0.15, found.Families[0].Peak.Curve.Range, 0.02);
    }

    [Fact]
    public void ALargerSurveysLikelihoodIsNearTheExactOne()
    {
        Respondents many = Study.Noisy(620, (x, y) => Math.Sin(9 * x) * Math.Cos(7 * y));
        var likelihoods = new Likelihoods(many, 1.4, Study.Engine(1));
        (Curve peak, double height, _) = likelihoods.Climb(Study.Exponential, 1, likelihoods.Scan);
        double ratio = peak.Nugget / peak.PartialSill;
        using ICovarianceSystem system = new CpuDevice(1).Load(
            many.Places, many.Design.Values, new(2, 620, [.. many.Design.Values, .. many.Outcome]), Study.Exponential);
        (double logDeterminant, Matrix g) = system.Whiten(peak.Range, ratio);
        double sill = (g[1, 1] - (g[0, 1] * g[0, 1] / g[0, 0])) / 620;
        Assert.Equal(63, likelihoods.Neighbours);
        Assert.Equal(-0.5 * (logDeterminant + (620 * (1 + Math.Log(Math.Tau * sill)))), height, 0.3);
    }

    private static Respondents Make(Func<int, (double X, double Y, double Z)> place)
    {
        int[] all = [.. Enumerable.Range(1, 40)];
        return new(
            "survey.csv", ["(Intercept)", "x"],
            [.. all.Select(i => Math.Sin(i) + Math.Cos(3 * i) + Math.Pow(i * 37 % 41 / 20.0, 2))],
            new(40, 2, [.. all.SelectMany(i => new[] { 1, Math.Sin(i) })]),
            new([.. all.Select(i => place(i).X)], [.. all.Select(i => place(i).Y)], [.. all.Select(i => place(i).Z)]),
            all);
    }
}
