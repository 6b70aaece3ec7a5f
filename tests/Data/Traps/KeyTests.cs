using CsCheck;

namespace Krige.Hpc.Data.Tests;

public sealed class KeyTests : Listening
{
    [Theory]
    [InlineData("00601 10001", "601 10001", "but for leading zeros in 1 row", "'601' is '00601'")]
    [InlineData("601 10001", "00601 10001", "but for leading zeros", "'00601' is '601'")]
    [InlineData("00601 10001", "601.0 10001.0", "leading zeros", "whole numbers")]
    [InlineData("601.0 10001.0", "00601 10001", "'00601' is '601.0'", "'10001' is '10001.0'")]
    [InlineData("00601 10001", "00601-1234 100015678", "ZIP+4 is cut to five digits in 2 rows")]
    [InlineData("00601 06000", "6011234 60001234", "ZIP+4 is cut to five digits in 2 rows")]
    [InlineData("0500000US01001 0500000US36061", "01001 36061", "'01001' is '0500000US01001'")]
    [InlineData("601 100000", "601 1e+05", "'1e+05' is '100000'")]
    [InlineData("Zo\u00EB Hà-N\u1ED9i", "Zoe\u0308 Ha\u0300-No\u0323\u0302i", "Unicode form in 2 rows")]
    [InlineData("\uC11C\uC6B8 \u304C", "\u1109\u1165\u110B\u116E\u11AF \u304B\u3099", "Unicode form")]
    [InlineData("SW1A1AA =x", "sw1a\u00A01aa '=x", "case, spacing")]
    public void AKeyThatMustBeAnotherIsJoinedAndSaid(string keys, string cells, params string[] said) =>
        Assert.Equal([0, 1], Told(() => Joined(keys, cells), said));

    [Theory]
    [InlineData("00601 00602", "601 00602", "Warning: s.csv: zip '601' is not in t.csv. It may be '00601'")]
    [InlineData("360000000000000 5", "3.6E+14 5", "Warning: s.csv: a spreadsheet has rounded zip", "'3.6E+14'")]
    [InlineData("001 5 01", "1 5")]
    [InlineData("001 5", "01 5")]
    [InlineData("a b", "A b")]
    [InlineData("ab b AB", "Ab b")]
    [InlineData("12 5", "12.5 5")]
    [InlineData("10001 10001-0001", "10001-0002 10001-0001")]
    public void AKeyInDoubtIsNotJoined(string keys, string cells, params string[] said) =>
        Assert.Equal([-1, 1], Told(() => Joined(keys, cells), said));

    [Fact]
    public void NineDigitsAreCutOnlyInAColumnOfZipCodes() =>
        Assert.Equal(-1, new KeyJoin(["36061"], "s.csv", "precinct", "t.csv").Find("360610012"));

    [Fact]
    public void CodesOfOneWidthSurviveBeingTakenForNumbers() =>
        Gen.Select(Gen.Long[0, 99_999].ArrayUnique[1, 30], Gen.Bool, Gen.Bool).Sample(
            (codes, asFloat, inTable) =>
            {
                string[] whole = [.. codes.Select(code => $"{code:00000}")];
                string[] harmed = [.. codes.Select(code => asFloat ? $"{code}.0" : $"{code}")];
                var join = new KeyJoin(inTable ? harmed : whole, "s.csv", "fips", "t.csv");
                Assert.Equal(Enumerable.Range(0, codes.Length), join.FindAll(inTable ? whole : harmed));
                var absent = Enumerable.Range(0, 31).First(code => !codes.Contains(code));
                Assert.Equal([-1], join.FindAll([inTable ? $"{absent:00000}" : $"{absent}"]));
            },
            seed: "0000000000aa", iter: 200, threads: 1);

    [Fact]
    public void ASurveyFindsItsPlacesThroughHarmedZipCodes()
    {
        var areas = Table("zips.csv", "zip,e,n / 00601,1,1 / 02134,2,4 / 10001,3,9");
        var survey = Told(
            () => Survey.Read(
                new(Table("s.csv", "y,zip / 1,10001-2222 / 5,601 / 2,2134"), "y ~ 1", Planar, new(areas, "zip"), false),
                default),
            "s.csv: zip matches zips.csv but for leading zeros in 2 rows");
        Assert.Equal([3, 1, 2], survey.Places.X);
    }

    [Fact]
    public void CountsAndAssignmentsJoinThroughLostZeros()
    {
        var people = Told(
            () => PopulationOf(
                "b,t,size / 11,100,1 / 12,200.0,3", counts: "t,x / 0100,4 / 0200,8", assign: "b,d / 011,A / 012,A"),
            "t matches counts.csv but for leading zeros", "b matches assign.csv but for leading zeros");
        Assert.Equal([1, 7], people.DistrictRows);
    }

    [Theory]
    [InlineData("d,size,x / 3.6E+14,1,1", null, null, "units.csv, row 2, column 'd'")]
    [InlineData("d,t,size / A,1,1", "t,x / 3.6E+14,1 / 3.6E+14,2", null, "counts.csv, row 2, column 't'")]
    [InlineData("d,t,size / A,3.6E+14,1", "t,x / 360000000000000,1", null, "units.csv, row 2")]
    [InlineData("b,size,x / 1,1,1", null, "b,d / 3.6E+14,A", "assign.csv, row 2, column 'b'")]
    public void ARoundedCodeIsRefused(string rows, string? counts, string? assign, string where) =>
        AssertRefused(() => PopulationOf(rows, "", counts, assign), where, "spreadsheet has rounded", "'3.6E+14'");

    [Theory]
    [InlineData("g=no hs,g=CAFE\u0301 / A,4,1,3", "'no hs' is read as the level 'No HS' of g")]
    [InlineData("g / A,1,NO  HS / A,3,Cafe\u0301", "'NO  HS' is read as the level 'No HS' of g")]
    public void APopulationMaySpellALevelItsOwnWay(string rows, string said) => Assert.Equal(
        [1, 0.25], Told(() => PopulationOf($"d,size,{rows}", "Caf\u00E9;No HS"), said).DistrictRows);

    [Fact]
    public void ALevelThatHasItsOwnColumnTakesNoOther() =>
        AssertRefused(() => PopulationOf("d,size,g=ab,g=AB,g=cd / A,3,1,1,1", "ab;cd"), "never saw the level 'AB'");

    [Fact]
    public void LevelsThatReadTheSameAreOne() => Assert.Equal(
        ["(Intercept)", "g=Zo\u00EB B"],
        Told(() => SurveyOf("y ~ g", "y,g / 1,Zoe\u0308\tB / 2,a / 4,Zo\u00EB B / 3,a\u200B"), "are read as one")
            .Design.ColumnNames);

    [Fact]
    public void DistrictsThatReadTheSameAreOneAndOthersAreDoubted()
    {
        var people = Told(
            () => PopulationOf("d,size,x / North\tEnd,1,1 / 01,2,1 / North End,4,1 / 1,8,1"),
            "some values of d differ only in spacing", "Warning", "d has both '01' and '1', which are kept apart");
        Assert.Equal(["01 2", "1 8", "North End 5"], people.Districts.Select(each => $"{each.Id} {each.Population}"));
    }

    [Fact]
    public void AConstantThatNoValueEqualsIsDoubted() => Told(
        () => SurveyOf("y ~ I(g %in% c('red', 'Blue'))", "y,g / 1,red / 2,blue / 4,red"),
        "\"Blue\" equals no value", "The nearest is 'blue'");

    private static int[] Joined(string keys, string cells) =>
        new KeyJoin(keys.Split(' '), "s.csv", "zip", "t.csv").FindAll(cells.Split(' '));
}
