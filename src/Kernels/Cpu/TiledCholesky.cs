using System.Runtime.CompilerServices;

namespace Krige.Hpc.Kernels.Cpu;

/// <summary>
/// A left-looking Cholesky factorization by tiles, and the triangular solves with its factor. A task makes one tile,
/// from its fill to its final value, while that tile is in cache. Tasks start column by column and wait only for the
/// tiles that they read, so the next column begins before this one ends. The vectors to whiten ride along as extra
/// rows.
/// </summary>
internal sealed unsafe class TiledCholesky
{
    /// <summary>
    /// 2⁻⁵⁶. A product of two tiles is skipped when the Cauchy-Schwarz bound on its entries is below this: an eighth of
    /// the rounding error of the unit diagonal. With sites in spatial order and a short range, that is most of them.
    /// </summary>
    private const double BelowRounding = 1.0 / (1L << 56);

    private readonly Tiling tiling;
    private readonly ITileMath math;
    private readonly TileRow[] factor;
    private volatile bool abandoned;

    /// <param name="memory">Room for <see cref="Tiling.TriangleLength"/> doubles.</param>
    public TiledCholesky(double* memory, Tiling tiling, ITileMath math)
    {
        (this.tiling, this.math) = (tiling, math);
        factor = new TileRow[tiling.Count];
        for (int i = 0; i < factor.Length; i++)
        {
            double* start = memory + ((long)i * (i + 1) / 2 * tiling.Side * tiling.Side);
            factor[i] = new TileRow(start, tiling, tiling.Extent(i), tiling.Side) { Norms = new double[i + 1] };
        }
    }

    /// <summary>Factors K = LL', and overwrites the border B with B L'⁻¹.</summary>
    /// <param name="fill">
    /// Writes tile (i, j) of a row: of K while i is below the tile count, and then of the border.
    /// </param>
    public void Factor(TileRow[] border, Action<TileRow, int, int> fill, Team team)
    {
        TileRow[] rows = [.. factor, .. border];
        int[] firstTasks = new int[factor.Length + 1];
        for (int j = 0; j < factor.Length; j++)
        {
            firstTasks[j + 1] = firstTasks[j] + rows.Length - j;
        }

        team.Run(firstTasks[^1], task =>
        {
            int found = Array.BinarySearch(firstTasks, task);
            int j = found >= 0 ? found : ~found - 1, i = j + task - firstTasks[j];
            try
            {
                fill(rows[i], i, j);
                Eliminate(rows[i], j);
            }
            catch
            {
                abandoned = true;
                throw;
            }
        });
    }

    public double LogDeterminant()
    {
        double sum = 0;
        for (int j = 0; j < factor.Length; j++)
        {
            double part = 0;
            for (int i = 0; i < tiling.Used(j); i++)
            {
                part += Math.Log(factor[j][j][tiling.Offset(i, i)]);
            }

            sum += part;
        }

        return 2 * sum;
    }

    /// <summary>Overwrites B with B L'⁻¹.</summary>
    /// <param name="first">The tiles before this one are zero, and are neither read nor written.</param>
    public void SolveForward(TileRow rows, int first = 0)
    {
        for (int j = first; j < factor.Length; j++)
        {
            Eliminate(rows, j, first);
        }
    }

    /// <summary>Overwrites Z with W = Z L⁻¹.</summary>
    public void SolveBackward(TileRow rows)
    {
        using var scratch = new AlignedBuffer(tiling.Side * tiling.Side);
        for (int i = factor.Length - 1; i >= 0; i--)
        {
            // W(i) L(i, i) = Z(i), then Z(j) −= W(i) L(i, j) for each j before i.
            int depth = tiling.Extent(i);
            Transpose(factor[i][i], scratch.Data, depth, depth);
            math.SolveUpper(rows[i], scratch.Data, rows.Rows, depth, tiling.Stride);
            for (int j = 0; j < i; j++)
            {
                if (!(factor[i].Norms![j] < BelowRounding))
                {
                    Transpose(factor[i][j], scratch.Data, depth, tiling.Side);
                    math.Subtract(
                        rows[j], rows[i], scratch.Data, rows.Rows, tiling.Side, depth, tiling.Stride,
                        rows[j + 1], factor[i][j + 1]);
                }
            }
        }
    }

    /// <summary>Gives tile j of a row its final value, once the tiles to its left have theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(TileRow row, int j, int first = 0)
    {
        TileRow pivot = factor[j];
        int columns = tiling.Extent(j);

        // A(i, j) −= L(i, k) L(j, k)' for each k before j.
        for (int k = first; k < j; k++)
        {
            if (!Await(row, k) || !Await(pivot, k))
            {
                return;
            }

            if (!((row.Norms?[k] ?? 1) * pivot.Norms![k] < BelowRounding))
            {
                math.Subtract(
                    row[j], row[k], pivot[k], row.Rows, columns, tiling.Side, tiling.Stride, row[k + 1], pivot[k + 1]);
            }
        }

        if (row == pivot)
        {
            // L(j, j) L(j, j)' = A(j, j)
            int failed = math.Factor(row[j], columns, tiling.Stride);
            if (failed >= 0)
            {
                throw new NotPositiveDefiniteException((j * tiling.Side) + failed);
            }
        }
        else
        {
            // L(i, j) L(j, j)' = A(i, j)
            if (!Await(pivot, j))
            {
                return;
            }

            double norm = math.SolveLower(row[j], pivot[j], row.Rows, columns, tiling.Stride);
            row.Norms?[j] = norm;
        }

        row.Finished = j + 1;
    }

    /// <summary>Waits for a tile; false if it will never come, because another task failed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Await(TileRow row, int tile)
    {
        SpinWait spinner = default;
        while (row.Finished <= tile && !abandoned)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
        }

        return !abandoned;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(double* from, double* to, int rows, int columns)
    {
        const int Panel = Tiling.Panel;
        int stride = tiling.Stride;
        for (int i = 0; i < rows; i += Panel)
        {
            for (int j = 0; j < columns; j += Panel)
            {
                double* source = from + (i / Panel * stride) + (j * Panel);
                double* target = to + (j / Panel * stride) + (i * Panel);
                for (int k = 0; k < Panel; k++, source++, target += Panel)
                {
                    (target[0], target[1], target[2], target[3]) = (source[0], source[8], source[16], source[24]);
                    (target[4], target[5], target[6], target[7]) = (source[32], source[40], source[48], source[56]);
                }
            }
        }
    }
}
