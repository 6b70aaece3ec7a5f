using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace Krige.Hpc.Data;

/// <summary>The ground that some regions cover on the plane, and the places of all the rest.</summary>
internal sealed class Footprint
{
    private readonly Geometry[] hulls;
    private readonly Places[] mainland;

    /// <param name="table">More places, such as census units, with the coordinate and region columns; or null.</param>
    public Footprint(Survey survey, string? table, CoordinateColumns coordinates, CancellationToken cancellation)
    {
        var corners = survey.Outlying
            .Select(each => each.Places.X.Zip(each.Places.Y, (x, y) => new Coordinate(x, y)).ToList()).ToArray();
        mainland = [survey.Places];
        if (table is not null)
        {
            using var reader = TableReader.Open(table);
            var places = new PlacesBuilder(coordinates, reader.Header);
            var regions = new Regions(survey.Outlying.Select(each => each.Region), reader.Header);
            foreach (var batch in reader.Batches(cancellation))
            {
                for (var row = 0; row < batch.Count; row++)
                {
                    // A unit with no people need have no place.
                    var (x, y) = (batch.Number(row, places.XColumn), batch.Number(row, places.YColumn));
                    if (double.IsNaN(x) && double.IsNaN(y)) continue;
                    if (regions.Of(batch, row) is not (>= 0 and var region)) places.Add(x, y, batch, row);
                    else if (places.Locate(x, y, batch, row) is var place) corners[region].Add(new(place.X, place.Y));
                }
            }

            mainland = [survey.Places, places.Build()];
        }

        hulls = Array.ConvertAll(corners, all => new ConvexHull(all, GeometryFactory.Default).GetConvexHull());
    }

    /// <summary>
    /// Whether a region's convex hull, when moved, comes within a gap of a place of the mainland or of another's hull.
    /// </summary>
    /// <param name="earlier">The moves of the regions before it.</param>
    public bool Overlaps(int region, double east, double north, IReadOnlyList<Move> earlier, double gap)
    {
        Geometry Moved(int each, double dx, double dy) =>
            AffineTransformation.TranslationInstance(dx, dy).Transform(hulls[each]);
        var ground = Moved(region, east, north).Buffer(gap);
        var (box, locator) = (ground.EnvelopeInternal, new IndexedPointInAreaLocator(ground));
        return earlier.Index().Any(other => ground.Intersects(Moved(other.Index, other.Item.East, other.Item.North)))
            || mainland.Any(places => Enumerable.Range(0, places.Count).Any(i => box.Contains(places.X[i], places.Y[i])
                && locator.Locate(new(places.X[i], places.Y[i])) != Location.Exterior));
    }
}
