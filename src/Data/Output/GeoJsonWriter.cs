using System.Text.Encodings.Web;
using System.Text.Json;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>
/// Writes a GeoJSON FeatureCollection. A property is text or a double; a number that is not finite is null.
/// </summary>
internal sealed class GeoJsonWriter : IDisposable
{
    private readonly FileStream file;
    private readonly Utf8JsonWriter json;

    public GeoJsonWriter(string path)
    {
        file = File.Create(path);
        json = new(file, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        Start("FeatureCollection");
        json.WriteStartArray("features");
    }

    public void Point(double x, double y, params IEnumerable<(string Name, object? Value)> properties) =>
        Feature("Point", () => Position(new(x, y)), properties);

    /// <param name="polygons">Each one's shell and then its holes. They are closed and wound as RFC 7946 asks.</param>
    public void Polygons(
        IEnumerable<Coordinate[][]> polygons, params IEnumerable<(string Name, object? Value)> properties) =>
        Feature("MultiPolygon", () => List(polygons, rings => List(rings.Where(r => r.Length > 0).Index(), Ring)),
            properties);

    public void Dispose()
    {
        using (file)
        using (json)
        {
            json.WriteEndArray();
            json.WriteEndObject();
        }
    }

    private void Start(string type)
    {
        json.WriteStartObject();
        json.WriteString("type", type);
    }

    private void Feature(string type, Action coordinates, IEnumerable<(string Name, object? Value)> properties)
    {
        // Properties are made first, so that a fault in one leaves no feature half written.
        (string, object?)[] all = [.. properties];
        Start("Feature");
        json.WriteStartObject("properties");
        foreach (var (name, value) in all)
        {
            if (value is double number && double.IsFinite(number)) json.WriteNumber(name, number);
            else json.WriteString(name, value is double ? null : (string?)value);
        }

        json.WriteEndObject();
        json.WritePropertyName("geometry");
        Start(type);
        json.WritePropertyName("coordinates");
        coordinates();
        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
    }

    private void Ring((int Index, Coordinate[] Points) ring)
    {
        Coordinate[] closed = ring.Points[0].Equals2D(ring.Points[^1]) ? ring.Points : [.. ring.Points, ring.Points[0]];
        var isClockwise = Area.OfRingSigned(closed) > 0;
        List(isClockwise == (ring.Index > 0) ? closed : Enumerable.Reverse(closed), Position);
    }

    private void Position(Coordinate point) => List([point.X, point.Y], json.WriteNumberValue);

    private void List<T>(IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (var item in items) write(item);
        json.WriteEndArray();
    }
}
