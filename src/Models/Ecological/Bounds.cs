using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Duncan and Davis's bounds: the ends of each unit's tomography line within the unit square.</summary>
internal static class Bounds
{
    /// <summary>An estimate this near to a bound is on it, but for rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The rates that a group with this share of a unit could have. An absent group could have any.</summary>
    public static (double Lower, double Upper) Of(double share, double outcome)
    {
        if (share == 0)
        {
            return (0, 1);
        }

        double upper = Math.Min(1, outcome / share);
        return (outcome == 1 ? 1 : Math.Clamp((outcome - (1 - share)) / share, 0, upper), upper);
    }

    /// <summary>The bounds as intervals, with their midpoints as estimates.</summary>
    public static MethodResult Result(Units units)
    {
        static Estimate Between((double Lower, double Upper) ends) =>
            Estimate.Missing with { Mean = (ends.Lower + ends.Upper) / 2, Lower = ends.Lower, Upper = ends.Upper };
        Estimate[][] local =
            MethodResult.ByUnit(units, (group, unit) => Between(Of(units.Share(group, unit), units.T[unit])));
        return new(
            Methods.Bounds,
            [.. local.Select(
                (of, g) => Between((units.Overall(g, u => of[u].Lower), units.Overall(g, u => of[u].Upper))))],
            local);
    }

    public static bool Excludes(this Estimate interval, double value) =>
        value < interval.Lower - Rounding || value > interval.Upper + Rounding;

    /// <summary>The point of a unit's tomography line, within the unit square, that is nearest to (b, w).</summary>
    public static (double B, double W) Nearest(double x, double t, double b, double w)
    {
        // Along the line, both rates reach their bounds at once.
        double step = (t - (x * b) - ((1 - x) * w)) / ((x * x) + ((1 - x) * (1 - x)));
        (double lowB, double highB) = Of(x, t);
        (double lowW, double highW) = Of(1 - x, t);
        return (Math.Clamp(b + (step * x), lowB, highB), Math.Clamp(w + (step * (1 - x)), lowW, highW));
    }
}
