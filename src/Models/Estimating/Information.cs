using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Estimating;

/// <summary>
/// Standard errors from the observed information of all the parameters. That of the covariance parameters is the
/// curvature of the objective, by central differences in their logarithms; the rest follow by the delta method.
/// </summary>
/// <param name="Errors">In the order of <see cref="Draw.Variables"/>. NaN where there is no curvature to go by.</param>
/// <param name="Shortfall">What one more of Newton's steps would gain.</param>
internal sealed record Information(double[] Errors, double Shortfall)
{
    /// <summary>
    /// The hill climber stops this close to a bound, so a variable that has no room for it is at one.
    /// </summary>
    private const double Difference = 0.01;

    /// <summary>A logarithm with a larger sd is heading for zero or infinity, where no normal describes it.</summary>
    private const double Vaguest = 5;

    /// <param name="top">The logarithms of the range, the ratio and the partial sill.</param>
    /// <param name="coefficientsMove">Whether the coefficients' errors allow for those of the covariance.</param>
    public static Information At(Objective objective, double[] top, bool coefficientsMove)
    {
        (double low, double high) = objective.LogSillBounds(top[1]);
        double[] lower = [.. objective.Lower, low], upper = [.. objective.Upper, high];
        int[] free = [.. Enumerable.Range(0, 3).Where(i => lower[i] < upper[i])];
        List<int> inside = [.. free.Where(i => top[i] - Difference > lower[i] && top[i] + Difference < upper[i])];
        double[] Moved(int i, int di, int j = 0, int dj = 0)
        {
            double[] point = [.. top];
            point[i] += di * Difference;
            point[j] += dj * Difference;
            point[2] = free.Contains(2) ? point[2] : objective.LogSillBounds(point[1]).Lower;
            return point;
        }

        int[] signs = [-1, 1];
        objective.Prepare(
            from i in inside
            from j in inside
            from di in signs
            from dj in signs
            select Moved(i, di, j, i == j ? 0 : dj));
        double Value(double[] point) =>
            objective.DensityAt(point) is { } density ? objective.Value(density, point[2]) : double.NaN;
        double Curvature(int i, int j) => (i == j
            ? (2 * Value(top)) - Value(Moved(i, 1)) - Value(Moved(i, -1))
            : signs.Sum(di => signs.Sum(dj => -di * dj * Value(Moved(i, di, j, dj)))) / 4) / (Difference * Difference);

        // With C = U'U, the variance of g't is the square of U⁻ᵀg.
        Matrix inverse = new(0, 0);
        while (inside.Count > 0)
        {
            var curvature = new Matrix(inside.Count, inside.Count, [.. inside.SelectMany(_ => inside, Curvature)]);
            Matrix? root = curvature.Values.All(double.IsFinite) ? SmallAlgebra.Cholesky(curvature) : null;
            inverse = root is null ? new(0, 0) : SmallAlgebra.InvertUpper(root, inside.Count);
            double Vagueness(int k) => root is null
                ? double.IsFinite(curvature[k, k]) ? -curvature[k, k] : double.MaxValue
                : Math.Sqrt(SmallAlgebra.Dot(inverse.Row(k), inverse.Row(k)));
            int worst = Enumerable.Range(0, inside.Count).MaxBy(Vagueness);
            if (root is not null && Vagueness(worst) <= Vaguest)
            {
                break;
            }

            inside.RemoveAt(worst);
        }

        double Slope(Func<double[], double> f, int i) => (f(Moved(i, 1)) - f(Moved(i, -1))) / (2 * Difference);
        double Variance(Func<double[], double> f) =>
            inside.Count == 0 ? 0 : inverse.Combine([.. inside.Select(i => Slope(f, i))]).Sum(x => x * x);
        Dictionary<(double, double, double), double[]> rows = [];
        double[] Row(double[] t) => rows.TryGetValue((t[0], t[1], t[2]), out double[]? row)
            ? row
            : rows[(t[0], t[1], t[2])] = objective.DensityAt(t)!.At(Math.Exp(t[2])).ToRow();

        // The variables that rest on each logarithm, in the order of a row: nugget, partial sill, ratio, range, decay.
        bool nuggetIsFixed = !free.Contains(2) && objective.LogSillBounds(top[1] + 1).Lower != low;
        int[][] resting = [[3, 4], [nuggetIsFixed ? 1 : 0, 2], [0, 1]];
        int[] unknown = [.. free.Except(inside).SelectMany(i => resting[i])];
        Slice[] sill = [new(Math.Exp(top[2]), 0, 1)];
        double GivenTheCovariance(int coefficient) =>
            objective.DensityAt(top)!.Coefficients.Combination([.. new double[coefficient], 1], sill)[0].Variance;
        double Error(double estimate, int variable) => variable switch
        {
            _ when unknown.Contains(variable) => double.NaN,
            < Draw.Scales when estimate == 0 || (variable == 0 && nuggetIsFixed) => 0,
            < Draw.Scales => estimate * Math.Sqrt(Variance(t => Math.Log(Row(t)[variable]))),
            _ => Math.Sqrt(
                GivenTheCovariance(variable - Draw.Scales) + (coefficientsMove ? Variance(t => Row(t)[variable]) : 0)),
        };
        return new([.. Row(top).Select(Error)], Variance(Value) / 2);
    }
}
