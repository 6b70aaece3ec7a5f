namespace Krige.Hpc.Models.Ecological;

/// <summary>The geographically weighted Goodman regression of equation 11.</summary>
/// <param name="Coefficients">By group and unit. NaN where X does not vary within reach.</param>
/// <param name="Parameters">The effective number: 2 tr S − tr S'S, for the hat matrix S.</param>
internal sealed record Gwr(double[][] Coefficients, double[][] Errors, double Sigma, double Parameters)
{
    /// <summary>
    /// Where the sum of squares of X is under this share of the weight, as it is about a remote unit, the device's sums
    /// have cancelled to under eleven digits. That unit is summed again, about its own means.
    /// </summary>
    private const double Cancelled = 1e-5;

    public static Gwr Fit(Units units, Smoother smoother, Engine engine)
    {
        double[][] moments = Moments(units), sums = smoother.Sums(moments),
            squared = smoother.SquaredSums(moments[0], moments[1], moments[3]);
        var local = engine.Select(units.Count, u =>
        {
            var line = LocalLine.OfSums(sums[0][u], sums[1][u], sums[2][u], sums[3][u], sums[4][u]);
            List<(int Unit, double Weight)>? around = line.Sxx > Cancelled * line.Weight ? null : smoother.Around(u);
            line = around is null ? line : LocalLine.Of(units, smoother.Weights, around);

            // Over σ². A unit's influence is a + b·X, so the sum of its squares needs three sums.
            double Variance(double at)
            {
                double a = line.Influence(at, 0), b = (at - line.MeanX) / line.Sxx;
                return around?.Sum(near => smoother.Weights[near.Unit]
                        * Math.Pow(near.Weight * line.Influence(at, units.X[near.Unit]), 2))
                    ?? ((a * a * squared[0][u]) + (2 * a * b * squared[1][u]) + (b * b * squared[2][u]));
            }

            double x = units.X[u], weight = smoother.Weights[u];
            return (Line: line, Variances: (double[])[Variance(1), Variance(0)],
                Loss: weight * Math.Pow(units.T[u] - line.At(x), 2),
                Used: weight * ((2 * line.Influence(x, x)) - Variance(x)));
        });
        var defined = local.Where(each => !double.IsNaN(each.Loss)).ToList();
        double used = defined.Sum(each => each.Used),
            sigma = Math.Sqrt(defined.Sum(each => each.Loss) / (defined.Count - used));
        double[][] ByGroup(Func<int, int, double> value) =>
            [.. Enumerable.Range(0, 2).Select(group => local.Select((_, unit) => value(group, unit)).ToArray())];
        return new(
            ByGroup((group, unit) => local[unit].Line.At(1 - group)),
            ByGroup((group, unit) => sigma * Math.Sqrt(local[unit].Variances[group])), sigma, used);
    }

    /// <summary>
    /// The weighted sum of the squared errors of each unit's T from a regression without it. It is infinite if some
    /// unit has no such regression.
    /// </summary>
    public static double CrossValidate(Units units, Smoother smoother, Engine engine)
    {
        double[][] moments = Moments(units), sums = smoother.Sums(moments);
        double score = engine.Select(units.Count, u =>
        {
            double Others(int k) => sums[k][u] - (smoother.Weights[u] * moments[k][u]);
            var line = LocalLine.OfSums(Others(0), Others(1), Others(2), Others(3), Others(4));
            if (!(Math.Min(line.Sxx, line.Weight) > Cancelled * sums[0][u]))
            {
                line = LocalLine.Of(units, smoother.Weights, smoother.Around(u).FindAll(near => near.Unit != u));
            }

            return smoother.Weights[u] * Math.Pow(units.T[u] - line.At(units.X[u]), 2);
        }).Sum();
        return double.IsNaN(score) ? double.PositiveInfinity : score;
    }

    /// <summary>1, X, T, X² and XT.</summary>
    public static double[][] Moments(Units units) =>
        [units.Weights(bySize: false), units.X, units.T, Wide.Product(units.X, units.X),
            Wide.Product(units.X, units.T)];
}
