using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Xunit.Abstractions;

namespace Krige.Hpc.Models.Tests.Forecasting;

public class CompressionTests(ITestOutputHelper output)
{
    private const int Units = 200_000, Fine = 12, Coarse = 5;

    private static readonly Population People = Clustered();

    [Theory]
    [InlineData("gaussian", 2, 100)]
    [InlineData("exponential", 1, 4)]
    [InlineData("matern:1.5", 0.1, 4)]
    [InlineData("wave", 0.1, 4)]
    public void EveryDistrictKeepsThePromiseAndNotOnlyThoseChecked(string family, double range, int leastSaving)
    {
        Fit fit = Study.Small().Fit(
            [$"range~fixed({range})", "ratio~fixed(2)"], draws: Scale.Of(100, 200),
            correlation: Covariances.Parse(family)).Fit;
        DistrictForecast Forecast(bool exact) => Forecaster.Run(fit, () => People, new(Exact: exact), Study.Engine())!;
        (DistrictForecast direct, DistrictForecast quick) = (Forecast(true), Forecast(false));
        NodeCheck check = quick.Method.Nodes!;
        Change error = Change.Between(
            [.. quick.Estimates.Select(e => (e.Mean, e.Sd))], [.. direct.Estimates.Select(e => (e.Mean, e.Sd))], 0);
        output.WriteLine($"Measured: {family}: {check}; all districts {error}");
        Assert.Null(direct.Method.Nodes);
        Assert.InRange(check.Nodes, Fine * Fine, Units / leastSaving);
        Assert.InRange(check.Error.MeanChange, 1e-9, error.MeanChange + 1e-9);
        Assert.True(error.IsWithin(0.03, 0.012), $"{error}");
    }

    [Fact]
    public void NodesKeepEachGroupsWeightAndCentroid()
    {
        PointGroups groups =
            new Census(People, Study.Small().Fit(["range~fixed(1)", "ratio~fixed(1)"], draws: 4).Fit).Groups;
        PointGroups nodes = Nodes.Of(groups, _ => 1e4, distance => Math.Exp(-distance), 1e-4, Study.Engine()).Groups;
        static double Sum(PointGroups all, int g, Func<int, double> value) =>
            Enumerable.Range(all.Starts[g], all.SizeOf(g)).Sum(unit => all.Weights[unit] * value(unit));
        Assert.InRange(nodes.Units.Count, 2 * groups.Count, Units / 2);
        Assert.All(Enumerable.Range(0, groups.Count), g =>
        {
            Assert.Equal(Sum(groups, g, _ => 1), Sum(nodes, g, _ => 1), 1e-7);
            Assert.Equal(
                Sum(groups, g, unit => groups.Units.Y[unit]), Sum(nodes, g, node => nodes.Units.Y[node]), 1e-7);
        });
    }

    /// <summary>
    /// Two levels of districts whose borders cross. People crowd into one corner, where districts are small.
    /// </summary>
    private static Population Clustered()
    {
        var random = new Random(2);
        double[] Uniform() => [.. Enumerable.Range(0, Units).Select(_ => random.NextDouble())];
        double[] u = Uniform(), v = Uniform(), sizes = [.. Uniform().Select(w => 1 + (40 * w * w))];
        int Cell(int unit, int side) => ((int)(u[unit] * side) * side) + (int)(v[unit] * side);
        (int, int)[] pairs = [.. sizes.Select((_, unit) => (Cell(unit, Coarse), (Coarse * Coarse) + Cell(unit, Fine)))];
        Dictionary<(int, int), int> groups =
            pairs.Distinct().Index().ToDictionary(each => each.Item, each => each.Index);
        double[] totals = new double[(Coarse * Coarse) + (Fine * Fine)];
        foreach (((int coarse, int fine), double size) in pairs.Zip(sizes))
        {
            (totals[coarse], totals[fine]) = (totals[coarse] + size, totals[fine] + size);
        }

        return new Population
        {
            Districts = [.. totals.Select(
                (total, d) => new District(d < Coarse * Coarse ? "coarse" : "fine", $"{d:000}", total))],
            DistrictRows = [.. totals.SelectMany(_ => new[] { 1, 0.0 })],
            Places = new Places([.. u.Select(x => x * x)], [.. v.Select(y => y * y)], new double[Units]),
            Sizes = sizes,
            GroupOfUnit = [.. pairs.Select(pair => groups[pair])],
            GroupCount = groups.Count,
            GroupDistricts = [.. groups.Keys.SelectMany(pair => new[] { pair.Item1, pair.Item2 })],
            RowsRead = Units,
            Notes = [],
        };
    }
}
