using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Square roots of covariance matrices that may be singular, as those of one building's stations are.
/// </summary>
internal static class Roots
{
    /// <summary>A variance that has fallen to this share of the largest is rounding error.</summary>
    private const double Spent = 1e-12;

    /// <summary>An R with R'R = A, which has at most as many rows.</summary>
    public static Matrix Of(Matrix a) => SmallAlgebra.Cholesky(a) ?? Loadings(a, [.. Enumerable.Range(0, a.Rows)]);

    /// <summary>
    /// How every variable loads on independent standard normals, one to a row, that explain the chosen ones in full.
    /// </summary>
    public static Matrix Loadings(Matrix covariance, int[] chosen)
    {
        double[] left = [.. chosen.Select(i => covariance[i, i])];
        double floor = Spent * left.DefaultIfEmpty().Max();
        var rows = new List<double[]>();
        while (rows.Count < chosen.Length && left.Max() is var largest && largest > floor)
        {
            int pivot = chosen[Array.IndexOf(left, largest)];
            double[] row = covariance.Row(pivot).ToArray();
            rows.ForEach(earlier => SmallAlgebra.AddScaled(row, -earlier[pivot], earlier));
            SmallAlgebra.Scale(row, 1 / Math.Sqrt(largest));
            rows.Add(row);
            left = [.. left.Zip(chosen, (variance, i) => i == pivot ? 0 : variance - (row[i] * row[i]))];
        }

        return Stack(covariance.Columns, rows);
    }

    public static Matrix Stack(int columns, IReadOnlyList<double[]> rows)
    {
        var stacked = new Matrix(rows.Count, columns);
        for (int i = 0; i < rows.Count; i++)
        {
            rows[i].CopyTo(stacked.Row(i));
        }

        return stacked;
    }

    /// <summary>A += factor · x x'.</summary>
    public static void AddOuter(this Matrix a, double factor, ReadOnlySpan<double> x)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            SmallAlgebra.AddScaled(a.Row(i), factor * x[i], x);
        }
    }
}
