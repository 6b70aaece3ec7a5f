using NetTopologySuite.Geometries;

namespace Krige.Hpc.Data;

/// <summary>Lays polygons in degrees out on the plane, so that planar geometry is right from -180 to 180.</summary>
internal static class Meridian
{
    /// <summary>The same longitude, from -180 up to but not including 180.</summary>
    public static double Wrap(double longitude) =>
        longitude is >= -180 and < 180 ? longitude : longitude - (360 * Math.Floor((longitude + 180) / 360));

    /// <summary>
    /// Each unbroken copy of the polygon that reaches longitudes -180 to 180: two, if it meets the 180th meridian. A
    /// vertex that is written within that span keeps its bits there, so neighbours still share their borders exactly.
    /// </summary>
    public static IEnumerable<Coordinate[][]> Unroll(Coordinate[][] polygon)
    {
        var rings = polygon.Select(Unbroken).ToArray();
        var (west, east) = (rings[0].Min(Longitude), rings[0].Max(Longitude));
        var offsets = rings.Select(ring => Longitude(ring[0]) is var x && x >= west && x <= east
            ? 0
            : Math.Round((((west + east) / 2) - x) / 360)).ToArray();
        for (var turn = Math.Ceiling((-180 - east) / 360); west + (360 * turn) <= 180; turn++)
        {
            yield return [.. rings.Select((ring, r) => Moved(ring, turn + offsets[r]))];
        }

        static double Longitude((Coordinate Point, int Turns) vertex) => vertex.Point.X + (360 * vertex.Turns);

        static Coordinate[] Moved(List<(Coordinate Point, int Turns)> ring, double turns) =>
            [.. ring.Select(v => new Coordinate(v.Point.X + (360 * (v.Turns + turns)), v.Point.Y))];
    }

    /// <summary>The whole turns to add to each vertex of a closed ring so that every edge goes the short way.</summary>
    private static List<(Coordinate Point, int Turns)> Unbroken(Coordinate[] ring)
    {
        List<(Coordinate Point, int Turns)> vertices = [(ring[0], 0)];
        var (turns, crosses) = (0, false);
        for (var i = 1; i < ring.Length; i++)
        {
            var step = ring[i].X - ring[i - 1].X;
            if (Math.Abs(step) > 180) turns -= (int)Math.Round(step / 360);
            crosses |= Math.Abs(step) is > 180 and not 360;
            vertices.Add((ring[i], turns));
        }

        // An edge from -180 to 180 spans the map if the ring would otherwise be open or have no width.
        var flat = vertices.All(v => v.Point.X + (360 * v.Turns) == ring[0].X);
        if (!crosses && (turns != 0 || flat)) return [.. ring.Select(point => (point, 0))];
        if (turns == 0) return vertices;

        var pole = new Coordinate(ring[0].X, ring.Average(point => point.Y) < 0 ? -90 : 90);
        return [.. vertices, (pole, turns), (pole, 0), (ring[0], 0)];
    }
}
