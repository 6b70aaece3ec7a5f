namespace Krige.Hpc.Data.Tests;

public sealed class SurveyTests : Given
{
    private const string Areas = "zip,e,n / 01,10,1 / 02,20,2 / 03,35,3 / 04,,4";

    [Fact]
    public void IncompleteRowsAreCountedOnceAndLeaveNoLevel()
    {
        var survey = SurveyOf("y ~ g", "y,g,note / 1,b, / NA,, / 2,A,kept / ,z, / 4, NA , / 5,b,");
        Assert.Equal([1, 2, 5], survey.Outcome);
        Assert.Equal([1, 1, 1, 0, 1, 1], survey.Rows);
        Assert.Equal([2, 4, 7], survey.FileRows);
        Assert.Equal([1, 9, 36], survey.Places.Y);
        Assert.Equal([0, 0, 0], survey.Places.Z);
        Assert.Equal(6, survey.RowsRead);
        Assert.Equal([new("y is missing", 2), new Omission("g is missing", 1)], survey.Omissions);
        Assert.Equal([null, "kept", null], survey.Source.Column(2));
    }

    [Fact]
    public void WithoutOmissionTheFirstGapIsAnError() => AssertRefused(
        () => SurveyOf("y ~ x", "y,x / 1,1 / 2, / ,3", omitMissing: false), "row 3, column 'x'", "--missing omit");

    [Theory]
    [InlineData("g", "é;è;e\u0301x;a", "g=e\u0301x;g=è;g=é")]
    [InlineData("factor(g)", "b;B;a;C", "g=B;g=b;g=C")]
    [InlineData("g", "18-24;150k+;75+;5", "g=18-24;g=5;g=75+")]
    [InlineData("g", "TRUE;false;True;FALSE", "g=TRUE")]
    [InlineData("factor(g)", "10;9;9.0;-1", "g=9;g=10")]
    [InlineData("factor(g)", "01;36;06;01", "g=06;g=36")]
    [InlineData("factor(g)", "0;1;2;3+", "g=1;g=2;g=3+")]
    public void LevelsAreSorted(string term, string values, string names)
    {
        var rows = $"{values};{values}".Split(';').Select((value, i) => $" / {i},{value}");
        Assert.Equal(names.Split(';'), SurveyOf($"y ~ {term}", $"y,g{string.Concat(rows)}").Design.ColumnNames.Skip(1));
    }

    [Theory]
    [InlineData("y ~ x", "1,1 / 2,2 / 3,3o / 4,4", "survey.csv, row 4, column 'x': '3o'", "factor(x)")]
    [InlineData("y ~ x", "1,n/a / 2,n/a / 3,n/a / 4,4 / 5,5", "row 2, column 'x': 'n/a'")]
    [InlineData("y ~ x", "1,\"1,5\" / 2,2.5 / 3,1.5", "row 2, column 'x': '1,5'", "decimal point")]
    [InlineData("y ~ x", "1,No HS / 2,b / 3,no  hs.", "row 2, column 'x': 'No HS' differs from 'no  hs.' in row 4")]
    [InlineData("y ~ x", "1,18-24 / 2,b / 3,18\u201324", "punctuation", "factor(x)")]
    [InlineData("y ~ x", "1,a / 2,b / 3,\uFF42", "row 4", "differs from 'b' in row 3")]
    [InlineData("y ~ x", "1,1 / 2,Inf / 3,3", "row 3, column 'x': 'Inf'")]
    [InlineData("y ~ x", "no,1 / yes,2 / no,3", "row 2, column 'y'", "I(y == \"no\")")]
    [InlineData("y ~ log(x)", "1,1 / ,5 / 2,0 / 3,3", "row 4: log(x) has no finite value where x is 0")]
    [InlineData("sqrt(y) ~ x", "1,1 / -2,2 / 3,3", "row 3: sqrt(y) has no finite value where y is -2")]
    [InlineData("y ~ I(log(x) > 0)", "1,1 / 2,-1 / 3,3", "row 3", "x is -1")]
    [InlineData("y ~ x", "7,1 / 7,2 / 7,3", "y is 7 in every complete row")]
    [InlineData("y ~ x", "1,1 / 2,2 / ,3", "2 complete rows (of 3) cannot determine 2 coefficients")]
    [InlineData("y ~ x", "1,a / 2,a / ,b", "only one level", "x=a")]
    [InlineData("y ~ I(x > 9)", "1,1 / 2,2 / 3,3", "only one level")]
    [InlineData("y ~ x", "1, / 2,", "no row is complete: x is missing in 2 rows")]
    [InlineData("y ~ x", "1,0 / 2,0 / 3,0", "'x' is 0 in every complete row")]
    [InlineData("y ~ xs", "1,1 / 2,2 / 3,4", "no column 'xs'", "nearest name is 'x'")]
    [InlineData("y ~ . - xx", "1,1 / 2,2 / 3,4", "no column 'xx'")]
    public void ABadSurveyIsRefused(string formula, string rows, params string[] message) =>
        AssertRefused(() => SurveyOf(formula, $"y,x / {rows}"), message);

    [Theory]
    [InlineData("x + g + z + I(x * 1e-9 - z * 1e-8)", "'x', 'z'.")]
    [InlineData("I(x * 1e200) + z + I(x + 3)", "'(Intercept)', 'I(x * 1E+200)'.")]
    [InlineData("factor(k) + x + k", "'(Intercept)', 'k=2', 'k=3'.")]
    public void CollinearColumnsAreNamed(string right, string others) =>
        AssertRefused(() => Crossed($"y ~ {right}"), $"is a linear combination of {others}");

    [Fact]
    public void UnitsDoNotMakeColumnsCollinear() =>
        Assert.Equal(4, Crossed("y ~ I(x * 1e-12) + I(z * 1e12) + I(k + 1e5)").Design.ColumnNames.Count);

    [Fact]
    public void ALookUpTableGivesPlacesAndCoordinatePredictors()
    {
        var survey = Located("y,zip / 1,03 / 2,3 / 3,01 / 4, / 5,04 / 6,99 / 7,02 / 8,98", Areas);
        Assert.Equal([35, 10, 20], survey.Places.X);
        Assert.Equal([1, 35, 1, 10, 1, 20], survey.Rows);
        Assert.Equal(
            [
                new Omission("zip is missing", 1),
                new Omission("zip matches no row of zips.csv (e.g. 3, 99)", 3),
                new Omission("zip has no e in zips.csv (e.g. 04)", 1),
            ],
            survey.Omissions);
    }

    [Fact]
    public void ARepeatedLookUpKeyIsRefused() => AssertRefused(
        () => Located("y,zip / 1,01", $"{Areas} / 02,5,5"), "zips.csv, row 6, column 'zip': '02' is also in row 3");

    [Fact]
    public void NewPointsKeepEveryRowAndMarkTheUsable()
    {
        var points = PointsOf(Crossed("y ~ x + h").Design, "id,x,h / 001,2,v / 002,,u / 003,5,u");
        Assert.Equal(["001", "002", "003"], points.Source.Column(0));
        Assert.Equal([0, 2], points.Usable);
        Assert.Equal([1, 2, 1, 1, 5, 0], points.Rows);
        Assert.Equal([1, 3], points.Places.X);
        Assert.Equal([new Omission("x is missing", 1)], points.Omissions);
    }

    [Theory]
    [InlineData("g", "g / a / d", "new.csv, row 3, column 'g': the fit never saw the level 'd'")]
    [InlineData("I(g == 'a')", "g / A", "never saw the level 'A'")]
    [InlineData("factor(k)", "k / 2.0 / 4", "row 3, column 'k': the fit never saw the level '4'")]
    [InlineData("factor(k + 1)", "k / 4", "no level that the fit saw, where k is 4")]
    [InlineData("x", "x / many", "row 2, column 'x': 'many' is not a number")]
    public void NewPointsOutsideTheFitAreRefused(string term, string rows, string message) =>
        AssertRefused(() => PointsOf(Crossed($"y ~ {term}").Design, rows), message);

    private Survey Located(string rows, string areas) =>
        Survey.Read(new(Table("s.csv", rows), "y ~ e", Planar, new(Table("zips.csv", areas), "zip"), true), default);
}
