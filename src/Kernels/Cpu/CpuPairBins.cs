using System.Runtime.CompilerServices;
using static Krige.Hpc.Kernels.Cpu.Tiling;

namespace Krige.Hpc.Kernels.Cpu;

/// <summary>
/// Pairs binned by distance. A lane is a place, and sums its pairs with the earlier places in order. A register of
/// places meets a tile of them once for each bin that their distances reach, which in spatial order is one or two.
/// </summary>
internal sealed unsafe class CpuPairBins<T>(Clumps clumps, double[] edges)
    where T : struct, ISimd<T>
{
    private const int Side = 64;

    private readonly int count = clumps.Places.Count, length = RoundUp(clumps.Places.Count, Side);

    public Matrix Run(Team team)
    {
        Matrix bins = clumps.EmptyBins(edges);
        int tiles = length / Side;
        Box[] boxes =
        [
            .. Enumerable.Range(0, tiles)
                .Select(tile => Box.Around(clumps.Places, tile * Side, Math.Min(Side, count - (tile * Side)))),
        ];
        for (int variable = 0; variable < clumps.Means.Rows && count > 0; variable += 2)
        {
            // The longest tasks go first.
            double[] rows = clumps.Pack(variable, length), sums = new double[4 * bins.Rows];
            double[][] parts = new double[tiles][];
            team.Run(tiles, task => parts[task] = Sum(rows, boxes, tiles - 1 - task));
            foreach (double[] part in parts)
            {
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] += part[i];
                }
            }

            clumps.Unpack(variable, sums, bins);
        }

        return bins;
    }

    /// <summary>Four sums for each bin, over the pairs of a tile's places with earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sum(double[] packed, Box[] boxes, int tile)
    {
        int bins = edges.Length - 1;
        double[] totals = new double[4 * bins], byLane = new double[4 * bins * T.Width];
        double* room = stackalloc double[(Side + 1) * Panel];
        double* distances = (double*)(((nuint)room + 63) & ~(nuint)63);
        int[] near = [.. Enumerable.Range(0, tile + 1).Where(other => !(boxes[tile].Gap(boxes[other]) > edges[^1]))];
        fixed (double* rows = packed, sums = byLane)
        {
            for (int first = tile * Side; first < Math.Min(count, (tile + 1) * Side); first += T.Width)
            {
                Array.Clear(byLane);
                foreach (int other in near)
                {
                    int start = other * Side, used = Math.Min(Side, first + T.Width - start);
                    (double least, double most) = Measure(rows + first, rows + start, used, distances);
                    int found = Array.BinarySearch(edges, least);
                    for (int bin = Math.Max(0, (found < 0 ? ~found : found) - 1); bin < bins
                        && edges[bin] < most; bin++)
                    {
                        Add(rows + first, rows + start, used, distances, bin, sums + (4 * bin * T.Width));
                    }
                }

                for (int lane = 0; lane < T.Width; lane++)
                {
                    double* own = rows + first + lane;
                    for (int at = 0; at < totals.Length; at += 4)
                    {
                        double* sum = sums + (at * T.Width) + lane;
                        double weight = own[3 * length];
                        totals[at] += weight * sum[0];
                        totals[at + 1] += weight * sum[T.Width];
                        totals[at + 2] += weight * (sum[2 * T.Width] + (sum[0] * own[6 * length]));
                        totals[at + 3] += weight * (sum[3 * T.Width] + (sum[0] * own[7 * length]));
                    }
                }
            }
        }

        return totals;
    }

    /// <summary>
    /// Writes distances, rounded just as <see cref="Points.Distance"/> rounds them, and gives the least and the most.
    /// A place that is not earlier gets zero, which is in no bin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Least, double Most) Measure(double* own, double* others, int used, double* distances)
    {
        T x = T.Load(own), y = T.Load(own + length), z = T.Load(own + (2 * length));
        T low = T.All(double.PositiveInfinity), high = T.All(0);
        double* ys = others + length, zs = ys + length;
        for (int j = 0; j < used; j++)
        {
            T dx = x - T.All(others[j]), dy = y - T.All(ys[j]), dz = z - T.All(zs[j]);
            T distance = T.Sqrt((dx * dx) + (dy * dy) + (dz * dz));
            T.Store(distances + (j * T.Width), distance);
            low = T.IfLess(distance, low, distance, low);
            high = T.IfLess(high, distance, distance, high);
        }

        for (long j = own - others; j < used; j++)
        {
            new Span<double>(distances + (j * T.Width), (int)(j - (own - others)) + 1).Clear();
        }

        double* lanes = stackalloc double[2 * Panel];
        T.Store(lanes, low);
        T.Store(lanes + Panel, high);
        (double least, double most) = (lanes[0], lanes[Panel]);
        for (int lane = 1; lane < T.Width; lane++)
        {
            (least, most) = (double.MinNative(least, lanes[lane]), double.MaxNative(most, lanes[Panel + lane]));
        }

        return (least, most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double* own, double* others, int used, double* distances, int bin, double* sums)
    {
        T lower = T.All(edges[bin]), upper = T.All(edges[bin + 1]), zero = T.All(0);
        T meanA = T.Load(own + (4 * length)), meanB = T.Load(own + (5 * length));
        T pairs = T.Load(sums), apart = T.Load(sums + T.Width);
        T squaresA = T.Load(sums + (2 * T.Width)), squaresB = T.Load(sums + (3 * T.Width));
        double* counts = others + (3 * length), meansA = counts + length, meansB = meansA + length;
        double* variancesA = meansB + length, variancesB = variancesA + length;
        for (long j = 0; j < used; j++)
        {
            T distance = T.Load(distances + (j * T.Width));
            T weight = T.IfLess(upper, distance, zero, T.IfLess(lower, distance, T.All(counts[j]), zero));
            T a = meanA - T.All(meansA[j]), b = meanB - T.All(meansB[j]);
            pairs += weight;
            apart = T.MultiplyAdd(weight, distance, apart);
            squaresA = T.MultiplyAdd(weight, T.MultiplyAdd(a, a, T.All(variancesA[j])), squaresA);
            squaresB = T.MultiplyAdd(weight, T.MultiplyAdd(b, b, T.All(variancesB[j])), squaresB);
        }

        T.Store(sums, pairs);
        T.Store(sums + T.Width, apart);
        T.Store(sums + (2 * T.Width), squaresA);
        T.Store(sums + (3 * T.Width), squaresB);
    }
}
