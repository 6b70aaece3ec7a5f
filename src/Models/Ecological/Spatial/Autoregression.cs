using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// Goodman's regression with a spatial lag (equation 6) or a spatial error (equation 7), by maximum likelihood.
/// Standard errors are from the observed information, so they allow for ρ.
/// </summary>
internal sealed record Autoregression(string Model, Parameter[] Parameters, SpatialTest Test, bool IsAtLimit)
{
    /// <summary>The search for ρ ends this far from ±1, where the determinant can vanish.</summary>
    private const double Limit = 0.999;

    private const double Difference = 1e-4;

    public static Autoregression Fit(Units units, Contiguity w, bool inError, double interval)
    {
        double[][] columns = Goodman.Columns(units), lags = [.. columns.Select(w.Lag)];
        double[] lagged = w.Lag(units.T);
        int n = units.Count;
        LeastSquares At(double rho)
        {
            double[] Filtered(double[] values, double[] lag)
            {
                double[] filtered = [.. values];
                SmallAlgebra.AddScaled(filtered, -rho, lag);
                return filtered;
            }

            return new(inError ? [.. columns.Zip(lags, Filtered)] : columns, Filtered(units.T, lagged));
        }

        double Profile(double rho) =>
            w.LogDeterminant(rho) - (n / 2.0 * (1 + Math.Log(2 * Math.PI * At(rho).SumOfSquares() / n)));

        // One step of Newton's method squares the error of the search.
        double near = GoldenSection.Minimum(rho => -Profile(rho), -Limit, Limit, Difference);
        double above = Profile(near + Difference), below = Profile(near - Difference);
        double variance = Difference * Difference / ((2 * Profile(near)) - above - below);
        bool isAtLimit = Math.Abs(near) > Limit - Difference;
        double best = isAtLimit ? near : near + (variance * (above - below) / (2 * Difference)), top = Profile(best);

        LeastSquares fit = At(best), up = At(best + Difference), down = At(best - Difference);
        double squared = fit.SumOfSquares() / n;
        Parameter Coefficient(string name, int j, Func<double, double> scale)
        {
            double slope = ((up.Coefficients[j] * scale(best + Difference))
                - (down.Coefficients[j] * scale(best - Difference))) / (2 * Difference);
            double sd =
                Math.Sqrt((squared * fit.Unscaled[j, j] * Math.Pow(scale(best), 2)) + (slope * slope * variance));
            return new(name, Parameter.Symmetric(fit.Coefficients[j] * scale(best), sd, interval));
        }

        // Under a lag, a change in every unit's X comes back through the neighbours.
        string model = inError ? "spatial-error" : "spatial-lag";
        Parameter[] totals = inError
            ? []
            : [.. Units.Groups.Select((group, j) => Coefficient($"total_{group}", j, rho => 1 / (1 - rho)))];
        return new(
            model,
            [
                .. Units.Groups.Select((group, j) => Coefficient($"beta_{group}", j, _ => 1)), .. totals,
                new("rho", Parameter.Symmetric(best, Math.Sqrt(variance), interval)),
                Parameter.Plain("sigma", Math.Sqrt(squared)), Parameter.Plain("log_likelihood", top),
            ],
            SpatialTest.LikelihoodRatio("likelihood-ratio", model, top - Profile(0)), isAtLimit);
    }
}
