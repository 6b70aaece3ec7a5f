namespace Krige.Hpc.Data;

/// <summary>Turns the coordinate cells of rows into <see cref="Places"/>. Every table's rows are placed here.</summary>
internal sealed class PlacesBuilder
{
    /// <summary>The mean radius of the WGS 84 ellipsoid, in kilometres.</summary>
    public const double EarthRadius = 6371.0088;

    /// <summary>No projection of the Earth reaches further, false origin and all.</summary>
    private const double FurthestKm = 50_000;

    private readonly bool lonLat;
    private readonly double furthest;
    private readonly Projection? projection;
    private readonly IReadOnlyList<Move> moves;
    private readonly Regions moved;
    private readonly ChunkList<double> xs = new(), ys = new(), zs = new();

    /// <param name="header">Of the table that has the coordinates.</param>
    /// <param name="regionHeader">Of the table that says which region a row is in, if that is another.</param>
    public PlacesBuilder(CoordinateColumns coordinates, TableHeader header, TableHeader? regionHeader = null)
    {
        if (coordinates.X == coordinates.Y)
        {
            throw new InputException($"Both coordinates are column '{coordinates.X}'. Name two different columns.");
        }

        (lonLat, OnSphere, moves) = (coordinates.LonLat, coordinates.OnSphere, coordinates.Moves ?? []);
        var plane = coordinates.Crs is { } crs ? new Projection(crs) : null;
        (projection, furthest) = (lonLat ? plane : null, FurthestKm * plane?.UnitsPerKm ?? double.PositiveInfinity);
        moved = new(moves.Select(move => move.Region), regionHeader ?? header);
        XColumn = header.Require(coordinates.X, "for the coordinates");
        YColumn = header.Require(coordinates.Y, "for the coordinates");
    }

    public int XColumn { get; }

    public int YColumn { get; }

    public bool OnSphere { get; }

    /// <summary>The regions that were to be moved, and that no row so far was in.</summary>
    public IEnumerable<OutlyingRegion> Unmoved => moved.Unseen;

    /// <summary>The radius, among these places, of a disc whose area is as <see cref="Jitter"/> takes it.</summary>
    public double Radius(double area) => Math.Sqrt(area / Math.PI) * (projection?.UnitsPerKm ?? 1);

    /// <summary>A row's place once its region is moved. Any thread may ask.</summary>
    public (double X, double Y, double Z) Moved((double X, double Y, double Z) place, TableBatch batch, int row) =>
        moves.Count > 0 && moved.Of(batch, row) is >= 0 and var region
            ? (place.X + moves[region].East, place.Y + moves[region].North, place.Z)
            : place;

    /// <summary>Adds the point (x, y), which was read from the given row.</summary>
    public void Add(double x, double y, TableBatch batch, int row)
    {
        (x, y, var z) = Locate(x, y, batch, row);
        Add([x], [y], [z]);
    }

    /// <summary>Adds points that <see cref="Locate"/> gave.</summary>
    public void Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        xs.Add(x);
        ys.Add(y);
        if (OnSphere) zs.Add(z);
    }

    /// <summary>
    /// The Cartesian place of the point (x, y), which was read from the given row. Any thread may ask.
    /// </summary>
    public (double X, double Y, double Z) Locate(double x, double y, TableBatch batch, int row)
    {
        if (double.IsNaN(x) || double.IsNaN(y))
        {
            throw batch.Fault(
                row, double.IsNaN(x) ? XColumn : YColumn, "the coordinate is missing. Fill it in, or remove the row.");
        }

        var z = 0.0;
        if (lonLat)
        {
            if (x is < -180 or > 360) throw OutOfRange(batch, row, XColumn, "longitude (-180 to 360)");
            if (y is < -90 or > 90) throw OutOfRange(batch, row, YColumn, "latitude (-90 to 90)");
            if (projection is not null) return Projected(x, y, batch, row);

            // In half-turns the poles and the 180th meridian are exact, and the result is the same on every platform.
            var lon = double.SinCosPi(x / 180);
            var lat = double.SinCosPi(y / 180);
            var fromAxis = EarthRadius * lat.CosPi;
            (x, y, z) = (fromAxis * lon.CosPi, fromAxis * lon.SinPi, EarthRadius * lat.SinPi);
        }
        else if (Math.Max(Math.Abs(x), Math.Abs(y)) > furthest)
        {
            throw batch.Fault(
                row, Math.Abs(x) > furthest ? XColumn : YColumn,
                $"({Cells.Format(x)}, {Cells.Format(y)}) is off the Earth in the unit of --crs, which is km unless it "
                + "says otherwise. For metres, fit with a --crs such as 'utm:17 +units=m'.");
        }

        return (x, y, z);
    }

    public Places Build()
    {
        var x = xs.Drain();
        return new(x, ys.Drain(), OnSphere ? zs.Drain() : new double[x.Length]);
    }

    private (double, double, double) Projected(double lon, double lat, TableBatch batch, int row) =>
        projection!.Apply(lon, lat) is var (x, y) && double.IsFinite(x + y) ? (x, y, 0) : throw batch.Fault(
            row, XColumn,
            $"({Cells.Format(lon)}, {Cells.Format(lat)}) is beyond what --crs can map, which is at most "
            + $"{projection.ReachesOnly} degrees from its central meridian. Choose another, or leave --crs out.");

    private static InputException OutOfRange(TableBatch batch, int row, int column, string what) =>
        batch.Fault(
            row,
            column,
            $"{Cells.Show(batch.Text(row, column))} is not a {what}. "
            + "Give --lonlat the longitude first, in degrees; for planar coordinates use --coords.");
}
