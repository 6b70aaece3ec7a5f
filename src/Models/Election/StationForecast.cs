using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Election;

/// <summary>One method's forecast of one variable at the pending stations, before the sum-to-one rule.</summary>
/// <param name="Variance">Of each prediction's error, if the model's parameters are right.</param>
internal sealed record StationForecast(double[] Mean, double[] Variance)
{
    /// <summary>What the slope's own error adds to each variance.</summary>
    public double[] FromSlope { get; init; } = new double[Mean.Length];

    /// <summary>
    /// The degrees of freedom behind the variances; infinite if they were given, and zero if unknown.
    /// </summary>
    public double Freedom { get; init; } = double.PositiveInfinity;

    /// <summary>The half-width of each station's interval.</summary>
    public double[] Margins(double interval)
    {
        double tail = (1 + interval) / 2;
        double quantile = Freedom < 1 ? double.NaN
            : double.IsInfinity(Freedom) ? Normal.InvCDF(0, 1, tail) : StudentT.InvCDF(0, 1, Freedom, tail);
        return [.. Variance.Zip(FromSlope, (own, slope) => quantile * Math.Sqrt(own + slope))];
    }
}
