using System.Globalization;

namespace Krige.Hpc.Data.Tests;

public sealed class NumberStyleTests : Reading
{
    [Theory]
    [InlineData("x;y / 1,5;1 / -2,25;1", 1.5, -2.25, "the comma is read as the decimal mark")]
    [InlineData("x;y / 1,234;0,5 / 7;1", 1.234, 7, "the comma is read as the decimal mark")]
    [InlineData("x;y / 1.234;0,5 / 882;1", 1234, 882, "1.234 is read as 1234")]
    [InlineData("x;y / 1.234;0.5 / 0;1", 1.234, 0, "")]
    [InlineData("x;tract / 1.234,5;101.02 / 1,5E+03;7", 1234.5, 1500, "1.234 is read as 1234")]
    [InlineData("x,y / \"1,5\",1 / \"2,25\",1", 1.5, 2.25, "the comma is read as the decimal mark")]
    [InlineData("x,y / \"1,234\",0.5 / \"12,345\",1", 1234, 12345, "1,234 is read as 1234")]
    [InlineData("x,y / \"1,234\",1 / 882,1", 1234, 882, "1,234 is read as 1234")]
    [InlineData("x,y / 1.234,1 / 882,1", 1.234, 882, "")]
    [InlineData("x\ty / 1,234,567\t1 / 1,234\t1", 1234567, 1234, "1,234 is read as 1234")]
    [InlineData("x;y / 1\u00A0234,5;1 / \u22123;1", 1234.5, -3, "the comma")]
    [InlineData("x;y / 1'234.5;1 / 2;1", 1234.5, 2, "")]
    [InlineData("x,y / 12.3%,1 / 0,1", 0.123, 0, "12% is read as 0.12")]
    [InlineData("x,y / \"$1,234.50\",1 / -$3,1", 1234.5, -3, "1,234 is read as 1234")]
    [InlineData("x,y / .,1 / #N/A,1", double.NaN, double.NaN, "")]
    public void NumbersAreReadAsTheFileShowsThem(string rows, double first, double second, string note)
    {
        Assert.Equal([first, second], Numbers(Lines(rows), "x"));
        AssertSaid(note);
    }

    [Theory]
    [InlineData("x;y / 882;1 / 1.789;1", "row 3, column 'x': the point in '1.789' may mark thousands or decimals")]
    [InlineData("x;y / 882;1 / 1,789;1", "the comma in '1,789' may mark thousands or decimals")]
    [InlineData("x\ty / 1.789\t1", "--decimal point or --decimal comma")]
    [InlineData("x,y / \"1,789\",1 / \"2,345\",1", "may mark thousands")]
    [InlineData("x;lon / 487;-73.5 / 3.790;-73.25", "the point in '3.790' may mark thousands")]
    [InlineData("x,y / 487,0.5 / 3.790,1 / 1.001,1 / 2.500,1 / 9.999,1 / 4.321,1", "'3.790' may mark thousands")]
    [InlineData("x;y;z / 1.789;0,5;0.5", "may mark thousands")]
    [InlineData("x;y / 2500;0,5 / 1.789;1", "may mark thousands")]
    [InlineData("x,y / 0.5,1 / 1.25,1 / \"1,234\",1", "row 4, column 'x': the comma in '1,234' may mark")]
    [InlineData("x,y / 0.5,1 / 1.25,1 / \"1,5\",1", "'1,5' is not a number with a decimal point")]
    [InlineData("x,y / 1,1 / 2,1 / \"1,5\",1", "'1,5' is not a number with a decimal point")]
    [InlineData("x,y / \"1,5\",0.5 / \"2,3\",1", "--decimal 'x:comma'")]
    [InlineData("x;y / 0,5;1 / 1,25;1 / 1.5;1", "'1.5' is not a number with a decimal comma")]
    [InlineData("x,y / 12%,1 / 15%,1 / 0.2,1", "row 4, column 'x': '0.2' is not a number like the rest")]
    [InlineData("x,y / 12,1 / 15,1 / 20%,1", "--percent")]
    [InlineData("x,y / $12,1 / $15,1 / €20,1", "which have the sign $")]
    [InlineData("x,y / \"1,23,456\",1", "is not a number")]
    [InlineData("x,y / (5),1", "any minus sign before it")]
    public void ANumberInDoubtStopsTheRun(string rows, string message)
    {
        AssertRefused(() => Streamed(Lines(rows), "x"), message);
        var table = Read(Lines(rows)).Batch;
        AssertRefused(() => Enumerable.Range(0, table.Count).Sum(row => table.Number(row, 0)), message);
    }

    [Fact]
    public void APercentSignUnderAPercentNameIsInDoubt() =>
        AssertRefused(() => Streamed(Lines("id,pct_old / a,12%"), "pct_old"), "--percent share", "--percent points");

    [Fact]
    public void IdsStayAsTheyAreWritten()
    {
        Assert.Equal(["12.345", "1,5", "007"], Texts(Lines("id;x / 12.345;0,5 / 1,5;1 / 007;2"), "id"));
        AssertSaid("");
    }

    [Fact]
    public void AFitSeesNumbersAndLevelsAsTheyAreMeant()
    {
        const string Rows = "y;pay;e;n / 1,5;$10,000;1;1 / 2;$10,000;2;3 / 1.000,5;$20,000+;4;9";
        var survey = Survey.Read(new(Table("survey.csv", Rows), "y ~ factor(pay)", Planar, null, true), default);
        Assert.Equal([1.5, 2, 1000.5], survey.Outcome);
        Assert.EndsWith("=$20,000+", survey.Design.ColumnNames[1]);
    }

    [Fact]
    public void OptionsSettleEachDoubt()
    {
        var file = Lines("x;y;p;c;code / 1.789;1.789;12%;NA;-99,0 / 882;-99;7;n/a;3");
        Options = new()
        {
            DecimalMark = [("Y", '.'), (null, ',')],
            PercentIsShare = [(null, false)],
            Missing = [("code", "-99"), (null, "n/a")],
            NotMissing = [("c", "NA")],
        };
        Assert.Equal([1789, 882], Numbers(file, "x"));
        AssertSaid("");
        Assert.Equal([1.789, -99], Numbers(file, "y"));
        Assert.Equal([12, 7], Numbers(file, "p"));
        Assert.Equal([double.NaN, 3], Numbers(file, "code"));
        Assert.Equal(["NA", ""], Texts(file, "c"));
    }

    [Fact]
    public void AStyleThatShowsLateIsNeverMisread()
    {
        var plain = string.Concat(Enumerable.Repeat("7;1 / ", 2000));
        Assert.Equal(1.5, Streamed(Lines($"x;y / {plain}1,5;1"), "x")[^1]);
        AssertSaid("the comma is read as the decimal mark");
        Assert.Equal(1789, Streamed(Lines($"x;y / 7;0,5 / {plain}1.789;1"), "x")[^1]);
        AssertRefused(() => Streamed(Lines($"x;y / {plain}1.789;1"), "x"), "row 2002", "may mark thousands");
    }

    /// <summary>The runtime writes the numbers, as a spreadsheet would in each of several countries.</summary>
    [Fact]
    public void AnyTableInOneStyleIsReadRightOrRefused()
    {
        var (random, read) = (new Random(8), 0);
        (string Mark, string Group, string Delimiters)[] countries =
            [(".", ",", ",\t|"), (",", ".", ";\t"), (",", "\u00A0", ";\t"), (".", "'", ";,")];
        for (var i = 0; i < 400; i++)
        {
            var (mark, group, delimiters) = countries[i % 4];
            var style = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = group };
            var delimiter = delimiters[random.Next(delimiters.Length)];
            var columns = Enumerable.Range(0, 2).Select(_ =>
            {
                var (places, scale) = (random.Next(5), Math.Pow(10, random.Next(8)));
                var format = random.GetItems([$"F{places}", $"N{places}", "0.####"], 1)[0];
                return Enumerable.Range(0, 1 + (i % 7))
                    .Select(_ => Math.Round((random.NextDouble() - 0.2) * scale, places).ToString(format, style))
                    .ToList();
            }).ToList();
            var rows = columns[0].Zip(columns[1], (x, y) => $"\"{x}\"{delimiter}\"{y}\"");
            var failure = Record.Exception(() => Assert.Equal(
                columns[0].Select(text => double.Parse(text, NumberStyles.Number, style)),
                Numbers(Lines(string.Join(" / ", rows.Prepend($"x{delimiter}y"))), "x")));
            Assert.True(failure is null or InputException, $"{string.Join('\n', rows)}\n{failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 360, 399);
    }
}
