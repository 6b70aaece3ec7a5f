using ILGPU;
using static Krige.Hpc.Kernels.Gpu.Code.Instructions;
using static Krige.Hpc.Kernels.Gpu.Code.Layout;

namespace Krige.Hpc.Kernels.Gpu.Code;

/// <summary>
/// Σ window(distance / bandwidth)·vector(s) over one part of the sites s, for eight vectors. The grid is (block of
/// units, part, eight vectors), and a thread is a unit. The sites' rows of values are the vectors, <paramref
/// name="width"/> of them, and the units' row is 1 / bandwidth².
/// </summary>
internal readonly struct WeighSites(
    Places units, long first, long count, Places sites, long width, long window, ArrayView<double> parts) : IKernel
{
    public const int Vectors = 8;

    public void Run()
    {
        ArrayView<double> shared = SharedMemory.Allocate<double>((3 + Vectors) * Threads);
        long firstSite = (long)Grid.IdxY * Threads, firstVector = (long)Grid.IdxZ * Vectors, unit = ThreadInGrid;
        int used = (int)Math.Min(Threads, sites.Count - firstSite);
        long own = firstSite + Math.Min(Group.IdxX, used - 1);
        for (int row = 0; row < 3 + Vectors; row++)
        {
            shared[(row * Threads) + Group.IdxX] = sites.Value(row - 3 + (row < 3 ? 0 : firstVector), own);
        }

        Group.Barrier();
        if (unit < count)
        {
            Place place = units.At(first + unit);
            double scale = units.Value(0, first + unit);
            Quad low = default, high = default;
            for (int s = 0; s < used; s++)
            {
                var site = new Place(shared[s], shared[Threads + s], shared[(2 * Threads) + s]);
                double weight = Windows.Weight(window, new Lane(place.SquaredDistance(site)) * new Lane(scale)).Value;
                low = low.Plus(Quad.Read(shared, (3 * Threads) + s, Threads), weight);
                high = high.Plus(Quad.Read(shared, (7 * Threads) + s, Threads), weight);
            }

            long at = (((Grid.IdxY * count) + unit) * width) + firstVector;
            low.Write(parts, at, 1);
            high.Write(parts, at + 4, 1);
        }
    }
}

/// <summary>
/// The four sums of one bin, over the pairs of a place with earlier ones. The grid is (block of places, bin), and a
/// thread is a place. The places' rows are those of <see cref="Clumps.Pack"/>. A ball, whose row is its radius, holds
/// each tile of places, and a tile whose ball misses the bin is passed over.
/// </summary>
internal readonly struct BinPlaces(
    Places places, long first, long count, Places balls, ArrayView<double> edges, long bins, ArrayView<double> parts)
    : IKernel
{
    public void Run()
    {
        long own = first + ThreadInGrid;
        if (ThreadInGrid >= count)
        {
            return;
        }

        Place place = places.At(own);
        double lower = edges[(long)Grid.IdxY], upper = edges[Grid.IdxY + 1L];
        double meanA = places.Value(1, own), meanB = places.Value(2, own);
        Quad sums = default;
        for (long tile = 0; tile * Side < own; tile++)
        {
            double centre = Distance(place, balls.At(tile)), radius = balls.Value(0, tile);
            long end = centre - radius > upper || centre + radius < lower ? 0 : Math.Min(own, (tile + 1) * Side);
            for (long other = tile * Side; other < end; other++)
            {
                double distance = Distance(place, places.At(other));
                if (distance > lower && distance <= upper)
                {
                    double a = meanA - places.Value(1, other), b = meanB - places.Value(2, other);
                    sums = sums.Plus(
                        new(1, distance, Fma(a, a, places.Value(3, other)), Fma(b, b, places.Value(4, other))),
                        places.Value(0, other));
                }
            }
        }

        sums.Plus(new(0, 0, places.Value(3, own), places.Value(4, own)), sums.A).Times(places.Value(0, own))
            .Write(parts, ((ThreadInGrid * bins) + Grid.IdxY) * 4, 1);
    }

    /// <summary>Rounded just as <see cref="Points.Distance"/> is, so a pair is in one bin on every device.</summary>
    private static double Distance(Place a, Place b)
    {
        Lane dx = new(a.X - b.X), dy = new(a.Y - b.Y), dz = new(a.Z - b.Z);
        return Lane.Sqrt((dx * dx) + (dy * dy) + (dz * dz)).Value;
    }
}
