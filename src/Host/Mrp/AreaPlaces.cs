using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Mrp;

/// <summary>Each area's name and place, for the report alone, where the table of areas gives them.</summary>
internal static class AreaPlaces
{
    public const string File = "area_places.csv";

    /// <summary>The rows of the file. A cell that is not given is blank.</summary>
    public static CsvCell[][] Read(MrpData data, CoordinateColumns? coordinates)
    {
        if (data.AreaRows is not var (table, rows))
        {
            return [];
        }

        int name = table.Header.Names.ToList().FindIndex(each => each is "name" or "Name" or "NAME");
        PlacesBuilder? places = coordinates is null ? null : new(coordinates, table.Header);
        return
        [
            .. data.Areas.Zip(rows, CsvCell[] (id, row) =>
            {
                (double x, double y) = places is null
                    ? (double.NaN, double.NaN)
                    : (table.Number(row, places.XColumn), table.Number(row, places.YColumn));
                places?.Locate(x, y, table, row);
                return [id, name < 0 ? null : table.Text(row, name).ToString(), x, y];
            }),
        ];
    }

    /// <summary>It is written even with no rows, so that none is left over from an earlier run.</summary>
    public static void Write(string path, CsvCell[][] rows)
    {
        using var file = new CsvWriter(path, "area", "name", "east", "north");
        Array.ForEach(rows, row => file.Row(row));
    }
}
