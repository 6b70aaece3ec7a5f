using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The distance weights of equation 10, or bisquare ones, at one bandwidth.</summary>
/// <param name="Bandwidths">For each unit, a distance.</param>
/// <param name="Weights">What each unit counts for, whatever its distance.</param>
internal sealed record Smoother(Points Places, Window Window, double[] Bandwidths, double[] Weights, IDevice Device)
{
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

    /// <summary>With the distance weights alone.</summary>
    public double[][] PlainSums(double[][] vectors)
    {
        var rows = new Matrix(vectors.Length, Places.Count);
        for (int row = 0; row < rows.Rows; row++)
        {
            vectors[row].CopyTo(rows.Row(row));
        }

        Matrix sums = Device.LocalSums(Places, rows, Places, Bandwidths, Window).Transposed();
        return [.. vectors.Select((_, row) => sums.Row(row).ToArray())];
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
}
