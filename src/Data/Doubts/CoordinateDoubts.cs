using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>
/// Watches a table's coordinates for signs that they are not what the options say. The options are always obeyed.
/// </summary>
internal sealed partial class CoordinateDoubts(CoordinateColumns columns, TableHeader header)
{
    /// <summary>Nobody lives further south or north.</summary>
    private const double Southmost = -60, Northmost = 84;

    /// <summary>Each pair such as (0, 0) that a geocoder writes for no place, with its first row and count.</summary>
    private readonly Dictionary<double, (int Row, long Count)> fillers = [];

    private Extent rest = Extent.Empty;

    /// <summary>Watches the given rows of a table that is held whole.</summary>
    public static void Check(CoordinateColumns columns, TableBatch table, IEnumerable<int> rows)
    {
        var (doubts, used) = (new CoordinateDoubts(columns, table.Header), rows.Distinct().ToArray());
        var (xs, ys) = (new double[table.Count], new double[table.Count]);
        var (xColumn, yColumn) = (table.Header.Find(columns.X), table.Header.Find(columns.Y));
        foreach (var row in used) (xs[row], ys[row]) = (table.Number(row, xColumn), table.Number(row, yColumn));
        doubts.Add(table, used, xs, ys);
        doubts.Warn();
        if (columns.LonLat) WarnOfStrays(table, used, Array.ConvertAll(used, row => (xs[row], ys[row])));
    }

    /// <summary>Any thread may add.</summary>
    /// <param name="xs">By row of the batch, as is <paramref name="ys"/>.</param>
    public void Add(TableBatch batch, ReadOnlySpan<int> rows, double[] xs, double[] ys)
    {
        var box = Extent.Empty;
        foreach (var row in rows)
        {
            var (x, y) = (xs[row], ys[row]);
            if (x != y || !(x == 0 || (Math.Abs(x) >= 99 && MissingCodes.IsCode(x))))
            {
                box = box.With(x, y);
                continue;
            }

            lock (fillers)
            {
                var (first, count) = fillers.GetValueOrDefault(x, (int.MaxValue, 0));
                fillers[x] = (Math.Min(first, batch.RowNumber(row)), count + 1);
            }
        }

        lock (fillers) rest = rest.With(box);
    }

    public void Warn()
    {
        foreach (var (value, (row, count)) in fillers.OrderBy(filler => filler.Key))
        {
            // On a plane the origin may be a corner of the map, or its middle.
            if (!columns.LonLat && (rest == Extent.Empty || rest.DistanceTo(value, value) <= rest.Diagonal)) continue;
            Notes.Warn(
                $"{header.Path}, row {row}: ({Cells.Format(value)}, {Cells.Format(value)}) is used as the place of "
                + $"{Wording.Count(count, "row")}, but it often stands for an unknown one. If it does, make those "
                + "coordinates blank.");
        }

        if (rest != Extent.Empty && OfColumns() is { } doubt) Notes.Warn($"{header.Path}: {doubt}");
    }

    /// <summary>
    /// A row far from the others, which would be among them if it were swapped or had its minus sign.
    /// </summary>
    private static void WarnOfStrays(TableBatch table, int[] rows, (double X, double Y)[] places)
    {
        const int Fewest = 10;
        if (places.Length < Fewest || Extent.Core(places) is not { Diagonal: > 0 } core) return;
        foreach (var (row, (x, y)) in rows.Zip(places))
        {
            bool IsAmong(double lon, double lat) => core.DistanceTo(lon, lat) <= core.Diagonal / 10;
            if (core.DistanceTo(x, y) <= 2 * core.Diagonal || !(IsAmong(y, x) || IsAmong(-x, y))) continue;
            Notes.Warn(
                $"{table.Header.Path}, row {table.RowNumber(row)}: ({Cells.Format(x)}, {Cells.Format(y)}) is far from "
                + "the other places, and would be among them with "
                + $"{(IsAmong(y, x) ? "longitude and latitude swapped" : "the other sign on its longitude")}. It is "
                + "used as it is. Check it, and the rows after it.");
            return;
        }
    }

    [GeneratedRegex(@"(^|[^a-z]|intpt)(lon|long|lng|longitude)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Longitude();

    [GeneratedRegex(@"(^|[^a-z]|intpt)(lat|latitude)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Latitude();

    private string? OfColumns()
    {
        var (x, y) = (columns.X, columns.Y);
        var inOrder = Longitude().IsMatch(x) && Latitude().IsMatch(y);
        var reversed = !inOrder && Latitude().IsMatch(x) && Longitude().IsMatch(y);
        string Degrees(bool swap) => $"--lonlat {Wording.ForShell(swap ? $"{y},{x}" : $"{x},{y}")}";
        if (!columns.LonLat)
        {
            return (inOrder && rest.FitsDegrees) || (reversed && rest.Swapped.FitsDegrees)
                ? $"{x} and {y} look like degrees, but --coords takes them as planar, so a degree east counts as much "
                    + $"as a degree north. For distances on the Earth, use {Degrees(reversed)}."
                : null;
        }

        var polar = rest.North < Southmost || rest.South > Northmost;
        return (reversed || polar) && rest.Swapped.FitsDegrees
            ? $"{x} is taken as the longitude and {y} as the latitude"
                + $"{(polar ? ", which puts every place near a pole" : "")}. If they are swapped, use {Degrees(true)}."
            : null;
    }
}
