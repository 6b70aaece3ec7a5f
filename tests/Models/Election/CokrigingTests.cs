using CsCheck;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Election;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Election;

public class CokrigingTests
{
    private const int Stations = 36;

    [Fact]
    public void BlocksSolveEquationFourWithSharedBuildingsAndNewStations() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[3, 30], Gen.Double[-1.5, 1.5], Gen.Double[-1.5, 1.5], Gen.Int[0, 11])
            .Sample(
            (seed, reported, sillSlope, nuggetSlope, kind) =>
            {
                double typical = kind % 2 == 0 ? double.NaN : 600;
                var correlation = new Correlation(kind % 3 == 0 ? Family.Spherical : Family.Exponential);
                var model = new Coregionalization(
                    new(3000, 4e-4, 5e-3, typical), sillSlope, kind < 4 ? sillSlope : nuggetSlope,
                    new(5000, 2e-4, 3e-4, typical));
                Returns returns = Town.Counting(Stations, reported, seed);
                var tally = new Tally(new Region(returns, correlation), returns);
                IDevice device = Town.Engine().Device;
                PastTerm past = PastTerm.Of(tally.Region, 0, model.Previous, sillSlope, model.NuggetSlope, device);
                using var solution = new Cokriging(tally, 0, model.Swing, past, device);

                (double[] mean, double[] variance, _) = solution.Predict();
                (Vector<double> expected, Matrix<double> errors) = Dense(tally, model, tally.Reported, tally.Pending);
                AssertClose(expected, mean, 1e-10);
                AssertClose(errors.Diagonal(), variance, 1e-12);
                Matrix<double> weights = Matrix<double>.Build.Dense(
                    tally.Open.Length, tally.Pending.Length, (g, i) => tally.Weights[g, tally.Pending[i]]);
                AssertClose(
                    (weights * errors * weights.Transpose()).ToRowMajorArray(), solution.MeanCovariance().Values,
                    1e-12);

                int left = seed % reported;
                (expected, errors) = Dense(tally, model, [.. tally.Reported.Except([left])], [left]);
                (double[] residual, variance, _) = solution.LeaveOneOut((0, 0));
                Assert.Equal(tally.Values[0, left] - expected[0], residual[left], 1e-10);
                Assert.Equal(errors[0, 0], variance[left], 1e-12);
            },
            seed: "0N0XIzNsQ0O2", iter: 24, threads: 1);

    [Fact]
    public void TheFittedForecastIsCokrigingUnderTheModelThatItReports()
    {
        NightForecast forecast = Town.Forecast(Town.Counting(Stations, 14, 5));
        Tally tally = forecast.Tally;
        (Vector<double> expected, Matrix<double> errors) =
            Dense(tally, forecast.Cokriging[0]!, tally.Reported, tally.Pending);
        AssertClose(expected, forecast[Method.Cokriging].Stations[0].Mean, 1e-10);
        AssertClose(errors.Diagonal(), forecast[Method.Cokriging].Stations[0].Variance, 1e-12);

        // With no cross-variogram the previous election drops out, which leaves equation 2.
        (expected, errors) =
            Dense(tally, new(forecast.Kriging[0], 0, 0, forecast.Kriging[0]), tally.Reported, tally.Pending);
        AssertClose(expected, forecast[Method.Kriging].Stations[0].Mean, 1e-10);
        AssertClose(errors.Diagonal(), forecast[Method.Kriging].Stations[0].Variance, 1e-12);
    }

    /// <summary>
    /// A flat mean is a very large constant in the covariance, and the slope's prior is a term of rank one.
    /// </summary>
    [Fact]
    public void LeavingOneOutFitsTheSlopeWithoutIt()
    {
        Returns returns = Town.Counting(Stations, Stations, 2);
        returns = returns.Only(station => returns.Previous[station] is not null);
        var tally = new Tally(new Region(returns, Town.Options.Correlation), returns);
        (IDevice device, int[] known, Variogram swing) = (Town.Engine().Device, tally.Reported, new(4000, 3e-4, 5e-4));
        using var solution =
            new Cokriging(tally, 0, swing, PastTerm.Of(tally.Region, 0, swing, 0.8, 0.8, device), device);
        (double[] residual, double[] variance, double squares) = solution.LeaveOneOut((0.3, 0.05));

        Points points = tally.Region.Points.Select(known);
        Vector<double> y = Vector<double>.Build.Dense(known.Length, i => tally.Region.Previous[0, known[i]]);
        Vector<double> r = Vector<double>.Build.Dense(known.Length, i => tally.Values[0, known[i]]) - (1.1 * y);
        Matrix<double> precision = Matrix<double>.Build.Dense(known.Length, known.Length, (i, k) =>
            1e3 + (0.05 * y[i] * y[k]) + (i == k ? 3e-4 : 0) + (5e-4 * Math.Exp(-points.Distance(i, points, k) / 4000)))
                .Inverse();
        AssertClose((precision * r).PointwiseDivide(precision.Diagonal()), residual, 1e-7);
        AssertClose(1 / precision.Diagonal(), variance, 1e-9);
        Assert.Equal(r * precision * r, squares, 1e-3);
    }

    [Fact]
    public void ALatticeNodeGivesKrigingsMeansAndTheirCovariance()
    {
        Returns returns = Town.Counting(Stations, 12, 3);
        var tally = new Tally(new Region(returns, Town.Options.Correlation), returns);
        LatticeNode node = VariogramLattice.Evaluate(tally, tally.Reported, tally.Values, Town.Engine())[40];
        var own = new Variogram(node.Range, node.Variance / (1 + node.Odds), 1, tally.Region.TypicalElectorate);

        (Vector<double> expected, Matrix<double> errors) =
            Dense(tally, new(own, 0, 0, own), tally.Reported, tally.Pending);
        Matrix<double> weights = Matrix<double>.Build.Dense(
            tally.Open.Length, tally.Pending.Length, (g, i) => tally.Weights[g, tally.Pending[i]]);
        Matrix<double> root = Matrix<double>.Build.DenseOfRowMajor(node.Root.Rows, node.Root.Columns, node.Root.Values);
        AssertClose(weights * expected, node.Means(0).ToArray(), 1e-10);
        AssertClose(
            (weights * errors * weights.Transpose()).ToRowMajorArray(), (root.Transpose() * root).ToRowMajorArray(),
            1e-10);
    }

    private static void AssertClose(IEnumerable<double> expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    /// <summary>Equation 4 as the paper writes it, in variograms, for the first option.</summary>
    /// <returns>The predictions, and the covariance of their errors.</returns>
    private static (Vector<double>, Matrix<double>) Dense(
        Tally tally, Coregionalization model, int[] known, int[] targets)
    {
        Region region = tally.Region;
        double Gamma((int Station, bool IsPast) a, (int Station, bool IsPast) b)
        {
            double Rise(double range) =>
                1 - region.Correlation.At(region.Points.Distance(a.Station, region.Points, b.Station) / range);
            double Noise(int j) => double.IsNaN(model.Swing.TypicalElectorate)
                ? 1
                : 0.5 + (0.5 * model.Swing.TypicalElectorate / tally.Returns.Electorate[j]);
            double apart = a.Station == b.Station ? 0 : (Noise(a.Station) + Noise(b.Station)) / 2;
            return (a.IsPast, b.IsPast) switch
            {
                (true, true) =>
                    (model.Previous.Nugget * apart) + (model.Previous.PartialSill * Rise(model.Previous.Range)),
                (false, false) => (model.CurrentNugget * apart) + (model.Swing.PartialSill * Rise(model.Swing.Range))
                    + ((model.CurrentSill - model.Swing.PartialSill) * Rise(model.Previous.Range)),
                _ => (model.CrossNugget * apart) + (model.CrossSill * Rise(model.Previous.Range)),
            };
        }

        (int Station, bool IsPast)[] data =
            [.. known.Select(j => (j, false)), .. region.WithPast.Select(j => (j, true))];
        int n = data.Length;
        double Sums(int i, int constraint) => data[i].IsPast == (constraint == n + 1) ? 1 : 0;
        Matrix<double> system = Matrix<double>.Build.Dense(n + 2, n + 2, (i, k) =>
            i < n && k < n ? Gamma(data[i], data[k]) : i < n ? Sums(i, k) : k < n ? Sums(k, i) : 0);
        Matrix<double> right = Matrix<double>.Build.Dense(
            n + 2, targets.Length, (i, t) => i < n ? Gamma(data[i], (targets[t], false)) : i == n ? 1 : 0);
        Matrix<double> weights = system.LU().Solve(right);
        Vector<double> values = Vector<double>.Build.Dense(
            n + 2, i => i >= n ? 0 : (data[i].IsPast ? region.Previous : tally.Values)[0, data[i].Station]);
        return (values * weights, (weights.Transpose() * right) - Matrix<double>.Build.Dense(
            targets.Length, targets.Length, (s, t) => Gamma((targets[s], false), (targets[t], false))));
    }
}
