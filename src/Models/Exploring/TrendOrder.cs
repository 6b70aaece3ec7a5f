using Krige.Hpc.Data;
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
        var where = new Places(places.X, places.Y, places.Z);
        Trend trend = Trend.Around(where, Math.Max(1, most), onSphere: places.Z.Any(z => z != 0));
        var terms = new Matrix(places.Count, trend.Names().Count());
        trend.Fill(terms.Values, where);
        terms = terms.Transposed();
        List<TrendOrder> orders = [new(0, model.Quality(), double.NaN, double.NaN, true, model.Residuals())];
        for (int order = 1; order <= most && 2 * (model.Freedom - order - 1) >= places.Count; order++)
        {
            int first = (order * (order + 1) / 2) - 1;
            int added = Enumerable.Range(first, order + 1).Count(term => model.Add([.. terms.Row(term)], Repeat));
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
}
