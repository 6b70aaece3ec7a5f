namespace Krige.Hpc.Data.Tests.Populations;

public sealed class ResidentsTests : Given
{
    private const int Units = 6000;

    /// <summary>Sizes are skewed, and x is large where they are, so a sample that ignores them is far off.</summary>
    [Fact]
    public void SamplesAreInProportionToPopulation()
    {
        var random = new Random(2);
        double[] sizes = [.. Enumerable.Range(0, Units).Select(i => Math.Ceiling(Math.Exp(5 * random.NextDouble())) * (i < 100 ? 9 : 1))];
        var path = Placed(
            "units.csv",
            "d,population,x,g=a,g=b,g=c" + string.Concat(sizes.Select((size, i) => $" / {(i < 10 ? "small" : "large")},{size},{Math.Log(size)},1,0,3")));
        var population = Population.Read(
            new(path, Planar, ["d"], "population", []), Crossed("y ~ x + g").Design, null, default, 2,
            new(random.NextDouble, 20_000, random.NextDouble));
        var residents = population.Residents!;
        var strata = residents.Strata.ToLookup(each => each.District, each => each.Stratum);
        Assert.Equal(sizes[..10], strata[1].Select(stratum => stratum.People));
        Assert.InRange(strata[0].Count(), 500, 1500);
        Assert.Equal(sizes[10..].Sum(), strata[0].Sum(stratum => stratum.People));
        Assert.Equal(population.DistrictRows[1], strata[0].Sum(s => s.People * s.Unit.Slots[1]) / sizes[10..].Sum(), 0.1);

        var people = residents.Draw(residents.Citizens, (_, _) => random.NextDouble());
        Assert.Equal(20_000, people.Count);
        Assert.Equal(sizes.Sum(size => size * Math.Log(size)) / sizes.Sum(), people.Columns[0].Average(), 0.03);
        Assert.Equal(sizes[..100].Sum() / sizes.Sum(), residents.Citizens[..10_000].Count(unit => unit.RowNumber < 102) / 1e4, 0.012);
        Assert.DoesNotContain(1, people.Columns[1]);
        Assert.Equal(0.75, people.Columns[1].Count(level => level == 2) / 2e4, 0.01);
    }
}
