using System.Text;

namespace Krige.Hpc.Data.Tests;

/// <summary>Files that R, pandas and Arrow really wrote, by the scripts beside them.</summary>
public sealed class SavedFilesTests : Reading
{
    public static TheoryData<string> Tables => new(
        Directory.GetFiles(Repository.PathOf("tests/Data/Saved")).Select(path => Path.GetFileName(path))
            .Where(name => name.Split('-', '.')[0] is "r" or "pandas" or "arrow"));

    [Theory]
    [MemberData(nameof(Tables))]
    public void EveryProgramsFileGivesTheSameTable(string name)
    {
        var bytes = Saved(name);
        Assert.Equal(["zip", "name", "score", "count", "group"], Read(bytes).Names.Except(["", "index", "none"]));
        Assert.Equal(["00501", "10001", "02134", "99950"], Texts(bytes, "zip"));
        Assert.Equal(["Zoë, Jr.", "O'Neil", "a;b c", "plain"], Texts(bytes, "name"));
        Assert.Equal(["low", "high", "low", ""], Texts(bytes, "group"));
        Assert.Equal([1.234, double.NaN, -0.5, 1234.75], Numbers(bytes, "score"));
        Assert.Equal([1, 2000, double.NaN, -3], Numbers(Zip(("data", bytes)), "count"));
    }

    [Theory]
    [InlineData("r-haven-14.dta", "score")]
    [InlineData("r-openxlsx.xlsx", "score")]
    [InlineData("arrow-snappy.parquet", "score")]
    [InlineData("pandas-views.arrow", "score")]
    public void ADecimalOptionLeavesStoredNumbersAlone(string name, string column)
    {
        Options = new() { DecimalMark = [(null, ',')], Missing = [(column, "-0.5")] };
        Assert.Equal([1.234, double.NaN, double.NaN, 1234.75], Numbers(Saved(name), column));
    }

    [Fact]
    public void StataLabelsAreReadWhereEveryValueHasOne()
    {
        var file = Saved("labels.dta");
        Assert.Equal(["Lake (1)", "Lake (2)", "Pike"], Texts(file, "county"));
        Assert.Contains("--labels county:codes", Assert.Single(Said));
        Assert.Equal([34, 99, 51], Numbers(file, "age"));
        Assert.Contains("only some have labels: '99 = Refused'", Assert.Single(Said));

        Options = new() { Labels = [("age", true), (null, false)] };
        Assert.Equal(["34", "Refused", "51"], Texts(file, "age"));
        Assert.Equal([1, 2, 3], Numbers(file, "county"));
        AssertSaid("");

        Options = new() { Missing = [("county", "3"), ("age", "Refused")] };
        Assert.Equal(["Lake (1)", "Lake (2)", ""], Texts(file, "county"));
        Assert.Equal([34, double.NaN, 51], Numbers(file, "age"));
    }

    [Theory]
    [InlineData("r-haven-14.dta")]
    [InlineData("pandas-117.dta")]
    public void AStataFileCutAnywhereIsRefused(string name)
    {
        var whole = Saved(name);
        for (var length = 11; length < whole.Length; length += 37)
        {
            AssertRefused(() => Read(whole[..length]), "the Stata data is damaged or cut short");
        }
    }

    [Fact]
    public void ASheetIsFoundOrAskedFor()
    {
        Read(Saved("r-openxlsx-report.xlsx"));
        Assert.Equal(3, Said.Count);
        AssertSaid("of its 2 sheets, 'Data' is read");
        AssertSaid("row 1 ('Four people') is left out, and row 3 names the columns");
        AssertSaid("row 9 ('Source: none') is left out");

        var years = Saved("years.xlsx");
        AssertRefused(() => Read(years), "Name one with --sheet", "'2018', '2020'");
        Options = new() { Sheet = "2020" };
        Assert.Equal([3, 4], Numbers(years, "x"));
        Options = new() { Sheet = "3" };
        AssertRefused(() => Read(years), "has no sheet '3'");
        Options = new() { Sheet = "1" };
        Assert.Equal(["a"], Texts(years, "state"));
        AssertSaid("row 2, column 'state': cells are merged");
        AssertSaid("formulas that were never worked out");
    }

    [Fact]
    public void ASpreadsheetsErrorIsNoBlank()
    {
        var parts = Unzip(Saved("r-openxlsx.xlsx")).Select(part => (part.Name,
            Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(part.Content).Replace("#N/A", "#DIV/0!"))));
        AssertRefused(() => Streamed(Zip([.. parts]), "score"), "row 3, column 'score': '#DIV/0!' is not a number");
    }

    [Fact]
    public void AZipGivesItsOneTable()
    {
        var (one, two) = (Lines("x,y / 1,2"), Lines("x,y / 3,4"));
        Assert.Equal([1], Numbers(Zip(("a/t.csv", one), ("__MACOSX/a/._t.csv", two)), "x"));
        Assert.Equal([1], Numbers(Zip(("README.txt", two), ("t.csv.gz", Gzip(one)), ("codebook.pdf", two)), "x"));
        Assert.Equal([1], Numbers(Zip(("B01-Column-Metadata.csv", two), ("B01-Data.csv", one)), "x"));
        AssertSaid("'B01-Data.csv' is read");

        var both = Zip(("a.csv", one), ("in/b.csv", two));
        AssertRefused(() => Read(both), "--member", "'a.csv', 'in/b.csv'");
        Options = new() { Member = "b.csv" };
        Assert.Equal([3], Numbers(both, "x"));
    }

    [Fact]
    public void NoChangedByteOfAZipChangesItsTable()
    {
        var whole = Zip(("t.csv", Lines("x,y / 17,2 / 4,395")));
        for (var at = 4; at < whole.Length; at++)
        {
            byte[] changed = [.. whole];
            changed[at] ^= 4;
            var failure = Record.Exception(() => Assert.Equal([2, 395], Numbers(changed, "y")));
            Assert.True(failure is null or InputException, $"Byte {at}: {failure}");
        }
    }

    [Theory]
    [InlineData("$FL2@(#) SPSS", "an SPSS file")]
    [InlineData("X\n\0\0\0\u0003", "an R object")]
    [InlineData("<stata_dta><header><release>121", "Stata's format 121")]
    public void AFormatThatIsNotReadIsNamed(string start, string message) =>
        AssertRefused(() => Read(Gzip(Encoding.Latin1.GetBytes(start))), message);
}
