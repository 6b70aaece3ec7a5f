using Krige.Hpc.Data;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Densify;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.OverlayNG;
using NetTopologySuite.Triangulate;

namespace Krige.Hpc.Models.Simulation;

/// <summary>
/// The land of a <see cref="SmallCountry"/>, shared out to its nearest blocks and gathered by district.
/// </summary>
internal sealed class SmallBorders
{
    private readonly Geometry land;
    private readonly (int Block, Geometry Cell)[] cells;

    public SmallBorders(double[] lon, double[] lat)
    {
        Coordinate[] places = [.. lon.Zip(lat, (e, n) => new Coordinate(e, n))];
        land = Coast(GeometryFactory.Default.CreateMultiPointFromCoords(places).ConvexHull());
        var diagram = new VoronoiDiagramBuilder();
        diagram.SetSites(places);
        Dictionary<Coordinate, int> blockAt =
            places.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        cells =
        [
            .. diagram.GetSubdivision().GetVoronoiCellPolygons(GeometryFactory.Default)
                .Select(cell => (blockAt[(Coordinate)cell.UserData], cell)),
        ];
    }

    public void Write(string path, string level, Func<int, string> idOf)
    {
        static Coordinate[] Rounded(LineString ring) =>
            [.. ring.Coordinates.Select(at => new Coordinate(Math.Round(at.X, 6), Math.Round(at.Y, 6)))];
        var inland = new IndexedPointInAreaLocator(land);
        using var file = new GeoJsonWriter(path);
        foreach (var district in cells.GroupBy(each => idOf(each.Block), each => each.Cell)
            .OrderBy(own => own.Key, StringComparer.Ordinal))
        {
            Geometry whole = CoverageUnion.Union(new GeometryCollection([.. district]));
            whole = whole.Coordinates.All(at => inland.Locate(at) == Location.Interior)
                ? whole
                : whole.Intersection(land);
            file.Polygons(
                Enumerable.Range(0, whole.NumGeometries).Select(whole.GetGeometryN).OfType<Polygon>()
                    .Select(part => part.InteriorRings.Prepend(part.ExteriorRing).Select(Rounded).ToArray()),
                (level, district.Key));
        }
    }

    /// <summary>Capes and bays, up to a degree beyond the outermost blocks.</summary>
    private static Polygon Coast(Geometry hull)
    {
        Coordinate centre = hull.Centroid.Coordinate;
        Coordinate[] ring = Array.ConvertAll(Densifier.Densify(hull, 0.1).Coordinates, at =>
        {
            double angle = Math.Atan2(at.Y - centre.Y, at.X - centre.X);
            double shore = 0.55 + (0.3 * Math.Sin(5 * angle)) + (0.15 * Math.Sin(13 * angle))
                + (0.05 * Math.Sin(41 * angle));
            return new Coordinate(at.X + (shore * Math.Cos(angle)), at.Y + (shore * Math.Sin(angle)));
        });
        return new(new(ring));
    }
}
