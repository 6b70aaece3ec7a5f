using System.IO.Compression;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Parquet;
using Parquet.Schema;

namespace Krige.Hpc.Benchmarks.Reading;

/// <summary>Writes tables in each format that krige reads. Columns of numbers are named x0, x1 and so on.</summary>
internal static class TableFiles
{
    public static IEnumerable<string> Lines(double[][] columns, char delimiter = ',') =>
        Enumerable.Range(0, columns[0].Length).Select(row => string.Join(delimiter, columns.Select(c => c[row])))
            .Prepend(string.Join(delimiter, columns.Select((_, i) => $"x{i}"))).Select(line => $"{line}\n");

    public static void Text(Stream target, IEnumerable<string> pieces)
    {
        using var writer = new StreamWriter(target, bufferSize: 1 << 20);
        foreach (string piece in pieces)
        {
            writer.Write(piece);
        }
    }

    public static void Gzip(Stream file, IEnumerable<string> pieces) =>
        Text(new GZipStream(file, CompressionLevel.Optimal), pieces);

    public static void Zip(Stream file, params (string Name, IEnumerable<string> Pieces)[] parts)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Create);
        foreach ((string name, IEnumerable<string> pieces) in parts)
        {
            Text(zip.CreateEntry(name).Open(), pieces);
        }
    }

    public static void Workbook(Stream file, double[][] columns) => Workbook(
        file,
        Lines(columns).Select(line => "<row>" + string.Concat(line.TrimEnd().Split(',').Select(cell =>
            cell[0] == 'x' ? $"<c t=\"str\"><v>{cell}</v></c>" : $"<c><v>{cell}</v></c>")) + "</row>"));

    /// <param name="rows">The XML of the one sheet's rows.</param>
    public static void Workbook(Stream file, IEnumerable<string> rows)
    {
        const string Root = "http://schemas.openxmlformats.org", Main = $"xmlns=\"{Root}/spreadsheetml/2006/main\"";
        const string Links = $"{Root}/officeDocument/2006/relationships";
        static string[] Link(string kind, string target) =>
        [
            $"<Relationships xmlns=\"{Root}/package/2006/relationships\">",
            $"<Relationship Id=\"r1\" Type=\"{Links}/{kind}\" Target=\"{target}\"/></Relationships>",
        ];
        Zip(
            file,
            ("_rels/.rels", Link("officeDocument", "xl/workbook.xml")),
            ("xl/_rels/workbook.xml.rels", Link("worksheet", "worksheets/sheet1.xml")),
            ("xl/workbook.xml",
            [
                $"<workbook {Main} xmlns:r=\"{Links}\">",
                "<sheets><sheet name=\"a\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>",
            ]),
            ("xl/worksheets/sheet1.xml",
                rows.Prepend($"<worksheet {Main}><sheetData>").Append("</sheetData></worksheet>")));
    }

    /// <summary>Release 114, with no labels.</summary>
    public static void Stata(Stream file, double[][] columns)
    {
        using var writer = new BinaryWriter(file);
        int count = columns.Length;
        writer.Write([114, 2, 1, 0, .. BitConverter.GetBytes((short)count)]);
        writer.Write(columns[0].Length);
        writer.Write([.. new byte[81 + 18], .. Enumerable.Repeat((byte)255, count)]);
        writer.Write(Encoding.ASCII.GetBytes(string.Concat(columns.Select((_, i) => $"x{i}".PadRight(33, '\0')))));
        writer.Write(new byte[(2 * (count + 1)) + (count * (49 + 33 + 81)) + 5]);
        for (int cell = 0; cell < count * columns[0].Length; cell++)
        {
            writer.Write(columns[cell % count][cell / count]);
        }
    }

    public static void Arrow(Stream file, double[][] columns) =>
        Arrow(file, [.. columns.Select(column => new DoubleArray.Builder().Append(column).Build())]);

    public static void Arrow(Stream file, params IArrowArray[] columns)
    {
        RecordBatch batch = columns.Index()
            .Aggregate(new RecordBatch.Builder(), (all, each) => all.Append($"x{each.Index}", true, each.Item)).Build();
        var packing = new IpcOptions
        {
            CompressionCodec = CompressionCodecType.Zstd,
            CompressionCodecFactory = new CompressionCodecFactory(),
        };
        using var writer = new ArrowFileWriter(file, batch.Schema, leaveOpen: false, packing);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
    }

    public static void Parquet(Stream file, double[][] columns) => Task.Run(async () =>
    {
        DataField[] fields = [.. columns.Select((_, i) => new DataField<double>($"x{i}"))];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(
            new ParquetSchema(fields), file, new ParquetOptions { CompressionMethod = CompressionMethod.Zstd });
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach ((DataField field, double[] column) in fields.Zip(columns))
        {
            await group.WriteAsync<double>(field, column.AsMemory());
        }
    }).GetAwaiter().GetResult();
}
