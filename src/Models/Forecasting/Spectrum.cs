using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// Draws from the prior of the field, as random Fourier features that are fresh for each draw, so that the covariance
/// is exact on average. What the data leave unknown lies in the spectrum's tail, which plain sampling would meet in one
/// draw of hundreds and then overweight. So the frequencies are stratified, reach far into both tails, and carry
/// importance weights.
/// </summary>
internal static class Spectrum
{
    /// <summary>
    /// Frequency times range is capped, to keep angles exact. It changes distances under 1e-9 of the range only.
    /// </summary>
    private const double Highest = 1e9;

    /// <summary>The waves of several draws, each with its own range and partial sill.</summary>
    public static Waves Fields(
        Correlation correlation, int waves, long seed,
        IReadOnlyList<(int Draw, double Range, double PartialSill)> draws)
    {
        var fields = new Waves(waves, draws.Count);
        Func<double, RandomStream, (double Radius, double Weight)> radial = Radial(correlation.Simplest());
        foreach ((int field, (int draw, double range, double partialSill)) in draws.Index())
        {
            var random = new RandomStream(seed, Purpose.Waves, draw);
            for (int wave = 0; wave < waves; wave++)
            {
                (double radius, double weight) = radial((wave + random.NextDouble()) / waves, random);
                double length = Math.Min(radius, Highest) / (Math.PI * range), z = (2 * random.NextDouble()) - 1;
                (double y, double x) = double.SinCosPi(2 * random.NextDouble());
                fields.X[wave, field] = length * Math.Sqrt(1 - (z * z)) * x;
                fields.Y[wave, field] = length * Math.Sqrt(1 - (z * z)) * y;
                fields.Z[wave, field] = length * z;
                fields.Phase[wave, field] = 2 * random.NextDouble();
                fields.Amplitude[wave, field] = Math.Sqrt(2 * partialSill * weight / waves);
            }
        }

        return fields;
    }

    /// <summary>
    /// From a uniform variate to the length of a frequency in three dimensions, times the range, and its weight.
    /// </summary>
    private static Func<double, RandomStream, (double, double)> Radial(Correlation correlation) =>
        correlation.Family switch
        {
            Family.Wave => (_, _) => (1, 1),
            Family.Exponential => Matern(0.5),
            Family.Matern => Matern(correlation.Shape),
            Family.Gaussian => Weighted(
                2.4, 0.3, r => (2 * Math.Log(r)) - (r * r / 4) - Math.Log(2 * Math.Sqrt(Math.PI))),
            Family.Spherical => Weighted(7, 2.3, r => Math.Log(3 / Math.PI * Math.Pow(SphericalBessel(r / 2), 2))),
            _ => Stable(correlation.Shape / 2),
        };

    private static Func<double, RandomStream, (double, double)> Matern(double nu)
    {
        double constant = Math.Log(2) - SpecialFunctions.BetaLn(1.5, nu);
        return Weighted(
            Math.Sqrt(1.5 / nu) * (1 + (0.2 / Math.Max(nu, 0.2))), 0.3 + (1 / Math.Max(nu, 0.1)),
            r => constant + (2 * Math.Log(r)) - ((2 * nu) + 3) * Math.Log(double.Hypot(1, r)));
    }

    /// <summary>Importance sampling of a known density through r = middle · (2v)^0.6 / (2 − 2v)^tail.</summary>
    private static Func<double, RandomStream, (double, double)> Weighted(
        double middle, double tail, Func<double, double> logDensity) =>
        (v, _) =>
        {
            const double Head = 0.6;
            v = Math.Min(v, 1 - 1e-12);
            double r = middle * Math.Exp((Head * Math.Log(2 * v)) - (tail * Math.Log(2 - (2 * v))));
            return (r, Math.Exp(logDensity(r)) * r * ((Head / v) + (tail / (1 - v))));
        };

    /// <summary>
    /// A normal vector times the root of twice a positive stable variate, by Kanter's formula. The variate is large
    /// when its angle is near π, so that end is sampled most.
    /// </summary>
    private static Func<double, RandomStream, (double, double)> Stable(double index) => (v, random) =>
    {
        double gap = Math.Max(v * v * v, 1e-300), angle = 1 - gap;
        double logStable = Math.Log(double.SinPi(index * angle)) - (Math.Log(double.SinPi(gap)) / index)
            + ((1 - index) / index * Math.Log(double.SinPi((1 - index) * angle) / -Math.Log(random.NextDouble())));
        double chiSquared = Math.Pow(random.Normal(), 2) - (2 * Math.Log(random.NextDouble()));
        return (double.MinNumber(Highest, Math.Sqrt(2 * chiSquared) * Math.Exp(logStable / 2)), 3 * v * v);
    };

    /// <summary>j₁(x), by its series where the closed form cancels.</summary>
    private static double SphericalBessel(double x) =>
        x < 0.01 ? x / 3 * (1 - (x * x / 10)) : ((Math.Sin(x) / x) - Math.Cos(x)) / x;
}
