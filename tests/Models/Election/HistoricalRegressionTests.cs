using Krige.Hpc.Data;
using Krige.Hpc.Models.Election;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Election;

public class HistoricalRegressionTests
{
    [Fact]
    public void TheSlopesAreThoseOfEquationSevenUnderTheirOwnResiduals()
    {
        // Three options, so that the Kronecker product is small.
        static double[]? Merged(double[]? votes) => votes is null ? null : [votes[0], votes[1], votes[2..].Sum()];
        Returns city = Town.Counting(60, 30, 2);
        NightForecast forecast = Town.Forecast(city with
        {
            Options = ["a", "b", "other"],
            Votes = [.. city.Votes.Select(Merged)],
            Previous = [.. city.Previous.Select(Merged)],
        });
        Tally tally = forecast.Tally;
        int[] known = tally.ReportedWithPast;
        (double Intercept, double Slope)[] lines = [.. Enumerable.Range(0, 4).Select(v => Line(forecast, v))];

        int n = known.Length;
        MatrixBuilder<double> build = Matrix<double>.Build;
        Matrix<double> centring = build.DenseIdentity(3) - (1.0 / 3), residuals = build.Dense(3, n, (k, i) =>
            tally.Values[k, known[i]] - lines[k].Intercept - (lines[k].Slope * tally.Region.Previous[k, known[i]]));
        Matrix<double> c = centring * residuals * residuals.Transpose() * centring;
        Matrix<double> weights = ((c + (1.0 / 3)).Inverse() - (1.0 / 3)).KroneckerProduct(build.DenseIdentity(n));

        // A shift of all the intercepts is not identified, so the first is left out.
        Matrix<double> design = build.Dense(3 * n, 6, (row, column) =>
            row / n != column / 2 ? 0 : column % 2 == 0 ? 1 : tally.Region.Previous[row / n, known[row % n]])
                .RemoveColumn(0);
        Vector<double> shares = Vector<double>.Build.Dense(3 * n, row => tally.Values[row / n, known[row % n]]);
        Vector<double> beta = (design.Transpose() * weights * design).Solve(design.Transpose() * weights * shares);
        for (int k = 0; k < 3; k++)
        {
            Assert.Equal(beta[2 * k], lines[k].Slope, 1e-7);
            Assert.Equal(0, residuals.Row(k).Sum(), 1e-10);
            Assert.NotEqual(LeastSquares(tally, k).Slope, lines[k].Slope, 1e-4);
        }

        Assert.Equal(LeastSquares(tally, 3).Slope, lines[3].Slope, 1e-10);
        Assert.Equal(LeastSquares(tally, 3).Intercept, lines[3].Intercept, 1e-10);
        Assert.Empty(forecast.Notes);
    }

    [Theory]
    [InlineData(2, "uniform swing")]
    [InlineData(10, "its own least squares")]
    public void TooFewStationsForTheJointFitAreSaidToBe(int reported, string note)
    {
        NightForecast forecast = Town.Forecast(Town.Counting(30, reported, 4));
        Assert.Contains(note, Assert.Single(forecast.Notes), StringComparison.Ordinal);
        Assert.Equal(reported == 2 ? 1 : LeastSquares(forecast.Tally, 0).Slope, Line(forecast, 0).Slope, 1e-10);
    }

    private static (double Intercept, double Slope) LeastSquares(Tally tally, int v) => Fit.Line(
        [.. tally.ReportedWithPast.Select(j => tally.Region.Previous[v, j])],
        [.. tally.ReportedWithPast.Select(j => tally.Values[v, j])]);

    /// <summary>The line on which the predictions lie.</summary>
    private static (double Intercept, double Slope) Line(NightForecast forecast, int v)
    {
        (int Index, int Item)[] old =
            [.. forecast.Tally.Pending.Index().Where(each => forecast.Tally.Region.HasPast(each.Item))];
        return Fit.Line(
            [.. old.Select(each => forecast.Tally.Region.Previous[v, each.Item])],
            [.. old.Select(each => forecast[Method.Historical].Stations[v].Mean[each.Index])]);
    }
}
