using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Exploring;

/// <summary>A parametric semivariogram.</summary>
internal sealed record Curve(Correlation Correlation, double Nugget, double PartialSill, double Range)
{
    /// <summary>At no distance this is the nugget: that of two respondents who share a place.</summary>
    public double At(double distance) => Nugget + (PartialSill * (1 - Correlation.At(distance / Range)));

    /// <summary>Distances at which to draw a curve. They are closest near zero, where a short range bends it.</summary>
    public static double[] Distances(double largest) =>
        [.. Enumerable.Range(0, 201).Select(i => largest * (i * i / 40_000.0))];

    public Trace Along(string term, IEnumerable<double> distances) =>
        new(term, [.. distances.Select(distance => new TracePoint(distance, At(distance), double.NaN, double.NaN))]);
}

internal readonly record struct TracePoint(double Distance, double Semivariance, double Lower, double Upper);

/// <summary>A parametric semivariogram at some distances, with a band if it is a posterior's.</summary>
internal sealed record Trace(string Term, IReadOnlyList<TracePoint> Points)
{
    /// <summary>The mean of many curves, and an equal-tailed interval at each distance.</summary>
    public static Trace Of(string term, Curve[] draws, double[] distances, double interval, Engine engine) => new(
        term, engine.Select(distances.Length, i =>
        {
            Estimate at = Estimate.OfDraws(Array.ConvertAll(draws, draw => draw.At(distances[i])), interval);
            return new TracePoint(distances[i], at.Mean, at.Lower, at.Upper);
        }));
}
