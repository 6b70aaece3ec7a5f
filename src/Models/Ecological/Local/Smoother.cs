using System.Runtime.CompilerServices;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The distance weights of equation 10, or bisquare ones, at one bandwidth.</summary>
/// <param name="Bandwidths">For each unit, a distance.</param>
/// <param name="Weights">What each unit counts for, whatever its distance.</param>
internal sealed record Smoother(Points Places, Window Window, double[] Bandwidths, double[] Weights, IDevice Device)
{
    /// <summary>Units in a cell: two leaves of the spatial order.</summary>
    private const int Cell = 192;

    private readonly int[][] cells = [.. Geometry.SpatialOrder(Places).Chunk(Cell)];

    /// <summary>Null if some unit's bandwidth is zero, because all its nearest neighbours are at its place.</summary>
    public static Smoother? At(Units units, Smoothing smoothing, double bandwidth, Engine engine)
    {
        double[] bandwidths = smoothing.Adaptive
            ? Nearest.Reach(units.Places!, (int)bandwidth, engine)
            : Array.ConvertAll(units.X, _ => bandwidth);
        return bandwidths.Contains(0)
            ? null
            : new(units.Places!, smoothing.Window, bandwidths, units.Weights(smoothing.Weighted), engine.Device);
    }

    /// <summary>For each vector, its weighted sum about every unit.</summary>
    public double[][] Sums(params double[][] vectors) => PlainSums([.. vectors.Select(v => Wide.Product(v, Weights))]);

    /// <summary>The same with the distance weights squared.</summary>
    public double[][] SquaredSums(params double[][] vectors) => (Window == Window.Gaussian
        ? this with { Bandwidths = Array.ConvertAll(Bandwidths, width => width / Math.Sqrt(2)) }
        : this with { Window = Window.BisquareSquared }).Sums(vectors);

    /// <summary>
    /// With the distance weights alone. The device is given a cell of nearby units at a time, with only the units
    /// within their reach: beyond it a weight is far below the rounding of a unit's own, which is one.
    /// </summary>
    public double[][] PlainSums(double[][] vectors)
    {
        double reach = Window == Window.Gaussian ? new Correlation(Family.Gaussian).Reach() : 1;
        double[][] all = [.. vectors.Select(_ => new double[Places.Count])];
        foreach (int[] cell in cells)
        {
            (Points units, double[] bandwidths) = (Places.Select(cell), Array.ConvertAll(cell, u => Bandwidths[u]));
            (Box box, double farthest) = (Box.Around(units, 0, cell.Length), Math.Pow(reach * bandwidths.Max(), 2));
            int[] near = [.. Enumerable.Range(0, Places.Count).Where(unit => box.SquaredGap(Places, unit) <= farthest)];
            Matrix sums = Device.LocalSums(Places.Select(near), Gather(vectors, near), units, bandwidths, Window);
            for (int row = 0; row < all.Length; row++)
            {
                for (int k = 0; k < cell.Length; k++)
                {
                    all[row][cell[k]] = sums[k, row];
                }
            }
        }

        return all;
    }

    /// <summary>The units whose distance weight about one unit is not zero.</summary>
    public List<(int Unit, double Weight)> Around(int unit)
    {
        // Beyond this the square of a Gaussian weight would be subnormal.
        double farthest = Window == Window.Gaussian ? 345 : 1, scale = 1 / (Bandwidths[unit] * Bandwidths[unit]);
        (double[] x, double[] y, double[] z) = (Places.X, Places.Y, Places.Z);
        List<(int, double)> around = [];
        for (int other = 0; other < x.Length; other++)
        {
            double dx = x[other] - x[unit], dy = y[other] - y[unit], dz = z[other] - z[unit];
            if (scale * ((dx * dx) + (dy * dy) + (dz * dz)) is var squared && squared < farthest)
            {
                around.Add((other, Window == Window.Gaussian ? Math.Exp(-squared) : (1 - squared) * (1 - squared)));
            }
        }

        return around;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Gather(double[][] vectors, int[] units)
    {
        var rows = new Matrix(vectors.Length, units.Length);
        for (int row = 0; row < vectors.Length; row++)
        {
            Span<double> from = vectors[row], to = rows.Row(row);
            for (int k = 0; k < to.Length; k++)
            {
                to[k] = from[units[k]];
            }
        }

        return rows;
    }
}
