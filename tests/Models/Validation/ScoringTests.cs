using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Validation;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Tests.Validation;

public class ScoringTests
{
    [Theory]
    [InlineData(1.0, 1)]
    [InlineData(4.2, 1)]
    [InlineData(-2.4, 0)]
    public void TheNormalCrpsIsItsIntegral(double observed, double covered)
    {
        const double Step = 1e-3;
        double integral = Enumerable.Range(-20_000, 40_000).Select(i => observed + ((i + 0.5) * Step))
            .Sum(x => Step * Math.Pow(Normal.CDF(1, 2, x) - (x > observed ? 1 : 0), 2));
        Mark mark = Mark.OfNormal(observed, 1, 2, 0.9);
        Assert.Equal(integral, mark.Crps, 1e-6);
        Assert.Equal(covered, mark.Covered);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.3)]
    [InlineData(0.97)]
    public void ATrueChanceIsCoveredAtTheIntervalsRate(double chance)
    {
        (Mark yes, Mark no) = (Mark.OfChance(1, chance, 0.9), Mark.OfChance(0, chance, 0.9));
        Assert.Equal(0.9, (chance * yes.Covered) + ((1 - chance) * no.Covered), 1e-12);
        Assert.Equal(chance * (1 - chance), (chance * yes.Crps) + ((1 - chance) * no.Crps), 1e-12);
    }

    [Fact]
    public void FoldsKeepGroupsWholeAndDifferByNoMoreThanOneGroup() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var random = new Random(seed);
        int[] groups = [.. Enumerable.Range(0, 200).Select(_ => random.Next(1 + random.Next(40)))];
        int[] folds = Folds.Deal(groups, 4, seed),
            sizes = [.. Enumerable.Range(0, 4).Select(fold => folds.Count(f => f == fold))];
        Assert.Equal(groups.Distinct().Count(), groups.Zip(folds).Distinct().Count());
        Assert.InRange(sizes.Max() - sizes.Min(), 0, groups.CountBy(group => group).Max(group => group.Value));
        Assert.NotEqual(folds, Folds.Deal(groups, 4, seed + 1));
    });

    [Fact]
    public void BlocksOnASphereHaveAboutTheirSidesArea()
    {
        var random = new Random(1);
        double[] z = [.. Enumerable.Range(0, 20_000).Select(_ => (2 * random.NextDouble()) - 1)];
        (double Sin, double Cos)[] turns = [.. z.Select(_ => double.SinCosPi(2 * random.NextDouble()))];
        var places = new Points(
            [.. z.Zip(turns, (h, turn) => Math.Sqrt(1 - (h * h)) * turn.Cos)],
            [.. z.Zip(turns, (h, turn) => Math.Sqrt(1 - (h * h)) * turn.Sin)], z);
        const double Side = Math.PI / 8;
        Assert.All(
            Folds.Blocks(places, Side).CountBy(block => block),
            block => Assert.InRange(block.Value * 4 * Math.PI / z.Length / Side / Side, 0.75, 1.25));
    }

    /// <summary>The expected values are from R's cor and lm, and its matrix algebra for the clustered error.</summary>
    [Fact]
    public void AgreementEqualsR()
    {
        Agreement a = Agreement.Of([("a", 1, 2), ("a", 1, 2.5), ("b", 2, 2.5), ("c", 4, 7), ("c", 4, 3), ("d", 7, 6)]);
        Assert.Equal((6, 4), (a.Rows, a.Districts));
        Assert.Equal(
            [0.7625225393, 0.8508410435, 1.6304347826, 0.6956521739, 0.2951127706, 0.1087558799],
            [a.Correlation, a.RankCorrelation, a.Intercept, a.Slope, a.SlopeSe, a.ClusteredSe],
            (expected, actual) => Math.Abs(expected - actual) < 1e-9);
    }
}
