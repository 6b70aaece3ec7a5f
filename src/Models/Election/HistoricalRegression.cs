using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Models.Numerics.SmallAlgebra;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Equations 5 to 7: each share is a line in its previous value, and the lines are fitted together by generalised least
/// squares. Every line passes through the means, so only slopes are solved for, and as Ω = C ⊗ I the sums of products
/// are all that they need. Turnout has a line of its own.
/// </summary>
internal static class HistoricalRegression
{
    private const int MostSteps = 1000;

    /// <summary>Of the slopes from one step to the next.</summary>
    private const double Settled = 1e-9;

    /// <summary>An eigenvalue under this share of the largest is taken as zero.</summary>
    private const double Rank = 1e-11;

    /// <summary>With fewer stations the slopes can make C singular, and then equation 7 has no answer.</summary>
    public static int LeastForJointFit(int options) => (2 * options) + 2;

    /// <param name="previous">For each variable, its previous value at every station; all zero if it has none.</param>
    /// <param name="notes">Is told where the paper's fit could not be made.</param>
    public static StationForecast[] Forecast(Tally tally, double[][] previous, List<string> notes)
    {
        bool hasPast = tally.ReportedWithPast is not [];
        int[] stations = hasPast ? tally.ReportedWithPast : tally.Reported;
        int count = stations.Length, options = previous.Length - 1;
        (Matrix x, double[] xMeans) = Centred(tally.Values.SelectColumns(stations));
        (Matrix y, double[] yMeans) = Centred(Roots.Stack(tally.Returns.Count, previous).SelectColumns(stations));
        Matrix xx = Products(x, x), yx = Products(y, x), yy = Products(y, y);

        // Until a line can be fitted, the swing is uniform.
        double[] slopes = [.. previous.Select((_, v) => count > 2 && yy[v, v] > 0 ? yx[v, v] / yy[v, v] : 1)];
        int[] joint = [.. Enumerable.Range(0, options).Where(v => xx[v, v] > 0)];
        if (count < LeastForJointFit(options))
        {
            notes.Add(
                $"The historical regression fits the parties together from {LeastForJointFit(options)} stations with " +
                $"a past. Until then {(count > 2 ? "each has its own least squares" : "it takes a uniform swing")}.");
        }
        else if (joint.Length > 1)
        {
            Matrix Part(Matrix sums) => sums.SelectRows(joint).SelectColumns(joint);
            (double[] together, bool settled) = Joint(Part(xx), Part(yx), Part(yy), [.. joint.Select(v => slopes[v])]);
            Array.ForEach([.. joint.Index()], each => slopes[each.Item] = together[each.Index]);
            if (!settled)
            {
                notes.Add($"The historical regression's slopes were still moving after {MostSteps} steps.");
            }
        }

        Matrix residuals = Residuals(xx, yx, yy, slopes);
        return [.. slopes.Select((slope, v) =>
        {
            double[] gaps = [.. tally.Pending.Select(j => previous[v][j] - yMeans[v])];
            double variance = count > 2 ? Math.Max(0, residuals[v, v]) / (count - 2) : double.NaN;
            return new StationForecast(
                [.. gaps.Select(gap => xMeans[v] + (slope * gap))], [.. gaps.Select(_ => variance)])
            {
                FromSlope =
                    [.. gaps.Select(gap => variance * ((1.0 / count) + (yy[v, v] > 0 ? gap * gap / yy[v, v] : 0)))],
                Freedom = Math.Max(0, count - 2),
            };
        })];
    }

    /// <summary>
    /// Equation 7, with C taken from the residuals in turn. The disturbances of a station sum to zero, so C is that of
    /// the residuals about their mean over the options, and is singular.
    /// </summary>
    private static (double[] Slopes, bool Settled) Joint(Matrix xx, Matrix yx, Matrix yy, double[] slopes)
    {
        int order = slopes.Length;
        for (int step = 0; step < MostSteps; step++)
        {
            Matrix weights = PseudoInverse(Centred(Centred(Residuals(xx, yx, yy, slopes)).Rows.Transposed()).Rows);
            var normal = new Matrix(order, order, [.. weights.Values.Zip(yy.Values, (w, sum) => w * sum)]);
            double[] right = [.. slopes.Select((_, k) => Dot(weights.Row(k), yx.Row(k)) - Dot(normal.Row(k), slopes))];
            double[] change = PseudoInverse(normal).Times(right);
            AddScaled(slopes, 1, change);
            if (change.Max(Math.Abs) < Settled)
            {
                return (slopes, true);
            }
        }

        return (slopes, false);
    }

    /// <summary>Their sums of products.</summary>
    private static Matrix Residuals(Matrix xx, Matrix yx, Matrix yy, double[] b) =>
        Table(b.Length, (k, l) => xx[k, l] - (b[k] * yx[k, l]) - (b[l] * yx[l, k]) + (b[k] * b[l] * yy[k, l]));

    private static Matrix Products(Matrix a, Matrix b) => Table(a.Rows, (k, l) => Dot(a.Row(k), b.Row(l)));

    private static Matrix Table(int order, Func<int, int, double> entry) =>
        new(order, order, [.. Enumerable.Range(0, order * order).Select(i => entry(i / order, i % order))]);

    private static (Matrix Rows, double[] Means) Centred(Matrix a)
    {
        double[] means = [.. Enumerable.Range(0, a.Rows).Select(row => Samples.Mean(a.Row(row)))];
        return (new(a.Rows, a.Columns, [.. a.Values.Select((value, i) => value - means[i / a.Columns])]), means);
    }

    private static Matrix PseudoInverse(Matrix symmetric)
    {
        (double[] values, Matrix vectors) = Eigen(symmetric);
        var inverse = new Matrix(symmetric.Rows, symmetric.Rows);
        foreach ((int i, double value) in values.Index().Where(each => each.Item > Rank * Math.Abs(values[^1])))
        {
            inverse.AddOuter(1 / value, vectors.Row(i));
        }

        return inverse;
    }
}
