using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Loops over long rows, four values at a time on every processor, so that sums have one order.</summary>
internal static class Wide
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> left = Fours(a), right = Fours(b);
        Vector256<double> even = default, odd = default;
        int i = 0;
        for (; i + 1 < left.Length; i += 2)
        {
            even += left[i] * right[i];
            odd += left[i + 1] * right[i + 1];
        }

        double sum = Total(even + odd);
        for (i *= 4; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Product(double[] a, double[] b)
    {
        double[] product = new double[a.Length];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = a[i] * b[i];
        }

        return product;
    }

    /// <summary>
    /// Turns [A B], the first rows of a symmetric matrix, into [U U'⁻¹B] where U'U = A, and gives log |A|. Only the
    /// entries on and above the diagonal count. NaN if A has no factor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double FactorRows(Matrix rows)
    {
        double logDeterminant = 0;
        for (int i = 0; i < rows.Rows; i++)
        {
            Span<double> row = rows.Row(i)[i..];
            Span<Vector256<double>> wide = MemoryMarshal.Cast<double, Vector256<double>>(row);
            int k = 0;
            for (; k + 3 < i; k += 4)
            {
                ReadOnlySpan<double> a = rows.Row(k)[i..], b = rows.Row(k + 1)[i..], c = rows.Row(k + 2)[i..],
                    d = rows.Row(k + 3)[i..];
                ReadOnlySpan<Vector256<double>> wa = Fours(a)[..wide.Length], wb = Fours(b)[..wide.Length],
                    wc = Fours(c)[..wide.Length], wd = Fours(d)[..wide.Length];
                (double p, double q, double r, double s) = (a[0], b[0], c[0], d[0]);
                for (int j = 0; j < wide.Length; j++)
                {
                    wide[j] -= (p * wa[j]) + (q * wb[j]) + ((r * wc[j]) + (s * wd[j]));
                }

                for (int j = 4 * wide.Length; j < row.Length; j++)
                {
                    row[j] -= (p * a[j]) + (q * b[j]) + ((r * c[j]) + (s * d[j]));
                }
            }

            for (; k < i; k++)
            {
                SmallAlgebra.AddScaled(row, -rows[k, i], rows.Row(k)[i..]);
            }

            if (!(row[0] > 0))
            {
                return double.NaN;
            }

            logDeterminant += Math.Log(row[0]);
            SmallAlgebra.Scale(row, 1 / Math.Sqrt(row[0]));
        }

        return logDeterminant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector256<double>> Fours(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Vector256<double> four) => four[0] + four[1] + (four[2] + four[3]);
}
