using System.Runtime.CompilerServices;
using static Krige.Hpc.Kernels.Cpu.Tiling;

namespace Krige.Hpc.Kernels.Cpu;

/// <summary>Distance-weighted sums. A lane is a unit, so each sum runs through the sites in order.</summary>
internal sealed unsafe class CpuLocalSums<T>(Points sites, Matrix vectors, Points units, double[] scales, Window window)
    where T : struct, ISimd<T>
{
    /// <summary>Sites whose weights are made at once: for two registers of units they take 16 KB.</summary>
    private const int Chunk = 128;

    /// <summary>Vectors that are summed at once. With two registers of units, eight sums hide the latency.</summary>
    private const int Together = 4;

    /// <summary>A task of fewer pairs of a unit and a site would not repay waking a thread.</summary>
    private const int PairsInTask = 1 << 17;

    private static int Lanes => 2 * T.Width;

    public Matrix Run(Team team)
    {
        var result = new Matrix(units.Count, vectors.Rows);
        int block = RoundUp((PairsInTask / Math.Max(1, sites.Count)) + 1, 2 * Panel);
        team.Run(
            (units.Count + block - 1) / block,
            task => Sum(task * block, Math.Min(units.Count, (task + 1) * block), result));
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(int first, int end, Matrix result)
    {
        double* room = stackalloc double[((Chunk + 4) * 2 * Panel) + Panel];
        double* weights = (double*)(((nuint)room + 63) & ~(nuint)63), places = weights + (Chunk * Lanes);
        double[] totals = new double[RoundUp(vectors.Rows, Together) * Lanes];
        fixed (double* sums = totals, values = vectors.Values)
        {
            for (int unit = first; unit < end; unit += Lanes)
            {
                for (int lane = 0; lane < Lanes; lane++)
                {
                    int at = Math.Min(unit + lane, end - 1);
                    (places[lane], places[Lanes + lane]) = (units.X[at], units.Y[at]);
                    (places[(2 * Lanes) + lane], places[(3 * Lanes) + lane]) = (units.Z[at], scales[at]);
                }

                Array.Clear(totals);
                for (int site = 0; site < sites.Count; site += Chunk)
                {
                    int count = Math.Min(Chunk, sites.Count - site);
                    Weigh(places, site, count, weights);
                    Weigh(places + T.Width, site, count, weights + T.Width);
                    for (int row = 0; row < vectors.Rows; row += Together)
                    {
                        Add(weights, count, values + site, row, sums + (row * Lanes));
                    }
                }

                for (int lane = 0; lane < Math.Min(Lanes, end - unit); lane++)
                {
                    for (int row = 0; row < vectors.Rows; row++)
                    {
                        result[unit + lane, row] = sums[(row * Lanes) + lane];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(double* places, int first, int count, double* weights)
    {
        T x = T.Load(places), y = T.Load(places + Lanes), z = T.Load(places + (2 * Lanes));
        T scale = T.Load(places + (3 * Lanes));
        long kind = (long)window;
        fixed (double* xs = &sites.X[first], ys = &sites.Y[first], zs = &sites.Z[first])
        {
            for (int s = 0; s < count; s++, weights += Lanes)
            {
                T dx = x - T.All(xs[s]), dy = y - T.All(ys[s]), dz = z - T.All(zs[s]);
                T.Store(weights, Windows.Weight(kind, T.MultiplyAdd(dz, dz, T.MultiplyAdd(dy, dy, dx * dx)) * scale));
            }
        }
    }

    /// <summary>Beyond the last vector, the last again: the sums have room for a whole number of fours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double* weights, int count, double* values, int row, double* sums)
    {
        long last = vectors.Rows - 1, pitch = vectors.Columns;
        double* a = values + (row * pitch), b = values + (Math.Min(row + 1, last) * pitch);
        double* c = values + (Math.Min(row + 2, last) * pitch), d = values + (Math.Min(row + 3, last) * pitch);
        T a0 = T.Load(sums), a1 = T.Load(sums + T.Width);
        T b0 = T.Load(sums + (2 * T.Width)), b1 = T.Load(sums + (3 * T.Width));
        T c0 = T.Load(sums + (4 * T.Width)), c1 = T.Load(sums + (5 * T.Width));
        T d0 = T.Load(sums + (6 * T.Width)), d1 = T.Load(sums + (7 * T.Width));
        for (long s = 0; s < count; s++, weights += Lanes)
        {
            T w0 = T.Load(weights), w1 = T.Load(weights + T.Width), value = T.All(a[s]);
            a0 = T.MultiplyAdd(w0, value, a0);
            a1 = T.MultiplyAdd(w1, value, a1);
            value = T.All(b[s]);
            b0 = T.MultiplyAdd(w0, value, b0);
            b1 = T.MultiplyAdd(w1, value, b1);
            value = T.All(c[s]);
            c0 = T.MultiplyAdd(w0, value, c0);
            c1 = T.MultiplyAdd(w1, value, c1);
            value = T.All(d[s]);
            d0 = T.MultiplyAdd(w0, value, d0);
            d1 = T.MultiplyAdd(w1, value, d1);
        }

        T.Store(sums, a0);
        T.Store(sums + T.Width, a1);
        T.Store(sums + (2 * T.Width), b0);
        T.Store(sums + (3 * T.Width), b1);
        T.Store(sums + (4 * T.Width), c0);
        T.Store(sums + (5 * T.Width), c1);
        T.Store(sums + (6 * T.Width), d0);
        T.Store(sums + (7 * T.Width), d1);
    }
}
