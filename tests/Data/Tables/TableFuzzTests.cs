using System.Text;

namespace Krige.Hpc.Data.Tests;

public sealed class TableFuzzTests : Reading
{
    private const string Map = """
        {"type":"FeatureCollection","features":[{"type":"Feature","id":1,"properties":{"name":"Doña","n":2.0},
        "geometry":{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,0]]]}},{"type":"Feature","id":"b",
        "properties":{"name":"b"},"geometry":{"type":"GeometryCollection","geometries":[{"type":"MultiPolygon",
        "coordinates":[[[[5,5],[9,5],[9,9],[5,5]]]]}]}}]}
        """;

    private static readonly string[] Marks =
    [
        ",", ";", "\t", "|", " ", "\"", "\"\"", "\n", "\r", "\r\n", ".", "%", "$", "-", "e", "1,234", "1.234", "NA",
        "#", "# ", "Total", "Source: ", "sep=", "\uFEFF", "é", "\u00A0", "0", "\n\n",
    ];

    [Fact]
    public void DelimitedText() => AssertSomeAreRead(Fuzz.Bytes<InputException>(
        [
            .. SavedLike("*.csv"), .. SavedLike("*.t??"),
            Lines("sep=; / Title;; / ;; / id;x;y / a;1.234,5;12% / b;7;1,5% / Total;1;1 /  / Source: none"),
            Lines("# seed / GEO_ID,NAME,x, / Geography,Name,Total, / # step / 1,\"a, b\",\"1,234\", / 2,c,5,"),
        ],
        Marks,
        ReadAll));

    [Fact]
    public void WrittenNumbers() => AssertSomeAreRead(Fuzz.Texts<InputException>(
        ["1,234.5", "-1.234.567,89", "12,5 %", "$-1 234", "1.5E+03", "1,234", ".5", "1e-400%", "9'999"],
        Marks,
        text =>
        {
            var number = WrittenNumber.Parse(text) ?? throw new InputException("It is no number.");
            foreach (var plain in new[] { number.WithPoint, number.WithComma }.OfType<string>())
            {
                Assert.Equal(text.Where(char.IsAsciiDigit), plain.Where(char.IsAsciiDigit));
                var value = double.Parse(plain);
                Assert.Equal(
                    value / 100, double.Parse(WrittenNumber.Hundredth(plain)), 1e-300 + Math.Abs(value * 1e-16));
            }

            if (Cells.TryNumber(text, out var usual)) Assert.Equal(usual, double.Parse(number.WithPoint!));
        }));

    [Theory]
    [InlineData("*.dta")]
    [InlineData("*.parquet")]
    [InlineData("*.feather *.arrow *.arrows")]
    [InlineData("*.zip *.gz")]
    public void BinaryFormats(string patterns) =>
        AssertSomeAreRead(Fuzz.Bytes<InputException>([.. patterns.Split(' ').SelectMany(SavedLike)], [], ReadAll));

    /// <summary>A part is damaged before it is packed, or the checksum would catch every case.</summary>
    [Fact]
    public void Workbooks()
    {
        var books = SavedLike("*.xlsx")
            .Select(book => Array.FindAll(Unzip(book), part => !part.Name.Contains("theme"))).ToList();
        string[] words = ["9", "99999", "XFD", "-", " t=\"s\"", " t=\"e\"", " t=\"b\"", " s=\"1\"", "<row/>", "<c/>"];
        var pieces = Array.ConvertAll(words, Encoding.UTF8.GetBytes);
        AssertSomeAreRead(Fuzz.Run<InputException, byte[]>(
            random =>
            {
                var parts = books[random.Next(books.Count)];
                var target =
                    random.GetItems(["sheet1.xml", "sheet2.xml", "Strings.xml", "styles.xml", "book.xml"], 1)[0];
                return Zip([.. parts.Select(part => part.Name.Contains(target)
                    ? (part.Name, Fuzz.Damage(part.Content, pieces, random))
                    : part)]);
            },
            ReadAll,
            Convert.ToBase64String));
    }

    [Fact]
    public void GeoJson() => AssertSomeAreRead(Fuzz.Bytes<InputException>(
        [Lines(Map), [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Map)], TextEncodings.Windows.GetBytes(Map)],
        ["[", "]", "{", "}", ",", "\"", "null", "1e999", "\\ud800", "\\u0000", "//", "[]", "-", "9"],
        bytes => With(bytes, path => (GeoJsonFile.Resembles(path), GeoJsonFile.Read(path, "name", null)))));

    [Fact]
    public void GeoJsonIsReadInAnyEncodingOrWrapping()
    {
        byte[][] files =
        [
            Lines($"// made by hand / {Map}"), TextEncodings.Windows.GetBytes(Map), Encoding.Unicode.GetBytes(Map),
            [0xFE, 0xFF, .. Encoding.BigEndianUnicode.GetBytes(Map)], Gzip([0xEF, 0xBB, 0xBF, .. Lines(Map)]),
            Zip(("map.geojson", Lines(Map)), ("licence.pdf", [1])),
        ];
        foreach (var file in files)
        {
            Assert.True(With(file, GeoJsonFile.Resembles));
            Assert.Equal(
                ["Doña", "b"], With(file, path => GeoJsonFile.Read(path, "NAME", null)).Features.Select(f => f.Id));
        }

        Assert.False(With(Saved("pandas.xlsx"), GeoJsonFile.Resembles));
    }

    private static IEnumerable<byte[]> SavedLike(string pattern) =>
        Directory.GetFiles(Repository.PathOf("tests/Data/Saved"), pattern).Order().Select(File.ReadAllBytes);

    private static void AssertSomeAreRead(int results) => Assert.InRange(results, 1, Fuzz.Cases - 1);

    /// <summary>Reads the file whole and streamed, and each column as text and, if it can be, as numbers.</summary>
    private void ReadAll(byte[] bytes) => With(bytes, path =>
    {
        Use(TextTable.Read(path).Batch);
        using var reader = TableReader.Open(path);
        return reader.Batches(default).Sum(Use);

        static int Use(TableBatch batch)
        {
            foreach (var (column, name) in batch.Header.Names.Index())
            {
                batch.MarkChanges(column, new bool[batch.Count]);
                var failure = Record.Exception(() =>
                {
                    batch.Header.Find(name);
                    batch.Value(0, column);
                    batch.ReadNumbers(column, new double[batch.Count]);
                });
                if (failure is not (null or InputException)) throw new InvalidOperationException(name, failure);
            }

            return batch.Count;
        }
    });
}
