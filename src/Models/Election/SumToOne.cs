namespace Krige.Hpc.Models.Election;

/// <summary>
/// The rule that makes forecasts of single shares into a result. What they lack of one, or have over it, is shared out
/// in proportion to their variances; a share that this leaves below zero is held at zero, and the others share again.
/// That gives the nearest valid shares, with each distance measured in the forecast's own sd.
/// </summary>
internal static class SumToOne
{
    /// <summary>A share that is known exactly still moves, but only if no other can.</summary>
    private const double LeastVariance = 1e-30;

    /// <param name="values">Each option's share and then turnout, which is only held between 0 and 1.</param>
    /// <param name="variances">All equal if they are unknown (NaN).</param>
    public static void Apply(Span<double> values, ReadOnlySpan<double> variances)
    {
        values[^1] = Math.Clamp(values[^1], 0, 1);
        Span<double> shares = values[..^1], weights = stackalloc double[shares.Length];
        for (int k = 0; k < shares.Length; k++)
        {
            weights[k] = double.MaxNumber(variances[k], LeastVariance);
        }

        for (bool again = true; again;)
        {
            double lack = 1, total = 0;
            for (int k = 0; k < shares.Length; k++)
            {
                (lack, total) = (lack - shares[k], total + weights[k]);
            }

            again = false;
            for (int k = 0; k < shares.Length; k++)
            {
                shares[k] += lack * (weights[k] / total);
                if (shares[k] < 0)
                {
                    (shares[k], weights[k], again) = (0, 0, true);
                }
            }
        }

        foreach (ref double share in shares)
        {
            share = Math.Min(share, 1);
        }
    }
}
