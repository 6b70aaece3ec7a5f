using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Parquet;

namespace Krige.Hpc.Data.Tests;

public sealed class TableLimitsTests : Reading
{
    [Theory]
    [InlineData("x{0}\n1\n")]
    [InlineData("x,y\n1,2\n3{0}\n4,5\n")]
    public void TooManyColumnsAreRefused(string text) => AssertRefused(
        () => Read(Lines(string.Format(null, text, new string(',', TableLimits.Columns)))), "over 200,000 columns");

    [Fact]
    public void PackedFilesMayNotGrowWithoutBound()
    {
        var huge = new byte[TableLimits.FreelyUnpacked + 1];
        AssertRefused(() => With(Gzip(huge), path => GeoJsonFile.Read(path, null, null)), "over 200 times its size");
        AssertRefused(() => Read(Zip(("t.csv", huge))), "over 200 times its size");
        AssertRefused(() => Read(Zip(("xl/workbook.xml", huge))), "over 200 times its size");
        AssertRefused(() => Read(Gzip(Gzip(Gzip(Gzip(Lines("x / 1")))))), "archives over 3 deep");
    }

    [Fact]
    public void ColumnsMayNotGrowWithoutBound()
    {
        var zeros = new Int64Array(new(new byte[40_000_000]), ArrowBuffer.Empty, 5_000_000, 0, 0);
        foreach (var column in new IArrowArray[] { zeros, new NullArray(2_000_000_000) })
        {
            AssertRefused(() => Read(Arrow(column)), "over 2,000 times its size");
        }

        AssertRefused(
            () => Read(ParquetFiles.Encode(5_000_000, CompressionMethod.Zstd, false, ("x", new byte?[5_000_000]))),
            "over 2,000 times its size");
    }

    [Fact]
    public void ACellMayNotBeEndless() => AssertRefused(
        () => Read(Arrow(new StringArray.Builder().Append(new string('x', TableLimits.CellLength + 1)).Build())),
        "over 16,777,216 characters");

    [Fact]
    public void JsonMayNotNestWithoutBound() => AssertRefused(
        () => With(Lines(new string('[', 100_000)), path => GeoJsonFile.Read(path, null, null)), "nest over 64 deep");

    private static byte[] Arrow(IArrowArray column)
    {
        var batch = new RecordBatch.Builder().Append("x", true, column).Build();
        var packing = new IpcOptions
        {
            CompressionCodec = CompressionCodecType.Zstd,
            CompressionCodecFactory = new CompressionCodecFactory(),
        };
        using var bytes = new MemoryStream();
        using var writer = new ArrowFileWriter(bytes, batch.Schema, leaveOpen: true, packing);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return bytes.ToArray();
    }
}
