using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>A point of a log density, with the principal axes of its curvature and the sd along each.</summary>
internal sealed record Peak(double[] At, double Height, Matrix Axes, double[] Sds)
{
    /// <summary>Every variable here has a natural scale of about one, so an axis that is flat gets this sd.</summary>
    private const double Widest = 4;

    /// <summary>Laplace's estimate, less a constant.</summary>
    public double LogMass => Height + Sds.Sum(Math.Log);

    /// <param name="curvature">Minus the second derivatives.</param>
    public static Peak Of(double[] at, double height, Matrix curvature)
    {
        (double[] sizes, Matrix axes) = SmallAlgebra.Eigen(curvature);
        return new(at, height, axes, [.. sizes.Select(size => Math.Min(Widest, 1 / Math.Sqrt(Math.Abs(size))))]);
    }

    /// <summary>
    /// A peak with a share of this one's mass, three times as wide in one variable, and one sd up it.
    /// </summary>
    public Peak Stretched(int variable, double share)
    {
        // The shift is what the other variables do, on average, as that one rises by an sd.
        double[] shift = Axes.Combine([.. Sds.Select((sd, axis) => sd * sd * Axes[axis, variable])]);
        SmallAlgebra.Scale(shift, 1 / Math.Sqrt(shift[variable]));
        var covariance = new Matrix(At.Length, At.Length);
        for (int j = 0; j < At.Length; j++)
        {
            Axes.Combine([.. Sds.Select((sd, axis) => sd * sd * Axes[axis, j])]).CopyTo(covariance.Row(j));
        }

        covariance[variable, variable] *= 9;
        (double[] variances, Matrix axes) = SmallAlgebra.Eigen(covariance);
        var wide = new Peak([.. At.Zip(shift, (at, by) => at + by)], 0, axes, [.. variances.Select(Math.Sqrt)]);
        return wide with { Height = LogMass + Math.Log(share) - wide.LogMass };
    }

    /// <summary>In sds.</summary>
    public double SquaredDistance(double[] point) =>
        Axes.Times([.. point.Zip(At, (a, b) => a - b)]).Zip(Sds, (along, sd) => along * along / (sd * sd)).Sum();
}

/// <summary>
/// Metropolis-Hastings proposals from the peaks of a posterior: a jump to a fresh draw from Student's t about one of
/// them, or a random walk.
/// </summary>
internal sealed class Peaks
{
    /// <summary>The jumps are wider than the peaks and have heavy tails, since these posteriors are skewed.</summary>
    private const double Freedom = 6, Widening = 1.05;

    /// <summary>The share of jumps that is split equally, in case Laplace's estimate slights a peak.</summary>
    private const double Equally = 0.1;

    private readonly Peak[] peaks;
    private readonly double[] shares, cumulative;

    /// <param name="peaks">The one with the most mass is first.</param>
    public Peaks(Peak[] peaks)
    {
        double[] masses = Masses(peaks);
        (this.peaks, shares) = (peaks, [.. masses.Select(mass => ((1 - Equally) * mass) + (Equally / peaks.Length))]);
        cumulative = Samples.Cumulative(shares);
    }

    /// <summary>Each peak's share of the posterior.</summary>
    public static double[] Masses(IEnumerable<Peak> peaks)
    {
        double[] masses = [.. peaks.Select(peak => peak.LogMass)];
        Samples.Normalise(masses);
        return masses;
    }

    /// <summary>A chain's first point: spread like the posterior, and never far out in a tail of the jumps.</summary>
    public double[] Start(RandomStream random)
    {
        Peak peak = peaks[random.Pick(cumulative)];
        return Moved(peak.At, peak, Widening, random);
    }

    /// <returns>The point, and the logarithm of Hastings's ratio.</returns>
    public (double[] To, double LogRatio) Propose(double[] from, bool jumps, RandomStream random)
    {
        if (!jumps)
        {
            return (Moved(from, peaks[0], (0.8 + (2 * random.NextDouble())) / Math.Sqrt(from.Length), random), 0);
        }

        Peak peak = peaks[random.Pick(cumulative)];
        double[] to = Moved(peak.At, peak, Widening * Math.Sqrt(Freedom / 2 / random.Gamma(Freedom / 2)), random);
        return (to, LogDensity(from) - LogDensity(to));
    }

    private static double[] Moved(double[] from, Peak peak, double scale, RandomStream random)
    {
        double[] to = peak.Axes.Combine(Array.ConvertAll(peak.Sds, sd => scale * sd * random.Normal()));
        SmallAlgebra.AddScaled(to, 1, from);
        return to;
    }

    private double LogDensity(double[] point) => Samples.Normalise(
    [
        .. peaks.Zip(shares, (peak, share) => Math.Log(share) - peak.Sds.Sum(Math.Log)
            - ((Freedom + point.Length) / 2
                * Math.Log(1 + (peak.SquaredDistance(point) / (Freedom * Widening * Widening))))),
    ]);
}
