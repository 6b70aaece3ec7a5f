using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The mass of a standard bivariate normal in [h0, h1] × [k0, k1]: that at ρ = 0, plus the integral over ρ of the
/// densities at the corners (Plackett 1954). In t = artanh ρ that integrand is smooth for every ρ.
/// </summary>
internal sealed class Rectangle
{
    /// <summary>Eight nodes on each such length of t give an error under 1e-12.</summary>
    private const double Panel = 0.5;

    /// <summary>Under this mass that error would tell, so the mass is integrated in logarithms instead.</summary>
    private const double Small = 1e-4;

    private static readonly GaussLegendreRule Short = new(0, 1, 8), Long = new(0, 1, 48);

    private readonly double rho, root;
    private readonly double[] squares, products, weights;

    public Rectangle(double artanh)
    {
        (rho, root) = (Math.Tanh(artanh), 1 / Math.Cosh(artanh));
        int panels = 1 + (int)(Math.Abs(artanh) / Panel), nodes = panels * Short.Order;
        (squares, products, weights) = (new double[nodes], new double[nodes], new double[nodes]);
        for (int i = 0; i < nodes; i++)
        {
            double t = artanh * ((i / Short.Order) + Short.GetAbscissa(i % Short.Order)) / panels, cosh = Math.Cosh(t);
            (squares[i], products[i]) = (-cosh * cosh / 2, Math.Sinh(t) * cosh);
            weights[i] = Short.GetWeight(i % Short.Order) * artanh / (panels * 2 * Math.PI * cosh);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMass(double h0, double h1, double k0, double k1)
    {
        double mass = (TruncatedNormal.Mass(h0, h1) * TruncatedNormal.Mass(k0, k1))
            + Corner(h0, k0) + Corner(h1, k1) - Corner(h0, k1) - Corner(h1, k0);
        return mass > Small ? Math.Log(mass) : LogSmallMass(h0, h1, k0, k1);
    }

    /// <summary>The density along the edge at h, from k0 to k1, as a share of the mass.</summary>
    public double Edge(double h, double k0, double k1, double logMass) =>
        TruncatedNormal.LogDensity(h) - logMass < -40 ? 0 : Math.Exp(LogEdge(h, k0, k1) - logMass);

    /// <summary>A corner's part in the slope of the log mass along artanh ρ.</summary>
    public double Tilt(double h, double k, double logMass) =>
        TruncatedNormal.LogDensity(h) + TruncatedNormal.LogDensity((k - (rho * h)) / root)
            - logMass is > -40 and var log
            ? root * Math.Exp(log)
            : 0;

    private double LogEdge(double h, double k0, double k1) =>
        TruncatedNormal.LogDensity(h) + TruncatedNormal.LogMass((k0 - (rho * h)) / root, (k1 - (rho * h)) / root);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Corner(double h, double k)
    {
        if (Math.Abs(h) > TruncatedNormal.Far || Math.Abs(k) > TruncatedNormal.Far)
        {
            return 0;
        }

        ReadOnlySpan<Vector256<double>> a = Wide.Fours(squares), b = Wide.Fours(products), w = Wide.Fours(weights);
        Vector256<double> sum = default, floor = Vector256.Create(-700.0);
        for (int i = 0; i < w.Length; i++)
        {
            sum += w[i] * Vector256.Exp(Vector256.MaxNative(floor, (((h * h) + (k * k)) * a[i]) + (h * k * b[i])));
        }

        return Wide.Total(sum);
    }

    /// <summary>The log density of h is concave: integrate it from its top to where it has fallen by 36.</summary>
    private double LogSmallMass(double h0, double h1, double k0, double k1)
    {
        double peak = GoldenSection.Minimum(h => -LogEdge(h, k0, k1), h0, h1, 1e-7 * Math.Min(1, h1 - h0));
        double top = LogEdge(peak, k0, k1), sum = 0;
        foreach (double end in (ReadOnlySpan<double>)[h0, h1])
        {
            double reach = end - peak;
            while (Math.Abs(reach) > 1e-12 && LogEdge(peak + (reach / 2), k0, k1) < top - 36)
            {
                reach /= 2;
            }

            for (int i = 0; i < Long.Order; i++)
            {
                double height = LogEdge(peak + (reach * Long.GetAbscissa(i)), k0, k1);
                sum += Math.Abs(reach) * Long.GetWeight(i) * Math.Exp(height - top);
            }
        }

        return top + Math.Log(sum);
    }
}
