using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Election;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Election;

public class NightTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(59)]
    public void SharesAreValidAndSeatsAddUpFromTheFirstStationToTheLast(int reported)
    {
        Returns returns = Town.Counting(60, reported, reported);
        NightForecast forecast = Town.Forecast(
            returns,
            Town.Options with { Parliament = new(returns.Seats!, Allocation.DHondt, 0.03, []), OutlierLimit = 5 });
        foreach (MethodForecast method in forecast.Methods.Skip(1))
        {
            foreach (AreaResult area in method.Outcome.Constituencies.Append(method.Outcome.Whole))
            {
                Assert.Equal(1, area.Shares[..^1].Sum(share => share.Value), 1e-12);
                Assert.All(area.Shares, share => Assert.InRange(share.Value, share.Lower - 1e-12, share.Upper + 1e-12));
                Assert.All(area.Shares, share => Assert.True(share is { Lower: >= 0, Upper: <= 1 }));
                Assert.Equal(method.Method == Method.Historical ? double.NaN : 1, area.Leads.Sum(), 1e-12);
            }

            Assert.Equal(
                returns.Seats!, method.Outcome.Constituencies.Select(area => (int)area.Seats!.Sum(s => s.Value)));
            Assert.Equal(returns.Seats!.Sum(), method.Outcome.Blocs.Sum(bloc => bloc.Seats.Value));
        }
    }

    [Fact]
    public void AtTheEndEveryMethodGivesTheCount()
    {
        Returns returns = Town.Counting(40, 40, 1);
        double cast = returns.Votes.Sum(votes => votes!.Sum());
        double[] count =
            [.. returns.Options.Select((_, k) => returns.Votes.Sum(votes => votes![k]) / cast),
                cast / returns.Electorate.Sum()];
        Assert.All(Town.Forecast(returns).Methods, method =>
            Assert.Equal(count.Select(share => new Figure(share, share, share)), method.Outcome.Whole.Shares));
    }

    [Fact]
    public void AStationWithNoVotesLowersTurnoutAndMovesNoForecast()
    {
        Returns pending = Town.Counting(50, 20, 6), empty = pending with { Votes = [.. pending.Votes] };
        empty.Votes[49] = new double[8];
        (NightForecast before, NightForecast after) = (Town.Forecast(pending), Town.Forecast(empty));
        int at = Array.IndexOf(before.Tally.Pending, 49);
        Assert.Equal(
            before[Method.Cokriging].Stations[^1].Mean.Where((_, i) => i != at),
            after[Method.Cokriging].Stations[^1].Mean, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(
            before[Method.Cokriging].Shares[at, 8] * pending.Electorate[49] / pending.Electorate.Sum(),
            before[Method.Cokriging].Outcome.Whole.Shares[^1].Value
                - after[Method.Cokriging].Outcome.Whole.Shares[^1].Value,
            1e-12);
    }

    [Fact]
    public void SwappedCountsAreFlaggedAmongTenStations()
    {
        Returns returns = Town.Counting(80, 10, 8);
        NightOptions options = Town.Options with { OutlierLimit = 5 };
        Assert.Empty(Town.Forecast(returns, options).Outliers);
        double[] votes = returns.Votes[5]!;
        (votes[0], votes[7]) = (votes[7], votes[0]);
        Outlier[] flagged = Town.Forecast(returns, options).Outliers;
        Assert.Equal(
            [(5, 0, -1), (5, 7, 1)],
            flagged.Select(each => (each.Station, each.Variable, Math.Sign(each.Score))).Order());
    }

    /// <summary>Turnout is a plain weighted mean, so under a fixed model its interval is a normal one.</summary>
    [Fact]
    public void TheDrawsHaveTheKrigingVarianceOfTheTotal()
    {
        Returns returns = Town.Counting(60, 12, 9);
        var model = new Variogram(3000, 4e-4, 2e-3);
        NightForecast forecast = Town.Forecast(
            returns,
            Town.Options with { Draws = 4000, Models = [.. returns.Variables.Select(_ => new FixedModel(model))] });
        Tally tally = forecast.Tally;
        using var solution = new Cokriging(tally, 8, model, PastTerm.None(60), Town.Engine().Device);
        double[] weights = [.. tally.Open.Select(area => tally.Outstanding[area] / returns.Electorate.Sum())];
        double sd =
            Math.Sqrt(solution.MeanCovariance().Values.Select((c, i) => c * weights[i / 4] * weights[i % 4]).Sum());
        Figure turnout = forecast[Method.Kriging].Outcome.Whole.Shares[^1];
        Assert.Equal(-1.645, (turnout.Lower - turnout.Value) / sd, 0.1);
        Assert.Equal(1.645, (turnout.Upper - turnout.Value) / sd, 0.1);
    }

    /// <summary>
    /// With two options one's gain is the other's loss, so the chance of leading is that of passing a half.
    /// </summary>
    [Fact]
    public void TheChanceOfLeadingAgreesWithTheIntervalOfTwoParties()
    {
        static double[]? Merged(double[]? v) => v is null ? null : [v[0] + v[2], v.Sum() - v[0] - v[2]];
        Returns city = Town.Counting(80, 8, 3);
        AreaResult whole = Town.Forecast(
            city with
            {
                Options = ["a", "b"],
                HasOther = false,
                Votes = [.. city.Votes.Select(Merged)],
                Previous =
                [.. city.Previous.Select(Merged)]
            },
            Town.Options with { Draws = 2000 })[Method.Kriging].Outcome.Whole;
        Figure share = whole.Shares[0];
        Assert.InRange(whole.Leads[0], 0.05, 0.95);
        Assert.Equal(Normal.CDF(0.5, (share.Upper - share.Lower) / 3.29, share.Value), whole.Leads[0], 0.05);
    }

    [Fact]
    public void TheFitFindsTheModelThatMadeTheData()
    {
        const int Count = 400;
        var random = new Random(5);
        double[] Uniform() => [.. Enumerable.Range(0, Count).Select(_ => random.NextDouble())];
        var points = new Points(Uniform(), Uniform(), new double[Count]);
        Vector<double> Field(double range, double nugget, double sill) =>
            Matrix<double>.Build.Dense(Count, Count, (i, j) =>
                (sill * Math.Exp(-points.Distance(i, points, j) / range)) + (i == j ? nugget : 0)).Cholesky().Factor
            * Vector<double>.Build.Dense(Count, _ => Normal.Sample(random, 0, 1));
        Vector<double> before = 0.5 + Field(0.1, 1e-3, 3e-3), now = 0.1 + (0.7 * before) + Field(0.3, 2e-4, 4e-4);
        double[]?[] Votes(Vector<double> shares) =>
            [.. shares.Select(share => new[] { 500 * share, 500 * (1 - share) })];
        double[] voters = [.. before.Select(_ => 1000.0)];
        var returns = new Returns(
            "", [.. before.Select((_, j) => $"{j}")], new(points.X, points.Y, points.Z), voters, ["a", "b"], Votes(now),
            Votes(before), voters);

        Coregionalization fitted = Town.Forecast(returns.Only(j => j < 300)).Cokriging[0]!;
        static double Gamma(Variogram model, double h) =>
            model.Nugget + (model.PartialSill * (1 - Math.Exp(-h / model.Range)));
        Assert.Equal(0.7, fitted.SillSlope, 0.05);
        Assert.All(new[] { 0.02, 0.1, 0.3 }, h =>
        {
            Assert.InRange(Gamma(fitted.Previous, h) / Gamma(new(0.1, 1e-3, 3e-3), h), 0.75, 1.33);
            Assert.InRange(Gamma(fitted.Swing, h) / Gamma(new(0.3, 2e-4, 4e-4), h), 0.75, 1.33);
        });
    }

    [Fact]
    public void WithTenStationsInIntervalsHoldTheTruthAndCokrigingHalvesTheError()
    {
        Calibration[][] cities = [.. Enumerable.Range(1, 25).Select(seed =>
        {
            Returns city = SimulatedCity.Create(100, seed);
            return Calibration.Of(
                Replay.Run(city, Town.Options, 1, _ => city.Arrival!, [9], Town.Engine()).Orders, Replay.Final(city));
        })];
        double Mean(Method method, Func<Calibration, double> value) => cities.Average(city => value(city[(int)method]));
        Assert.InRange(Mean(Method.Cokriging, each => each.Coverage), 0.83, 0.99);
        Assert.InRange(Mean(Method.Kriging, each => each.Coverage), 0.8, 0.99);
        Assert.InRange(
            Mean(Method.Cokriging, each => each.Error) / Mean(Method.Provisional, each => each.Error), 0, 0.5);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(90, false)]
    [InlineData(0, true)]
    [InlineData(270, true)]
    public void SmallStationsOnTheNamedSideArriveFirst(int bearing, bool isLonLat)
    {
        Returns flat = SimulatedCity.Create(200, 1), city = flat;
        if (isLonLat)
        {
            double[] lon = [.. flat.Places.X.Select(x => 3.14 + (x / 4e6))],
                lat = [.. flat.Places.Y.Select(y => -0.9 + (y / 6e6))];
            city = flat with
            {
                IsLonLat = true,
                Places = new(
                    [.. lon.Zip(lat, (a, b) => Math.Cos(a) * Math.Cos(b))],
                    [.. lon.Zip(lat, (a, b) => Math.Sin(a) * Math.Cos(b))],
                    [.. lat.Select(Math.Sin)]),
            };
        }

        int[] order = ArrivalOrder.Draw(city, 1, 0, bearing);
        double Trend(double[] values) => MathNet.Numerics.Statistics.Correlation.Pearson(
            order.Select((_, rank) => (double)rank), order.Select(station => values[station]));
        Assert.InRange(Trend(city.Electorate), 0.25, 0.6);
        Assert.InRange((bearing == 270 ? 1 : -1) * Trend(bearing == 0 ? flat.Places.Y : flat.Places.X), 0.45, 0.75);
    }
}
