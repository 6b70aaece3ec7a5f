using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Storage;

/// <summary>
/// map_units.csv: enough census units to draw every district where there are no boundaries. They are thinned where they
/// crowd, so that the countryside is not lost to the cities.
/// </summary>
internal static class UnitSample
{
    public const string File = "map_units.csv";

    private const int MostDots = 12_000, MostLookedAt = 200_000;

    public static void Write(string path, Population population, bool onSphere)
    {
        Places places = population.Places;
        int[] units = Thinned(places, Samples.Spaced(places.Count, MostLookedAt), out double extent);
        int slots = population.GroupDistricts.Length / population.GroupCount;
        IEnumerable<int> DistrictsOf(int group) =>
            new ArraySegment<int>(population.GroupDistricts, group * slots, slots).Where(district => district >= 0);

        List<int>[] dots = [.. population.Districts.Select(_ => new List<int>())];
        foreach (int unit in units)
        {
            foreach (int district in DistrictsOf(population.GroupOfUnit[unit]))
            {
                dots[district].Add(unit);
            }
        }

        // A district that the thinning passed over keeps its first unit.
        bool[] seen = new bool[population.GroupCount];
        for (int unit = 0; unit < places.Count; unit++)
        {
            if (population.GroupOfUnit[unit] is var group && !seen[group])
            {
                seen[group] = true;
                foreach (int district in DistrictsOf(group).Where(district => dots[district] is []))
                {
                    dots[district].Add(unit);
                }
            }
        }

        // Degrees are kept to a metre, and a plane to a hundred-thousandth of its extent.
        int decimals = onSphere ? 5 : (int)Math.Clamp(5 - Math.Floor(Math.Log10(extent)), 0, 15);
        using var table =
            new CsvWriter(path, "level", "district", onSphere ? "lon" : "east", onSphere ? "lat" : "north");
        foreach ((District district, List<int> own) in population.Districts.Zip(dots))
        {
            foreach (int i in own)
            {
                (double x, double y) =
                    onSphere ? Places.Degrees(places.X[i], places.Y[i], places.Z[i]) : (places.X[i], places.Y[i]);
                table.Row(district.Level, district.Id, Math.Round(x, decimals), Math.Round(y, decimals));
            }
        }
    }

    /// <summary>The first unit in each cell of a grid, which is made coarser until they are few enough.</summary>
    private static int[] Thinned(Places places, int[] units, out double extent)
    {
        int[] all = units;
        extent = new[] { places.X, places.Y, places.Z }.Max(axis => all.Max(i => axis[i]) - all.Min(i => axis[i]));
        for (double side = Math.Max(extent, 1e-300) / 400; units.Length > MostDots; side *= 1.15)
        {
            long Cell(double[] axis, int i) => (long)Math.Floor((axis[i] - axis[all[0]]) / side) + 512;
            units = [.. all.DistinctBy(i => (Cell(places.X, i) << 20) | (Cell(places.Y, i) << 10) | Cell(places.Z, i))];
        }

        return units;
    }
}
