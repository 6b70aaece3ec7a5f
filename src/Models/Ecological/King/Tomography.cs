using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The normal distribution of a unit's two rates, before it is cut to the unit square.</summary>
internal readonly record struct Bivariate(double MeanB, double MeanW, double SdB, double SdW, double Rho);

/// <summary>
/// That distribution given the unit's T: a truncated normal on its tomography line. The line is followed by the rate
/// of the smaller group, so that a unit with only one group needs no case of its own.
/// </summary>
internal readonly struct Tomography
{
    /// <summary>A shorter line is a corner of the square, as it is where T is 0 or 1.</summary>
    private const double Shortest = 1e-8;

    private readonly bool followsW;
    private readonly double share, outcome, lower, upper, centre, sd, residual, variance;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tomography(double x, double t, in Bivariate rates)
    {
        (followsW, outcome) = (x > 0.5, t);
        share = followsW ? 1 - x : x;
        (double mean, double own, double other) =
            followsW ? (rates.MeanW, rates.SdW, rates.SdB) : (rates.MeanB, rates.SdB, rates.SdW);
        double rest = other * (1 - share), along = (own * share) + (rates.Rho * rest),
            across = rest * rest * (1 - (rates.Rho * rates.Rho));
        (residual, variance) = (t - (x * rates.MeanB) - ((1 - x) * rates.MeanW), (along * along) + across);
        (centre, sd) = (mean + (own * along * residual / variance), own * Math.Sqrt(across / variance));
        (lower, upper) = Bounds.Of(share, t);
    }

    private bool IsCorner => upper - lower < Shortest;

    private double Low => (lower - centre) / sd;

    private double High => (upper - centre) / sd;

    /// <summary>The log density of T before the cut to the square.</summary>
    public double LogMarginal => (-(Math.Log(variance) + (residual * residual / variance)) / 2) - Constants.LogSqrt2Pi;

    /// <summary>
    /// The log of the chance that the rates are within the square, given T. For a corner it is the density there: the
    /// limit of that chance over the line's length.
    /// </summary>
    public double LogInside() =>
        IsCorner ? TruncatedNormal.LogDensity(Low) - Math.Log(sd) : TruncatedNormal.LogMass(Low, High);

    /// <summary>The mean of the rates, and the one direction in which they vary, as long as one sd.</summary>
    public (double B, double W, double AlongB, double AlongW) Moments(double logInside)
    {
        (double mean, double spread) = IsCorner ? (Low, 0) : TruncatedNormal.Moments(Low, High, logInside);
        (double b, double w) = Point(mean);
        double own = sd * Math.Sqrt(Math.Max(0, spread)), other = -own * share / (1 - share);
        return followsW ? (b, w, other, own) : (b, w, own, other);
    }

    public (double B, double W) Draw(RandomStream random) =>
        Point(IsCorner ? Low : TruncatedNormal.Draw(Low, High, random));

    /// <summary>The clamps take off only rounding error.</summary>
    private (double B, double W) Point(double z)
    {
        double own = Math.Clamp(centre + (sd * z), lower, upper),
            other = Math.Clamp((outcome - (share * own)) / (1 - share), 0, 1);
        return followsW ? (other, own) : (own, other);
    }
}
