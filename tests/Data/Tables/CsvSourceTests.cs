using System.Text;

namespace Krige.Hpc.Data.Tests;

public sealed class CsvSourceTests : Reading
{
    [Theory]
    [InlineData("id,name\n007,Zoë\n008,b\n")]
    [InlineData("id,name\r\n007,Zoë\r\n008,b")]
    [InlineData("id,name\r007,Zoë\r008,b\r")]
    [InlineData("id;name\n007;Zoë\n008;b\n")]
    [InlineData("id\tname\n007\tZoë\n008\tb\n")]
    [InlineData("\n id , name\n\n 007 , \"Zoë\" \n , \n008,b\n\n")]
    [InlineData("\"\",\"id\",\"name\"\n\"1\",\"007\",\"Zoë\"\n\"2\",\"008\",\"b\"\n")]
    [InlineData("\"id\"\t\"name\"\n\"1\"\t\"007\"\t\"Zoë\"\n\"2\"\t\"008\"\t\"b\"\n")]
    [InlineData("id;name;size, km\n007;Zoë;1.789\n008;b;2.5\n")]
    public void SavedFormsGiveTheSameCellsInEveryEncoding(string text)
    {
        Encoding[] encodings =
            [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        foreach (var bytes in encodings.Select(e => (byte[])[.. e.Preamble, .. e.GetBytes(text)]))
        {
            foreach (var table in new[] { Read(bytes).Batch, Read(Gzip(bytes)).Batch })
            {
                var (id, name) = (table.Header.Find("id"), table.Header.Find("name"));
                var cells = Enumerable.Range(0, table.Count).Select(r => $"{table.Text(r, id)}|{table.Text(r, name)}");
                Assert.Equal(["007|Zoë", "008|b"], cells);
            }
        }
    }

    [Fact]
    public void CellsStayExactAndRowsAreNumberedAsInASpreadsheet()
    {
        var table = Read("a,b\n\"x,\"\"y\"\"\nz\", 1.50\n\nNA,\n"u8.ToArray());
        Assert.Equal(["x,\"y\"\nz", "NA"], table.Column(0));
        Assert.Equal([" 1.50", null], table.Column(1));
        Assert.Equal([2, 4], new[] { table.Batch.RowNumber(0), table.Batch.RowNumber(1) });
        Assert.True(table.Batch.Text(1, 0).IsEmpty);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(" \n\n", "is empty")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("a,b\n1,2\n3\n", "row 3: '3' has 1 cell, but the header has 2")]
    [InlineData("a,b\n1\n2,3,4\n", "row 2: '1' has 1 cell")]
    [InlineData("a,b\n1,5,2\n", "row 2: '1,5,2' has 3 cells")]
    [InlineData("a,b\n1,5\" tall\n2,6\" tall\n", "row 2, column 'b'")]
    [InlineData("a,b\n1,\"open\n2,x\n", "row 2, column 'b': '\"open 2,x ' has a stray or unclosed quote")]
    [InlineData("a,b\n1,\"x\"y\"z\"\n", "stray or unclosed quote")]
    [InlineData("a,b\n1,Ã©\n3,Zoë\n", "row 3, column 'b': 'Zo?' is not valid UTF-8")]
    [InlineData("a,b\n1,2\0\n", "has a zero byte")]
    [InlineData("a,b;c\n1,2;3\n", "separator is unclear")]
    [InlineData("PK\u0003\u0004", "zip data is damaged")]
    public void MalformedTextIsRefused(string latin1, string message) =>
        AssertRefused(() => Read(Encoding.Latin1.GetBytes(latin1)), "table.dat", message);

    /// <summary>Rows of all lengths put line ends, quotes and multi-byte letters across the ends of buffers.</summary>
    [Theory]
    [InlineData("a7ĬĊ€ ", false, "\r\n")]
    [InlineData("a7ĬĊ€ ", true, "\n")]
    [InlineData("a7€,\"\r\n", true, "\r\n")]
    public void ALongFileGivesBackEveryCellAndRowNumber(string letters, bool quote, string lineEnd)
    {
        var random = new Random(3);
        string Cell(int length) => new(random.GetItems<char>(letters, length));
        var rows = Enumerable.Range(0, 60_000)
            .Select(i => new[] { $"{i}", Cell(random.Next(5)), Cell(i == 9000 ? 200_000 : random.Next(3)) }).ToList();
        var lines = rows.Select((row, i) =>
            string.Join(',', row.Select(cell => quote ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell))
            + (i % 10 == 9 ? $"{lineEnd}\u00A0,{lineEnd}" : lineEnd));
        var table = Read(Encoding.UTF8.GetBytes($"a,b,c{lineEnd}{string.Concat(lines)}"));
        Assert.Equal(
            rows.Select((row, i) => (i + 2 + (i / 10), row[0], row[1], row[2])),
            Enumerable.Range(0, table.RowCount)
                .Select(i => (table.Batch.RowNumber(i), table[i, 0] ?? "", table[i, 1] ?? "", table[i, 2] ?? "")));
    }

    [Theory]
    [InlineData("\"1\"2")]
    [InlineData("1\"2\"")]
    public void QuotesThatEncloseOnlyPartOfACellStay(string cell) =>
        Assert.Equal(cell, Read(Encoding.UTF8.GetBytes($"a,b\n{cell},3\n"))[0, 0]);

    [Fact]
    public void AQuoteThatNeverClosesDoesNotFillTheMemory() => AssertRefused(
        () => Read([.. "a,b\n1,2\n3,\""u8, .. Enumerable.Repeat((byte)'x', CsvLines.LongestRow)]),
        "row 3: the row does not end");

    [Fact]
    public void GzipCutAnywhereIsRefused()
    {
        var whole = Gzip(Encoding.UTF8.GetBytes("a,b\n" + string.Concat(Enumerable.Repeat("1,2\n", 30_000))));
        Assert.Equal(30_000, Read(whole).RowCount);
        for (var length = 2; length < whole.Length; length += 3) AssertRefused(() => Read(whole[..length]), "gzip");
    }

    [Fact]
    public void JoinedGzipMembersAreAllRead() =>
        Assert.Equal(["1", "3"], Read([.. Gzip("a,b\n1,2\n"u8.ToArray()), .. Gzip("3,4\n"u8.ToArray())]).Column(0));

    [Fact]
    public void AnAbsentFileIsNamed()
    {
        AssertRefused(() => TextTable.Read(Files.PathOf("absent.csv")), "There is no file", "absent.csv");
        AssertRefused(() => TextTable.Read(Files.Root), "is a folder");
    }

    [Fact]
    public void ARepeatedNameMattersOnlyWhenUsed()
    {
        var header = Read("a,income,a\n1,2,3\n"u8.ToArray()).Batch.Header;
        Assert.Equal(1, header.Find("income"));
        AssertRefused(() => header.Find("a"), "columns 1 and 3");
        AssertRefused(() => header.Require("Incme", "to test"), "no column 'Incme' to test", "name is 'income'");
    }
}
