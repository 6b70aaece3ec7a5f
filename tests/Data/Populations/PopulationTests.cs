namespace Krige.Hpc.Data.Tests;

public sealed class PopulationTests : Given
{
    [Fact]
    public void DistrictsAndGroupsFollowTheIds()
    {
        var population = Read(
            "x", "d,s,size,x / 10,B,1,4 / 09,B,3,8 / 11,C,0, / 10,B,3,0 / ,A,2,5 / , ,7, / 09,A,1,4", by: "s,d");
        Assert.Equal(
            ["s A 3", "s B 7", "s C 0", "d 09 4", "d 10 4", "d 11 0"],
            population.Districts.Select(district => $"{district.Level} {district.Id} {district.Population}"));
        Assert.Equal(
            [1, 14 / 3.0, 1, 4, double.NaN, double.NaN, 1, 7, 1, 1, double.NaN, double.NaN], population.DistrictRows);
        Assert.Equal([1, 3, 3, 2, 1], population.Sizes);
        Assert.Equal([1, 2, 4, 5, 7], population.Places.X);
        Assert.Equal([0, 1, 0, 2, 3], population.GroupOfUnit);
        Assert.Equal([1, 4, 1, 3, 0, -1, 0, 3], population.GroupDistricts);
        Assert.Equal((4, 7), (population.GroupCount, population.RowsRead));
        Assert.Contains("There are no people in 1 of 7 units.", population.Notes);
        Assert.Contains("9 people have a blank d, and are in no district of that level.", population.Notes);
    }

    [Fact]
    public void EachVariableComesFromTheFinestTableThatHasIt()
    {
        var population = Read(
            "h + x",
            "d,size,t,c,h=u,h=v / 1,1,t1,c1,3,1 / 2,1,t1,c1,, / 3,1,t2,c1,0,0 / 4,1,t9,c1,, / 5,1,t3,c1,,",
            ["t,h=v,h=u,x / t1,5,5, / t2,0,0,7 / t3,,,8", ",c,h,x=2,x=4 / 1,c1,v,1,1", "d,other / 1,1"]);
        Assert.Equal([1, 0.25, 3, 1, 0.5, 3, 1, 1, 7, 1, 1, 3, 1, 1, 8], population.DistrictRows);
        Assert.Equal(
            [
                "h comes from units.csv for 1 unit, and from counts0.csv for 1 unit, and from counts1.csv for 3 units.",
                "x comes from counts0.csv for 2 units, and from counts1.csv for 3 units.",
                "counts0.csv has no row for the t of 1 unit (e.g. 't9').",
                "counts2.csv has none of the fit's predictors, and was not used.",
            ],
            population.Notes);
    }

    /// <summary>The independent answer lists a person for each combination of a unit's counted people.</summary>
    [Theory]
    [InlineData("g*h + k:x")]
    [InlineData("factor(k)*g + log(x)")]
    [InlineData("I(k^2):h + k:log(k):g")]
    [InlineData("poly(k, 2)*h + scale(k):x:I(k > 1)")]
    [InlineData("I(g == 'a' | h == 'u') + I(x^k):g + ifelse(h == 'v', k, x):k:h")]
    [InlineData("g:I(x * (g == 'a') + k) + e")]
    public void ExpectedRowsEqualTheMeanOverListedPeople(string right)
    {
        var random = new Random(11);
        List<string> units = ["d,size,t,x,g=a,g=b,g=c,k"], tracts = ["t,h=u,h=v,k=1,k=2,k=3"];
        List<string> people = ["x,g,h,k,e,n"];
        var weights = new List<(int District, double Weight)>();
        int[] Counts(int levels) => [.. Enumerable.Range(0, levels).Select(i => random.Next(i == 1 ? 1 : 0, 3))];
        static List<int> Listed(int[] counts) => [.. counts.SelectMany((count, i) => Enumerable.Repeat(i, count))];

        var tractCounts = Enumerable.Range(0, 9).Select(_ => (H: Counts(2), K: Counts(3))).ToList();
        tracts.AddRange(tractCounts.Select((counts, t) => $"{t},{string.Join(',', counts.H.Concat(counts.K))}"));
        for (var unit = 1; unit <= (2 * TableBatch.Capacity) + 5; unit++)
        {
            var (d, size, t, x, gs) = (random.Next(4), random.Next(5), random.Next(9), random.Next(1, 4), Counts(3));
            int? ownK = unit % 3 == 0 ? random.Next(3) : null;
            units.Add($"{d},{size},{t},{x},{string.Join(',', gs)},{ownK + 1}");
            var listed = (
                from g in Listed(gs)
                from h in Listed(tractCounts[t].H)
                from k in ownK is { } own ? [own] : Listed(tractCounts[t].K)
                select $"{x},{"abc"[g]},{"uv"[h]},{k + 1},{unit},0").ToList();
            people.AddRange(listed);
            weights.AddRange(listed.Select(_ => (d, (double)size / listed.Count)));
        }

        var design = Crossed($"y ~ {right}").Design;
        var width = design.ColumnNames.Count;
        var everyone = Table("people.csv", string.Join(" / ", people));
        var rows = NewPoints.Read(new(everyone, Planar, null, false), design, default).Rows;
        var expected =
            from district in weights.Index().GroupBy(person => person.Item.District).OrderBy(some => some.Key)
            from j in Enumerable.Range(0, width)
            select district.Sum(p => p.Item.Weight * rows[(p.Index * width) + j]) / district.Sum(p => p.Item.Weight);
        AssertClose(expected, Read(right, string.Join(" / ", units), [string.Join(" / ", tracts)]).DistrictRows, 1e-9);
    }

    [Theory]
    [InlineData("h", "h=u,h=v,h=w / 1,1,1,3,0 / 1,0,0,0,9", 0.75)]
    [InlineData("h", "h / 1,1,v / 1,0,w / 1,1,u", 0.5)]
    [InlineData("log2(k)", "k=0,k=2,k=4 / 1,1,0,1,1", 1.5)]
    public void ALevelThatNobodyHasIsHarmless(string term, string rows, double mean) =>
        Assert.Equal([1, mean], Read(term, $"d,size,{rows}").DistrictRows);

    [Theory]
    [InlineData("h", "h=u,h=v,h=w / 1,1,1,1,0 / 1,1,1,1,2", "row 3, column 'h=w': the fit never saw the level 'w'")]
    [InlineData("h", "h / 1,1,U", "row 2, column 'h': the fit never saw the level 'U'")]
    [InlineData("factor(k)", "k / 1,1,7", "row 2, column 'k': the fit never saw the level '7'")]
    [InlineData("h", "h=u,h=V / 1,1,1,1", "no count column 'h=v'", "never saw 'h=V'")]
    [InlineData("factor(k)", "k=1,k=2 / 1,1,1,1", "no count column 'k=3'")]
    [InlineData("h", "h=u,h=v / 1,1,1,", "row 2, column 'h=v': this count is blank")]
    [InlineData("h", "h=u,h=v / 1,1,-1,5", "row 2, column 'h=u': the count -1 is negative")]
    [InlineData("h", "h=u,h=v / 1,1,x,5", "row 2, column 'h=u': 'x' is not a number")]
    [InlineData("h", "h=u,h=v / 1,0,0,0 / 1,1,0,0", "row 3: this unit has people, but no table gives it h")]
    [InlineData("h", "h,h=u,h=v / 1,1,u,1,1", "both a plain column and count columns")]
    [InlineData("k", "k=1 / 1,1,4", "the only count column of k")]
    [InlineData("k", "k=1,k=1.0 / 1,1,4,4", "count the same level")]
    [InlineData("k", "k=1,k=2+ / 1,1,4,4", "'k=2+' counts no number")]
    [InlineData("log(k)", "k=0,k=1 / 1,1,0,1 / 1,1,1,1", "row 3: log(k) has no finite value where k is 0")]
    [InlineData("x", "z / 1,1,1", "'x' is in none of", "nearest name is")]
    [InlineData("x", "x / 1,-4,1", "row 2, column 'size': the size -4 is negative")]
    [InlineData("x", "x / 1,,1", "row 2, column 'size': the size is missing")]
    [InlineData("x", "x / 1,0,1 / ,1,1", "no unit has both people and a district")]
    public void ABadTableIsRefused(string term, string rows, params string[] message) =>
        AssertRefused(() => Read(term, $"d,size,{rows}"), message);

    [Theory]
    [InlineData("t,x / 01,1 / 01,2", "counts0.csv, row 3, column 't': '01' is also in row 2")]
    [InlineData("t,x / 9,1", "units.csv, row 2: this unit has people", "counts0.csv has no t '01'")]
    [InlineData("t,x / 02,1 / 01,", "counts0.csv is blank or zero in row 3")]
    [InlineData("x=1,x=2,t / 1,1,01", "needs a first column of keys")]
    [InlineData("tract,x / 01,1", "no column 'tract' to join counts0.csv on")]
    public void ABadCountTableIsRefused(string counts, params string[] message) =>
        AssertRefused(() => Read("x", "d,size,t / 1,1,01", [counts]), message);

    [Fact]
    public void OnlyAUnitWithPeopleNeedsAPlace()
    {
        var request = new PopulationRequest(Table("u.csv", "d,size,e,n / 1,0,, / 1,2,5,"), Planar, ["d"], "size", []);
        AssertRefused(() => Population.Read(request, Crossed("y ~ 1").Design, null, default), "row 3, column 'n'");
    }

    [Fact]
    public void ALongReadReportsProgressAndCanBeCancelled()
    {
        var path = Placed("u.csv", "d,size" + string.Concat(Enumerable.Repeat(" / 1,1", 70_000)));
        var (request, design) = (new PopulationRequest(path, Planar, ["d"], "size", []), Crossed("y ~ 1").Design);
        var fractions = new List<double>();
        var population = Population.Read(request, design, fractions.Add, default);
        Assert.Equal(Enumerable.Range(1, 70_000).Select(i => (double)i), population.Places.X);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Contains(fractions, fraction => fraction is > 0.3 and < 0.7);
        Assert.Equal(1, fractions[^1]);

        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => Population.Read(request, design, _ => stop.Cancel(), stop.Token));
    }

    private Population Read(string right, string units, string[]? counts = null, string by = "d")
    {
        var tables = (counts ?? []).Select((rows, i) => Table($"counts{i}.csv", rows)).ToList();
        var request = new PopulationRequest(Placed("units.csv", units), Planar, by.Split(','), "size", tables);
        return Population.Read(request, Crossed($"y ~ {right}").Design, null, default);
    }
}
