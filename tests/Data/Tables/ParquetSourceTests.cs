using System.IO.Compression;
using System.Text;
using Parquet;

namespace Krige.Hpc.Data.Tests;

public sealed class ParquetSourceTests : Reading
{
    private static readonly (string, Array)[] Mixed =
    [
        ("id", new[] { "007", null, "Zoë", "Zoë", "007" }),
        ("count", new long?[] { 360050001000002, -1, null, 4, 4 }),
        ("share", new double?[] { 0.1, double.NaN, null, 2, 2 }),
        ("half", new float?[] { null, 0.5f, 1, 1, 1 }),
        ("code", new byte?[] { 200, null, null, 1, 1 }),
        ("flag", new bool?[] { true, false, null, true, true }),
        ("price", new decimal?[] { 1.25m, null, -3, 0, 0 }),
        ("when", new DateTime?[] { new(2010, 4, 1, 12, 0, 0, DateTimeKind.Utc), null, null, null, null }),
    ];

    [Theory]
    [InlineData(CompressionMethod.None, false, 5)]
    [InlineData(CompressionMethod.Snappy, true, 5)]
    [InlineData(CompressionMethod.Zstd, true, 2)]
    [InlineData(CompressionMethod.Gzip, false, 1)]
    [InlineData(CompressionMethod.Lz4Raw, false, 3)]
    [InlineData(CompressionMethod.Brotli, true, 4)]
    public void EveryColumnTypeReadsAsText(CompressionMethod codec, bool coded, int rowsPerGroup)
    {
        var table = Read(ParquetFiles.Encode(rowsPerGroup, codec, coded, Mixed));
        Assert.Equal(Mixed.Select(column => column.Item1), table.Names);
        Assert.Equal(["007", null, "Zoë", "Zoë", "007"], table.Column(0));
        Assert.Equal(["360050001000002", "-1", null, "4", "4"], table.Column(1));
        Assert.Equal(["0.1", null, null, "2", "2"], table.Column(2));
        Assert.Equal([null, "0.5", "1", "1", "1"], table.Column(3));
        Assert.Equal(["200", null, null, "1", "1"], table.Column(4));
        Assert.Equal(["TRUE", "FALSE", null, "TRUE", "TRUE"], table.Column(5));
        Assert.Equal([1.25, double.NaN, -3, 0, 0], Enumerable.Range(0, 5).Select(row => table.Batch.Number(row, 6)));
        Assert.Equal(["2010-04-01T12:00:00.0000000+00:00", null, null, null, null], table.Column(7));
        Assert.Equal(5, table.Batch.RowNumber(4));
    }

    [Theory]
    [InlineData("dictionary", "0.##")]
    [InlineData("delta", "0.00")]
    [InlineData("split", "0.##")]
    [InlineData("legacy", "0.##")]
    [InlineData("duckdb", "0.00")]
    public void EveryEncodingGivesWhatWasWritten(string name, string priceFormat)
    {
        var rows = Encoding.UTF8.GetString(Saved("encodings.csv")).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(',')).ToList();
        Assert.Equal(151, rows.Count);
        foreach (var (column, header) in rows[0].Index())
        {
            var cells = rows.Skip(1).Select(row => row[column])
                .Select(cell => header == "price" && cell != "" ? decimal.Parse(cell).ToString(priceFormat) : cell);
            Assert.Equal(cells, Texts(Saved($"encodings-{name}.parquet"), header));
        }
    }

    [Fact]
    public void ColumnsAreFoundAfterNestedOnes()
    {
        var bytes = Saved("encodings-nested.parquet");
        Assert.Equal([7, 8], Streamed(bytes, "x"));
        AssertRefused(() => Read(bytes), "column 'place': Parquet type Struct cannot be read");
    }

    [Fact]
    public void APagesChecksumIsChecked()
    {
        var bytes = Saved("encodings-dictionary.parquet");
        bytes[bytes.AsSpan().IndexOf("tract"u8)] = (byte)'T';
        AssertRefused(() => Read(bytes), "table.dat: the Parquet data is damaged");
    }

    [Fact]
    public void APageOfTextThatClaimsToHoldRunsIsRefused()
    {
        var bytes = ParquetFiles.Encode(5, CompressionMethod.None, false, Mixed[0]);

        // In Thrift: 5 values, PLAIN, and RLE for the levels. Each number is doubled.
        bytes[bytes.AsSpan().IndexOf<byte>([0x15, 10, 0x15, 0, 0x15, 6]) + 3] = 6;
        AssertRefused(() => Read(bytes), "table.dat: the Parquet data is damaged");
    }

    [Fact]
    public void AGzippedFileIsRead()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(ParquetFiles.Encode(2, CompressionMethod.None, false, Mixed));
        }

        Assert.Equal(["007", null, "Zoë", "Zoë", "007"], Read(packed.ToArray()).Column(0));
    }

    [Fact]
    public void AnUnreadableColumnMattersOnlyWhenUsed()
    {
        var bytes = ParquetFiles.Encode(
            1, CompressionMethod.None, false, ("x", new int?[] { 1, 2 }), ("shape", new byte[][] { [1], [2] }));
        AssertRefused(() => Read(bytes), "row 1, column 'shape': Parquet type BYTE_ARRAY cannot be read");
        using var reader = TableReader.Open(Files.PathOf("table.dat"));
        Assert.Equal([1.0, 2], reader.Batches(default).Select(batch => batch.Number(0, 0)));
    }

    [Fact]
    public void AFileCutAnywhereIsRefused()
    {
        var whole = ParquetFiles.Encode(5, CompressionMethod.Snappy, true, Mixed);
        for (var length = 5; length < whole.Length; length += 13)
        {
            AssertRefused(() => Read(whole[..length]), "table.dat: the Parquet data is damaged or cut short");
        }
    }

    [Fact]
    public void ADamagedPageIsRefused()
    {
        var bytes = ParquetFiles.Encode(5, CompressionMethod.Snappy, false, Mixed);
        bytes.AsSpan(5, 60).Fill(0xFF);
        AssertRefused(() => Read(bytes), "table.dat: the Parquet data is damaged");
    }
}
