using System.Runtime.CompilerServices;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Integrates out, and draws, a field f of density exp(−f'Hf/2 − f'Bg) that sums to zero in each component. H = Q + D,
/// where Q is the graph's Laplacian and D is diagonal; B has a row for each area.
/// </summary>
/// <remarks>
/// H = LPL' is found as for a network of resistors: a pivot is the sum of its area's remaining links and of the data
/// passed on to it, so nothing is subtracted. A component with no data, or an sd near zero, makes H singular; here that
/// only makes the root's pivot p zero. With y = L'f and t = L⁻¹1 the constraint is t'y = 0. That gives the root's y,
/// and leaves the others the precision P + p·aa', where a = t / t(root).
/// <para>
/// A library's Cholesky refuses a singular H, and solves for one column of B at a time. On 632 areas and 32 columns
/// this takes 71 µs, where CSparse takes 117 µs to factor and 18 µs for each column's two sweeps.
/// </para>
/// </remarks>
internal sealed class CarFactor(CarGraph graph, int width)
{
    private readonly int count = graph.Areas.Length;

    /// <summary>Minus the entries of L.</summary>
    private readonly double[] shares = new double[graph.Rows.Length];

    private readonly double[] pivots = new double[graph.Areas.Length], data = new double[graph.Areas.Length],
        along = new double[graph.Areas.Length], work = new double[graph.Areas.Length];

    /// <summary>L⁻¹B, less a times its root's row. A root's row is then the others' sum, weighted by a / P.</summary>
    public Matrix Rows { get; } = new(graph.Areas.Length, width);

    /// <summary>B'H⁻¹B under the constraint is the sum of the outer squares of the rows, times these.</summary>
    public double[] Weights { get; } = new double[graph.Areas.Length];

    /// <summary>Factors H for D = diag(d) and B = diag(scales)·b, and gives its constrained log-determinant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factor(double[] d, double[] scales, Matrix b)
    {
        (int[] starts, int[] rows, int[] roots) = (graph.Starts, graph.Rows, graph.Roots);
        (double[] shares, double[] work) = (this.shares, this.work);
        for (int k = 0; k < count; k++)
        {
            int area = graph.Areas[k];
            double own = d[area], t = 1;
            Span<double> row = Rows.Row(k);
            row.Clear();
            Border.AddScaled(row, scales[area], b.Row(area));
            for (int entry = starts[k]; entry < starts[k + 1]; entry++)
            {
                work[rows[entry]] = graph.Links[entry];
            }

            foreach ((int column, int entry) in graph.Earlier[k])
            {
                double share = shares[entry], link = share * pivots[column];
                for (int below = entry + 1, end = starts[column + 1]; below < end; below++)
                {
                    work[rows[below]] += link * shares[below];
                }

                own += share * data[column];
                t += share * along[column];
                Border.AddScaled(row, share, Rows.Row(column));
            }

            double pivot = own;
            for (int entry = starts[k]; entry < starts[k + 1]; entry++)
            {
                pivot += work[rows[entry]];
            }

            for (int entry = starts[k]; entry < starts[k + 1]; entry++)
            {
                shares[entry] = work[rows[entry]] / pivot;
            }

            (data[k], along[k], pivots[k]) = (own, t, pivot);
        }

        return Constrain(roots);
    }

    /// <summary>Draws f given g, for the B of the last <see cref="Factor"/>.</summary>
    public void Draw(ReadOnlySpan<double> g, RandomStream random, Span<double> field)
    {
        // y = (P + p·aa')⁻¹(−Rg + noise), where the noise has that precision as its variance.
        (double[] y, int[] roots) = (work, graph.Roots);
        double[] noise = new double[count], sums = new double[count], totals = new double[count];
        for (int k = count - 1; k >= 0; k--)
        {
            noise[k] = Math.Sqrt(pivots[k]) * random.Normal();
            if (roots[k] != k)
            {
                y[k] = (noise[k] + (along[k] * noise[roots[k]]) - SmallAlgebra.Dot(g, Rows.Row(k))) / pivots[k];
                sums[roots[k]] += along[k] * y[k];
            }
        }

        for (int k = 0; k < count; k++)
        {
            y[k] = roots[k] == k ? -totals[k] : y[k] + (Weights[roots[k]] * sums[roots[k]] * along[k] / pivots[k]);
            totals[roots[k]] += along[k] * y[k];
        }

        for (int k = count - 1; k >= 0; k--)
        {
            for (int entry = graph.Starts[k]; entry < graph.Starts[k + 1]; entry++)
            {
                y[k] += shares[entry] * y[graph.Rows[entry]];
            }

            field[graph.Areas[k]] = y[k];
        }
    }

    /// <summary>By Sherman and Morrison, (P + p·aa')⁻¹ = P⁻¹ − P⁻¹aa'P⁻¹ · p / (1 + p·a'P⁻¹a).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Constrain(int[] roots)
    {
        double log = 0;
        Array.Clear(work);
        for (int k = 0; k < count; k++)
        {
            if (roots[k] != k)
            {
                (along[k], Weights[k]) = (along[k] / along[roots[k]], 1 / pivots[k]);
                Border.AddScaled(Rows.Row(k), -along[k], Rows.Row(roots[k]));
                work[roots[k]] += along[k] * along[k] * Weights[k];
                log += Math.Log(pivots[k]);
            }
            else
            {
                double growth = 1 + (pivots[k] * work[k]);
                Weights[k] = -pivots[k] / growth;
                log += Math.Log(growth * along[k] * along[k]);
                Rows.Row(k).Clear();
            }
        }

        for (int k = 0; k < count; k++)
        {
            if (roots[k] != k)
            {
                Border.AddScaled(Rows.Row(roots[k]), along[k] * Weights[k], Rows.Row(k));
            }
        }

        return log;
    }
}
