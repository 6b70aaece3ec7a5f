using ILGPU;
using Krige.Hpc.Kernels.Gpu.Code;
using static Krige.Hpc.Kernels.Gpu.Code.Layout;

namespace Krige.Hpc.Kernels.Gpu;

/// <summary>Solves with a factor on a GPU, for as many rows at a time as suit its memory.</summary>
internal sealed class GpuFactor(
    GpuDevice device, Triangle lower, GpuBuffer[] segments, Whitened whitened, GpuSites sites)
    : IFactor
{
    private readonly int pitch = Padded(sites.Count), columns = Tiles(sites.Count);
    private bool disposed;

    public Whitened Whitened => whitened;

    public Matrix Solve(Matrix rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, sites.Count);
        ObjectDisposedException.ThrowIf(disposed, this);
        var solutions = new Matrix(rows.Rows, rows.Columns);
        using GpuCall call = device.Begin();
        int pass = call.RowsInPass(rows.Rows, pitch);
        var padded = new Matrix(Padded(pass), pitch);
        ArrayView<double> band = call.Rent(padded.Values.Length).View;
        for (int first = 0; first < rows.Rows; first += pass)
        {
            int count = Math.Min(pass, rows.Rows - first);
            Array.Clear(padded.Values);
            for (int row = 0; row < count; row++)
            {
                rows.Row(first + row).CopyTo(padded.Row(row));
            }

            call.Stream.Upload(padded.Values.AsSpan(0, Padded(count) * pitch), band);
            Sweeps.Forward(call.Stream, new Dense(band, pitch), Tiles(count), lower, columns);
            Sweeps.Backward(call.Stream, new Dense(band, pitch), Tiles(count), lower, columns);
            call.Stream.Download(band, padded.Values.AsSpan(0, count * pitch));
            for (int row = 0; row < count; row++)
            {
                padded.Row(row)[..rows.Columns].CopyTo(solutions.Row(first + row));
            }
        }

        return solutions;
    }

    /// <summary>Solves for the rows of the identity, as many at a time as one working buffer can have.</summary>
    public double[] InverseDiagonal() =>
    [
        .. Enumerable.Range(0, sites.Count).Chunk((int)Math.Max(Side, GpuMemory.MostScratch / Math.Max(1, pitch)))
            .SelectMany(band =>
            {
                var rows = new Matrix(band.Length, sites.Count);
                Array.ForEach(band, site => rows[site - band[0], site] = 1);
                Matrix solved = Solve(rows);
                return band.Select((site, row) => solved[row, site]);
            }),
    ];

    public double[] Explained(PointGroups groups)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        double[] explained = new double[groups.Count];
        using GpuCall call = device.Begin();
        Shard shard = call.Upload(groups);
        int pass = call.RowsInPass(groups.Count, pitch);
        ArrayView<double> band = call.Rent((long)Padded(pass) * pitch).View, sums = call.Rent(pass).View;
        for (int first = 0; first < groups.Count; first += pass)
        {
            // c'K⁻¹c = ‖z‖², where Lz = c
            int count = Math.Min(pass, groups.Count - first);
            sites.Correlate(call.Stream, shard, first, count, band);
            Sweeps.Forward(call.Stream, new Dense(band, pitch), Tiles(count), lower, columns);
            call.Stream.Launch(new SquareRows(band, pitch, sums), new(count, 1, 1));
            call.Stream.Download(sums, explained.AsSpan(first, count));
        }

        return explained;
    }

    public void Dispose()
    {
        disposed = true;
        Array.ForEach(segments, segment => segment.Dispose());
    }
}
