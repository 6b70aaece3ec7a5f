using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Exploring;

/// <summary>The least-squares model with a polynomial in the coordinates added, against the order below it.</summary>
/// <param name="IsWhole">False if one of its terms repeats what the model already had, and was left out.</param>
internal sealed record TrendOrder(int Order, OlsQuality Quality, double F, double P, bool IsWhole, double[] Residuals)
{
    /// <summary>
    /// The BIC with an exponential covariance. Least squares takes any slow swell of the field for a trend; this does
    /// not.
    /// </summary>
    public double SpatialBic { get; init; } = double.NaN;

    /// <summary>R's lm takes a column with less than this share of its length left for a repeat.</summary>
    private const double Repeat = 1e-7;

    /// <summary>
    /// Grows the model through the orders from zero, while it has two respondents to a coefficient and some
    /// variance is left.
    /// </summary>
    public static List<TrendOrder> Compare(LeastSquares model, Points places, int most)
    {
        (double[] east, double[] north) = Axes(places);
        List<TrendOrder> orders = [new(0, model.Quality(), double.NaN, double.NaN, true, model.Residuals())];
        for (int order = 1; order <= most && 2 * (model.Freedom - order - 1) >= places.Count; order++)
        {
            int added = Enumerable.Range(0, order + 1).Count(power => model.Add(
                [.. east.Zip(north, (x, y) => Math.Pow(x, order - power) * Math.Pow(y, power))], Repeat));
            if (model.IsExact)
            {
                break;
            }

            OlsQuality quality = model.Quality();
            double f = added == 0
                ? double.NaN
                : Math.Max(0, orders[^1].Quality.Squares - quality.Squares) / added / (quality.Sigma * quality.Sigma);
            orders.Add(new(
                order, quality, f, added == 0 ? double.NaN : LeastSquares.TailOfF(f, added, model.Freedom),
                orders[^1].IsWhole && added == order + 1, model.Residuals()));
        }

        return orders;
    }

    /// <summary>
    /// The two coordinates, centred and scaled. On a sphere they are the latitude, and the longitude from the middle of
    /// the places, which may straddle the 180th meridian.
    /// </summary>
    private static (double[] East, double[] North) Axes(Points places)
    {
        double middle = Math.Atan2(places.Y.Average(), places.X.Average());
        return places.Z.All(z => z == 0)
            ? (Standard(places.X), Standard(places.Y))
            : (Standard([.. places.Y.Zip(places.X, (y, x) => Math.IEEERemainder(Math.Atan2(y, x) - middle, Math.Tau))]),
                Standard([.. places.Z.Select((z, i) => Math.Atan2(z, double.Hypot(places.X[i], places.Y[i])))]));
    }

    /// <summary>Zeros, if the values differ only by rounding.</summary>
    private static double[] Standard(double[] values)
    {
        double mean = Samples.Mean(values), sd = Math.Sqrt(Samples.Variance(values));
        return Array.ConvertAll(values, value => sd > 1e-14 * (1 + Math.Abs(mean)) ? (value - mean) / sd : 0);
    }
}
