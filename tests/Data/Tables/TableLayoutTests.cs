using System.Text;

namespace Krige.Hpc.Data.Tests;

public sealed class TableLayoutTests : Reading
{
    [Theory]
    [InlineData("id|x|y / a|1|5 / b|2|6", "")]
    [InlineData("sep=: / id:x:y / a:1:5 / b:2:6", "")]
    [InlineData("id x y / a 1 5 / b 2 6", "")]
    [InlineData("id,x,y / a,1,5, / b,2,6, / \u001A", "")]
    [InlineData(",x / 0,1 / 1,2", "")]
    [InlineData("#id,x,y / #a,1,5 / #b,2,6", "")]
    [InlineData("ID, X ,Y / a,1,5 / b,2,6", "column 'X' is taken for 'x'")]
    [InlineData("X,x / 7,1 / 8,2", "")]
    [InlineData("Report /  / id,x,y / a,1,5 / b,2,6", "row 1 ('Report') is left out, and row 3 names the columns")]
    [InlineData("Report,, / ,, / id,x,y / a,1,5 / b,2,6", "row 3 names the columns")]
    [InlineData("Report, / id,x / a,1 / b,2", "row 2 names the columns")]
    [InlineData("Table 1, adults, 2020 / id;x;y / a;1;5,5 / b;2;6,5", "row 2 names the columns")]
    [InlineData("Table 1, adults / id,x,y / a,1,5 / b,2,6", "row 2 names the columns")]
    [InlineData("Who,Values, / id,x,y / a,1,5 / b,2,6", "row 2 names the columns")]
    [InlineData("# model = m / # seed = 1 / lp,x / # Step size / # 0.5, 0.3, 1 / 5,1 / 6,2 / # / # 3 s", "rows 1 to 2")]
    [InlineData("GEO_ID,NAME,x, / Geography,Area Name,Total!!, / 14US1,a,1, / 14US2,b,2,", "row 2 ('Geography')")]
    [InlineData("x,y,z / Age,Vote,Party / {1},{2},{3} / 1,5,5 / 2,6,6", "rows 2 to 3")]
    [InlineData("id,x,y / a,1,5 / b,2,6 / Source: Census, 2020", "row 4 ('Source: Census') is left out, as notes")]
    [InlineData("id,x,y / a,1,5 / b,2,6 / ,, / Weighted,, / by age,,", "rows 5 to 6 (from 'Weighted') are left out")]
    [InlineData("x,y / 1,5 / 2,6 / All are adults", "row 4 ('All are adults') is left out")]
    [InlineData("id,x,y / a,1,5 / b,2,6 / Total,3,11 / * rounded", "to 5 (from 'Total') are left out, as a total")]
    [InlineData("x\ty / 1\t1\t5 / 2\t2\t6", "the first column is read as row names")]
    public void TheTableIsFoundAndWhatIsLeftOutIsSaid(string rows, string note)
    {
        Assert.Equal([1, 2], Numbers(Lines(rows), "x"));
        AssertSaid(note);
    }

    [Theory]
    [InlineData("id,x,y / a,1,5 / New York,,", 2)]
    [InlineData("id,x,y / a,, / b,, / c,1,5 / d,2,6", 4)]
    [InlineData("id,x,y / 1,1,5 /  / 2,,", 2)]
    [InlineData("id,x,y / Total,1,5 / b,2,6 / Total,3,7", 3)]
    [InlineData("brand,x,y / Shell,3,5 / Total,2,4", 2)]
    [InlineData("# of homes,x,y / 1,a,5 / 2,b,4", 2)]
    [InlineData("id,x,y / a,1,5 / # of homes,2,6", 2)]
    [InlineData("x,y,z / n/a,n/a,n/a / 1,2,3 / 4,5,6", 3)]
    [InlineData("state / New York / Ohio / New Jersey", 3)]
    public void RowsThatMayBeDataStay(string rows, int count)
    {
        Assert.Equal(count, Read(Lines(rows)).RowCount);
        AssertSaid("");
    }

    [Theory]
    [InlineData("id,x,y / a,1,5 / New Yo", "row 3: 'New Yo' has 1 cell")]
    [InlineData("id,x,y / a,1,5 /  / b,2", "row 4: 'b,2' has 2 cells")]
    [InlineData("x,y / 1,5 / Second wave / 2,6", "row 3: 'Second wave' has 1 cell")]
    [InlineData("x,y / 1,1,5 / 2,2,5", "row 2: '1,1,5' has 3 cells")]
    [InlineData("x,y / 1,5 /  / Note: 5\" tall / 2,6", "stray or unclosed quote")]
    public void ABrokenRowIsNoNote(string rows, string message) => AssertRefused(() => Read(Lines(rows)), message);

    [Fact]
    public void OptionsOverrideEachGuess()
    {
        var file = Lines("a;b / x,y / 9,9 / 1,5 / Total,6 / 7,7");
        Options = new() { Delimiter = ',', HeaderRow = 2, FirstRow = 4, LastRow = 5 };
        Assert.Equal(["1", "Total"], Texts(file, "x"));
        AssertSaid("");
        Options = new() { RowNames = false };
        Assert.Equal([1, 2], Numbers(Lines("x\ty / 1\t3\t5 / 2\t4\t6"), "x"));
        Options = new() { HeaderRow = 9 };
        AssertRefused(() => Read(file), "has nothing in row 9");
    }

    /// <summary>The lengths put the end at many places in a batch and in a buffer.</summary>
    [Fact]
    public void NotesAreFoundBelowATableOfAnyLength()
    {
        foreach (var count in Enumerable.Range(508, 8).Concat(Enumerable.Range(1, 25).Select(i => 431 * i)))
        {
            var rows = string.Concat(Enumerable.Range(0, count).Select(i => $"place {i},{i}\r\n"));
            var file = Encoding.UTF8.GetBytes($"id,x\r\n{rows}\r\nAll are adults\r\nSource: none,\r\n");
            Assert.Equal(Enumerable.Range(0, count).Select(i => (double)i), Streamed(file, "x"));
            AssertSaid($"rows {count + 3} to {count + 4} ");
        }
    }

    [Fact]
    public void ANameInUseIsNotTakenForAnother()
    {
        var header = Read(Lines("X,Home  Value,AGE,Age / 1,2,3,4")).Batch.Header;
        Assert.Equal((0, -1, 1), (header.Find("X"), header.Find("x"), header.Find("home value")));
        AssertRefused(() => header.Require("x", "to test"), "both 'x' and 'X' are needed");
        AssertRefused(() => header.Find("age"), "columns 3 and 4", "but for case");
    }

    [Fact]
    public void CountColumnsAreMatchedLooselyOnlyIfNoneIsExact()
    {
        var header = Read(Lines("SEX = F,Sex=M,age=1,AGE=2,sexy=1 / 1,2,3,4,5")).Batch.Header;
        Assert.Equal([(0, "F"), (1, "M")], header.CountsOf("sex"));
        Assert.Equal([(2, "1")], header.CountsOf("age"));
    }

    [Fact]
    public void ADotLeavesOutTheOutcomeHoweverItIsSpelt() => Assert.Equal(
        ["(Intercept)", "X"], SurveyOf("y ~ . - e - n - z", "Y,X,Z / 1,2,1 / 3,1,1 / 2,7,2").Design.ColumnNames);

    [Theory]
    [InlineData(0)]
    [InlineData(9000)]
    public void WindowsTextIsKnownHoweverLateItShows(int before)
    {
        var top = "name,x\n" + string.Concat(Enumerable.Repeat("a,1\n", before));
        Assert.Equal("Doña’s €", Texts(TextEncodings.Windows.GetBytes($"{top}Doña’s €,2\n"), "name")[^1]);
        AssertSaid("read as Windows-1252, as in 'Doña’s'");

        byte[] western = TextEncodings.Windows.GetBytes("é,1\n"), utf8 = "é,1\n"u8.ToArray();
        foreach (var (first, last) in new[] { (western, utf8), (utf8, western) })
        {
            AssertRefused(
                () => Read([.. "name,x\n"u8, .. first, .. Encoding.UTF8.GetBytes(top[7..]), .. last]), "--encoding");
        }
    }

    [Theory]
    [InlineData("cp1251", "Москва")]
    [InlineData("gbk", "北京市")]
    public void AnotherScriptNeedsItsEncodingNamed(string encoding, string name)
    {
        var file = TextEncodings.Named(encoding)!.GetBytes($"name,x\n{name},1\n");
        AssertRefused(() => Read(file), "row 2, column 'name'", "--encoding");
        Options = new() { Encoding = TextEncodings.Named(encoding) };
        Assert.Equal([name], Texts(file, "name"));
    }
}
