using System.Text.Json;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>The polygons of a GeoJSON file, plain or packed, with their coordinates as the file has them.</summary>
/// <param name="IdProperty">The property that gave the ids; null if they are the features' own.</param>
internal sealed record GeoJsonFile(string? IdProperty, IReadOnlyList<GeoJsonFile.Feature> Features)
{
    private static readonly string[] UsualIds = ["id", "geoid", "district", "code"], Endings = [".geojson", ".json"];

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = TableLimits.Nesting,
    };

    /// <param name="Polygons">Each polygon's rings: its shell, then its holes.</param>
    /// <param name="Name">Its property "name" or "NAME", for people to read.</param>
    internal sealed record Feature(string Id, List<Coordinate[][]> Polygons, string? Name = null);

    /// <inheritdoc cref="Boundaries.Read"/>
    public static GeoJsonFile Read(string path, string? idProperty, string? likelyProperty)
    {
        var content = Content(path);
        try
        {
            using var document = JsonDocument.Parse(content, Lenient);
            var features = FeaturesOf(path, document.RootElement);
            idProperty = Choose(path, features, idProperty, likelyProperty);
            return new(idProperty, [.. features.Select((f, i) => Parse($"{path}, feature {i + 1}", f, idProperty))]);
        }
        catch (JsonException e)
        {
            var fault = e.Message.Contains("depth of", StringComparison.Ordinal)
                ? $"brackets nest over {TableLimits.Nesting} deep, which is the limit"
                : "this is not JSON, or is cut short";
            throw new InputException(
                $"{path}, line {e.LineNumber + 1}, byte {e.BytePositionInLine + 1}: {fault}. "
                + "Save the boundaries as GeoJSON.", e);
        }
        catch (InvalidOperationException e) when (e.Message.Contains("UTF-16", StringComparison.Ordinal))
        {
            throw new InputException($"{path} has a name or an id with half a \\u character. Save it again.", e);
        }
    }

    /// <summary>Whether a file holds a JSON object, and so is no table. It is read, so it must not be a pipe.</summary>
    public static bool Resembles(string path)
    {
        using var file = Unpacked.Open(path, [.. Endings, .. TableReader.Endings]);
        var encoding = TextEncodings.Declared(file.Content.Head, TableOptions.Of(path).Encoding, out var mark);
        return (encoding ?? TextEncodings.Utf8Text).GetString(file.Content.Head[mark..]).TrimStart()
            is ['{', ..] or ['/', '/' or '*', ..];
    }

    private static ReadOnlyMemory<byte> Content(string path)
    {
        using var file = Unpacked.Open(path, Endings);
        if (file.IsWorkbook || file.Content.Head is [0, 0, 0x27, 0x0A, ..])
        {
            throw new InputException(
                $"{path} is a {(file.IsWorkbook ? "workbook" : "shapefile")}, which cannot be read as boundaries. "
                + "Save them as GeoJSON.");
        }

        return TextEncodings.ToUtf8(path, file.Whole());
    }

    private static JsonElement[] FeaturesOf(string path, JsonElement root) => Text(Member(root, "type")) switch
    {
        "FeatureCollection" => Member(root, "features") is { ValueKind: JsonValueKind.Array } list
            && list.GetArrayLength() > 0
                ? [.. list.EnumerateArray()]
                : throw new InputException($"{path} has no features. Check that it is whole."),
        "Feature" => [root],
        "Topology" => throw new InputException($"{path} is TopoJSON, which cannot be read. Convert it to GeoJSON."),
        _ => throw new InputException($"{path} is not a GeoJSON FeatureCollection. Save the boundaries as one."),
    };

    private static string? Choose(string path, JsonElement[] features, string? given, string? likely)
    {
        var names = features.Select(feature => Member(feature, "properties"))
            .Where(properties => properties.ValueKind == JsonValueKind.Object)
            .SelectMany(properties => properties.EnumerateObject().Select(property => property.Name))
            .Distinct().ToList();
        var ownIds = features.Any(feature => Text(Member(feature, "id")) is not null);
        var listed = names.Count > 0
            ? $"The properties are {Wording.List(names)}."
            : "The features have no properties.";
        if (given is not null)
        {
            if (names.Contains(given)) return given;
            if (given == "id" && ownIds) return null;
            if (Among([given]) is [var alike]) return alike;
            throw new InputException($"{path}: there is no property {Cells.Show(given)} for the ids. {listed}");
        }

        if (likely is not null && names.Contains(likely)) return likely;
        if (ownIds) return null;

        var stem = Path.GetFileName(path).Split('.')[0];
        var evident = names.Count == 1 ? names : Among([stem]) is [_] named ? named : Among(UsualIds);
        return evident is [var only]
            ? only
            : throw new InputException($"{path}: name the property that holds the districts' ids. {listed}");

        List<string> Among(string[] wanted) =>
            [.. names.Where(name => wanted.Contains(name, StringComparer.OrdinalIgnoreCase))];
    }

    private static Feature Parse(string where, JsonElement feature, string? idProperty)
    {
        var id = Text(idProperty is null ? Member(feature, "id") : Member(Member(feature, "properties"), idProperty))
            ?? throw new InputException(
                $"{where}: {(idProperty is null ? "the id" : $"property {Cells.Show(idProperty)}")} is missing, or is "
                + "not text or a number. Fill it in, or remove the feature.");
        where += $" ({Cells.Show(id)})";

        var geometry = Member(feature, "geometry");
        List<Coordinate[][]> polygons = [.. Polygons(geometry).Where(rings => rings is [[_, ..], ..])];
        var properties = Member(feature, "properties");
        return polygons.Count > 0
            ? new(id, polygons, Text(Member(properties, "name")) ?? Text(Member(properties, "NAME")))
            : throw new InputException(
                $"{where}: the geometry ({Text(Member(geometry, "type")) ?? "null"}) has no polygon. "
                + "Give it one, or remove the feature.");

        // The points and lines that repair tools leave in a collection enclose nothing.
        IEnumerable<Coordinate[][]> Polygons(JsonElement shape) => Text(Member(shape, "type")) switch
        {
            "Polygon" => [Rings(Member(shape, "coordinates"))],
            "MultiPolygon" => Items(Member(shape, "coordinates")).Select(Rings),
            "GeometryCollection" => Items(Member(shape, "geometries")).SelectMany(Polygons),
            _ => [],
        };

        Coordinate[][] Rings(JsonElement rings) =>
            [.. Items(rings).Select(ring => Items(ring).Select(Point).ToArray())];

        Coordinate Point(JsonElement point) =>
            Items(point).Take(2).Count(n => n.ValueKind == JsonValueKind.Number && double.IsFinite(n.GetDouble())) == 2
                ? new(point[0].GetDouble(), point[1].GetDouble())
                : throw Misshapen(point);

        JsonElement.ArrayEnumerator Items(JsonElement list) =>
            list.ValueKind == JsonValueKind.Array ? list.EnumerateArray() : throw Misshapen(list);

        InputException Misshapen(JsonElement part) => new(
            $"{where}: {Cells.Show(part.ToString())} does not belong in a polygon's coordinates, which are rings of "
            + "[x, y] numbers. Save the file again as GeoJSON.");
    }

    private static JsonElement Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var member) ? member : default;

    /// <summary>Text or a number as an id. A GIS writes whole numbers as 101.0, where a table has 101.</summary>
    private static string? Text(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!.Trim() is { Length: > 0 } text ? text : null,
        JsonValueKind.Number => value.GetRawText() is var raw && raw.AsSpan().ContainsAny(".eE")
            ? Cells.Format(value.GetDouble())
            : raw,
        _ => null,
    };
}
