namespace Krige.Hpc.Kernels.Cpu;

/// <summary>
/// Solves with a factor on the CPU. Each task takes a band of right-hand sides through the whole triangle.
/// </summary>
internal sealed unsafe class CpuFactor(
    TiledCholesky cholesky, Whitened whitened, CpuCovariance covariance, double range, Team team, Action release)
        : IFactor
{
    private readonly Tiling tiling = covariance.Tiling;
    private bool disposed;

    public Whitened Whitened => whitened;

    public Matrix Solve(Matrix rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, tiling.Order);
        var solutions = new Matrix(rows.Rows, rows.Columns);
        InBands(rows.Rows, (band, first) =>
        {
            for (int tile = 0; tile < tiling.Count; tile++)
            {
                band.CopyFrom(rows, first, tile);
            }

            cholesky.SolveForward(band);
            cholesky.SolveBackward(band);
            band.CopyTo(solutions, first);
        });
        return solutions;
    }

    public double[] Explained(PointGroups groups)
    {
        double[] explained = new double[groups.Count];
        InBands(groups.Count, (band, first) =>
        {
            int count = Math.Min(band.Rows, groups.Count - first);
            for (int tile = 0; tile < tiling.Count; tile++)
            {
                new Span<double>(band[tile], band.TileLength).Clear();
                covariance.FillGroups(band[tile], groups, first, count, tile, range);
            }

            cholesky.SolveForward(band);
            for (int row = 0; row < count; row++)
            {
                explained[first + row] = band.SquaredNorm(row);
            }
        });
        return explained;
    }

    /// <summary>The squared norms of the columns of L⁻¹, which are zero above the diagonal.</summary>
    public double[] InverseDiagonal()
    {
        double[] diagonal = new double[tiling.Order];
        InBands(tiling.Order, (band, first) =>
        {
            int count = Math.Min(band.Rows, tiling.Order - first);
            new Span<double>(band[0], tiling.Count * band.TileLength).Clear();
            for (int row = 0; row < count; row++)
            {
                band[(first + row) / tiling.Side][tiling.Offset(row, (first + row) % tiling.Side)] = 1;
            }

            cholesky.SolveForward(band, first / tiling.Side);
            for (int row = 0; row < count; row++)
            {
                diagonal[first + row] = band.SquaredNorm(row);
            }
        });
        return diagonal;
    }

    public void Dispose()
    {
        if (!disposed)
        {
            disposed = true;
            release();
        }
    }

    /// <summary>Bands are as tall as gives every thread as many. A row's result does not depend on its band.</summary>
    private void InBands(int rows, Action<TileRow, int> work)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        int wanted = Tiling.RoundUp(Math.Max(1, (rows + tiling.Side - 1) / tiling.Side), team.Threads);
        int height = Tiling.RoundUp(Math.Max(1, (rows + wanted - 1) / wanted), Tiling.Strip);
        team.Run((rows + height - 1) / height, task =>
        {
            int count = Math.Min(height, rows - (task * height));
            using var memory = new AlignedBuffer(TileRow.LengthOfBands(tiling, count));
            work(TileRow.Bands(memory.Data, tiling, count)[0], task * height);
        });
    }
}
