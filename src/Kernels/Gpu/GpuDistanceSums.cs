using ILGPU;
using Krige.Hpc.Kernels.Gpu.Code;
using static Krige.Hpc.Kernels.Gpu.Code.Layout;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>Local sums and binned pairs, in passes that suit the device's memory and change no bit.</summary>
internal static class GpuDistanceSums
{
    /// <summary>A ball is widened by this share of the largest distance to it, which is far above rounding.</summary>
    private const double Margin = 1e-12;

    public static Matrix LocalSums(
        GpuCall call, Points sites, Matrix vectors, Points units, double[] scales, Window window)
    {
        var result = new Matrix(units.Count, vectors.Rows);
        if (result.Values.Length == 0 || sites.Count == 0)
        {
            return result;
        }

        int eights = Blocks(vectors.Rows, WeighSites.Vectors), width = eights * WeighSites.Vectors;
        int partCount = Blocks(sites.Count, Threads);
        double[] padding = new double[(width - vectors.Rows) * sites.Count];
        var from = new Places(
            call.Upload([.. sites.X, .. sites.Y, .. sites.Z, .. vectors.Values, .. padding]).View, 0, sites.Count);
        var to = new Places(call.Upload([.. units.X, .. units.Y, .. units.Z, .. scales]).View, 0, units.Count);
        int pass = call.RowsInPass(units.Count, (long)partCount * width);
        ArrayView<double> parts = call.Rent((long)pass * partCount * width).View;
        ArrayView<double> sums = call.Rent((long)pass * vectors.Rows).View;
        for (int first = 0; first < units.Count; first += pass)
        {
            int count = Math.Min(pass, units.Count - first);
            call.Stream.Launch(
                new WeighSites(to, first, count, from, width, (long)window, parts),
                new(Blocks(count, Threads), partCount, eights));
            call.Stream.Launch(
                new SumParts(parts, partCount, (long)count * width, width, sums, count, vectors.Rows),
                new(Blocks((long)count * vectors.Rows, Threads), 1, 1));
            call.Stream.Download(sums, result.Values.AsSpan(first * vectors.Rows, count * vectors.Rows));
        }

        return result;
    }

    public static Matrix BinPairs(GpuCall call, Clumps clumps, double[] edges)
    {
        Matrix bins = clumps.EmptyBins(edges);
        int total = clumps.Places.Count, width = 4 * bins.Rows;
        if (total == 0)
        {
            return bins;
        }

        var balls = new Places(call.Upload(Balls(clumps.Places).Values).View, 0, Tiles(total));
        ArrayView<double> bounds = call.Upload(edges).View, rows = call.Rent(8L * total).View;
        int pass = call.RowsInPass(total, width);
        ArrayView<double> parts = call.Rent((long)pass * width).View, sums = call.Rent(width).View;
        double[] received = new double[width];
        for (int variable = 0; variable < clumps.Means.Rows; variable += 2)
        {
            call.Stream.Upload(clumps.Pack(variable, total), rows);
            for (int first = 0; first < total; first += pass)
            {
                int count = Math.Min(pass, total - first);
                call.Stream.Launch(
                    new BinPlaces(new(rows, 0, total), first, count, balls, bounds, bins.Rows, parts),
                    new(Blocks(count, Threads), bins.Rows, 1));
                call.Stream.Launch(
                    new SumParts(parts, count, width, width, sums, 1, width, first), new(Blocks(width, Threads), 1, 1));
            }

            call.Stream.Download(sums, received);
            clumps.Unpack(variable, received, bins);
        }

        return bins;
    }

    /// <summary>For each tile of places, the centre and the radius of a ball that holds them.</summary>
    private static Matrix Balls(Points places)
    {
        var balls = new Matrix(4, Tiles(places.Count));
        var centres = new Points(new double[1], new double[1], new double[1]);
        double margin = Margin * Box.Around(places, 0, places.Count).Diagonal;
        for (int tile = 0; tile < balls.Columns; tile++)
        {
            int first = tile * Side, count = Math.Min(Side, places.Count - first);
            var box = Box.Around(places, first, count);
            balls[0, tile] = centres.X[0] = (box.MinX + box.MaxX) / 2;
            balls[1, tile] = centres.Y[0] = (box.MinY + box.MaxY) / 2;
            balls[2, tile] = centres.Z[0] = (box.MinZ + box.MaxZ) / 2;
            balls[3, tile] = Enumerable.Range(first, count).Max(place => places.Distance(place, centres, 0)) + margin;
        }

        return balls;
    }
}
