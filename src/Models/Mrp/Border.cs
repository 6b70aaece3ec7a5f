using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Arithmetic on the dense border of a sparse matrix. Rows are padded to whole vectors, and only the upper triangle of
/// a square means anything. Nothing is fused or summed across lanes, so every CPU rounds alike.
/// </summary>
internal static class Border
{
    private static int Lanes => Vector<double>.Count;

    /// <summary>The length of a row that holds this many numbers.</summary>
    public static int Width(int numbers) => (numbers + (2 * Lanes) - 1) / (2 * Lanes) * 2 * Lanes;

    /// <summary>y += factor · x, on rows so short that a call or a tail would cost as much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        var wideY = MemoryMarshal.Cast<double, Vector<double>>(y);
        var wideX = MemoryMarshal.Cast<double, Vector<double>>(x)[..wideY.Length];
        var scale = new Vector<double>(factor);
        for (int i = 0; i < wideY.Length; i++)
        {
            wideY[i] += scale * wideX[i];
        }
    }

    /// <summary>square −= Σ weight · row · row', four rows by two vectors of it at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractSquares(Matrix square, double[] weights, Matrix rows)
    {
        int width = rows.Columns;
        for (int top = 0; top < width; top += 4)
        {
            for (int left = top / (2 * Lanes) * 2 * Lanes; left < width; left += 2 * Lanes)
            {
                Vector<double> a0 = default, a1 = default, b0 = default, b1 = default;
                Vector<double> c0 = default, c1 = default, d0 = default, d1 = default;
                double[] values = rows.Values;
                for (int k = 0, at = 0; k < weights.Length; k++, at += width)
                {
                    ReadOnlySpan<double> down = values.AsSpan(at + top, 4),
                    across = values.AsSpan(at + left, 2 * Lanes);
                    Vector<double> x0 = new Vector<double>(across) * weights[k];
                    Vector<double> x1 = new Vector<double>(across[Lanes..]) * weights[k];
                    (a0, a1) = (a0 + (x0 * down[0]), a1 + (x1 * down[0]));
                    (b0, b1) = (b0 + (x0 * down[1]), b1 + (x1 * down[1]));
                    (c0, c1) = (c0 + (x0 * down[2]), c1 + (x1 * down[2]));
                    (d0, d1) = (d0 + (x0 * down[3]), d1 + (x1 * down[3]));
                }

                Subtract(square.Row(top)[left..], a0, a1);
                Subtract(square.Row(top + 1)[left..], b0, b1);
                Subtract(square.Row(top + 2)[left..], c0, c1);
                Subtract(square.Row(top + 3)[left..], d0, d1);
            }
        }
    }

    /// <summary>
    /// Gaussian elimination of the first unknowns, in place. Gives the logarithm of the product of the pivots, which is
    /// not finite if one is not positive.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Eliminate(Matrix square, int unknowns)
    {
        double log = 0;
        for (int i = 0; i < unknowns; i++)
        {
            Span<double> row = square.Row(i);
            double inverse = -1 / row[i];
            log += Math.Log(row[i]);
            for (int j = i + 1; j <= unknowns; j++)
            {
                int from = j / Lanes * Lanes;
                AddScaled(square.Row(j)[from..], row[j] * inverse, row[from..]);
            }
        }

        return log;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(Span<double> target, Vector<double> first, Vector<double> second)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(target);
        (wide[0], wide[1]) = (wide[0] - first, wide[1] - second);
    }
}
