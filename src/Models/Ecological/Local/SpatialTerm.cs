using System.Runtime.CompilerServices;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The last pass of section 5.</summary>
/// <param name="Term">B_sh, as step 3 gives it.</param>
/// <param name="Coefficients">β_b, β_w and β₃ of equation 14.</param>
/// <param name="Change">By how much the pass moved a rate.</param>
internal sealed record SecondStage(double[] Term, double[] Coefficients, int Passes, double Change)
{
    public double Rate(int group, int unit) => Coefficients[group] + (Coefficients[2] * Term[unit]);
}

/// <summary>
/// Steps 1, 3 and 4 of section 5, iterated. A residual is linear in the two rates, so the local means of X, T and their
/// products serve every pass, and the device is asked once.
/// </summary>
internal sealed class SpatialTerm
{
    /// <summary>A pass that moves each rate by less than this is the last.</summary>
    public const double Settled = 1e-6;

    private const int MostPasses = 200;

    /// <summary>
    /// What X leaves of a term is rounding error if its sum of squares is under this share of the term's.
    /// </summary>
    private const double Collinear = 1e-12;

    private readonly Units units;
    private readonly Smoother smoother;
    private readonly Smoothing smoothing;
    private readonly double[][] columns;
    private readonly double[] total, meanX, meanXx;

    public SpatialTerm(Units units, Smoother smoother, Smoothing smoothing)
    {
        (this.units, this.smoother, this.smoothing, columns) = (units, smoother, smoothing, Goodman.Columns(units));
        total = smoother.Sums(units.Weights(bySize: false))[0];
        double[][] means = Means([units.X, Wide.Product(units.X, units.X)]);
        (meanX, meanXx) = (means[0], means[1]);
    }

    /// <summary>The whole procedure, for each of several vectors of T.</summary>
    public SecondStage[] Fit(params double[][] outcomes)
    {
        double[][] Needed(double[] t) => smoothing.Term switch
        {
            TermKind.Mean => [t],
            TermKind.Slope => [t, Wide.Product(t, units.X)],
            _ => [t, Wide.Product(t, units.X), Wide.Product(t, t)],
        };
        double[][] means = Means([.. outcomes.SelectMany(Needed)]);
        return [.. outcomes.Zip(means.Chunk(means.Length / outcomes.Length), Iterate)];
    }

    /// <summary>
    /// Each unit's residual less the local mean of the others'. Its own part in the term would hide its noise.
    /// </summary>
    public double[] Surprises(SecondStage stage)
    {
        // The mean of all the residuals has this weight, which tells only where a unit has no neighbour within reach.
        const double Global = 1e-6;
        double[] residuals = [.. units.T.Select((t, u) => t - Fitted(stage.Coefficients, units.X[u]))];
        double[] sums = smoother.Sums(residuals)[0], weights = smoother.Weights;
        double mean = Wide.Dot(weights, residuals) / units.Count;
        return
        [
            .. residuals.Select((own, u) =>
                own - ((sums[u] - (weights[u] * own) + (Global * mean)) / (total[u] - weights[u] + Global))),
        ];
    }

    private static double Fitted(double[] rates, double x) => rates[1] + ((rates[0] - rates[1]) * x);

    private double[][] Means(double[][] vectors)
    {
        double[] inverse = Array.ConvertAll(total, weight => 1 / weight);
        return [.. smoother.Sums(vectors).Select(sums => Wide.Product(sums, inverse))];
    }

    private SecondStage Iterate(double[] t, double[][] means)
    {
        double[] weights = smoother.Weights, term = new double[t.Length];
        var goodman = new LeastSquares(columns, t, weights);
        double[] rates = goodman.Coefficients, left = Wide.Product(weights, goodman.Residuals());
        double[][] weighted = [.. columns.Select(column => Wide.Product(column, weights))];
        for (int pass = 1; ; pass++)
        {
            // Step 4, by Frisch and Waugh: β₃ is the slope on what X and 1 − X leave of the term.
            double squares = Fill(term, rates[1], rates[0] - rates[1], means);
            double[] moments = [Wide.Dot(weighted[0], term), Wide.Dot(weighted[1], term)];
            double[] explained = goodman.Unscaled.Times(moments);
            double rest = squares - SmallAlgebra.Dot(moments, explained), slope = Wide.Dot(left, term) / rest;
            if (!(rest > Collinear * squares))
            {
                throw new InputException(
                    $"{units.Source}: at this bandwidth the spatial term is undefined, or says no more than the " +
                    "group's share does. Give another --bandwidth, --spatial-term or --passes.");
            }

            // The next residuals are from the rates at the term's mean, so that the level stays with the rates.
            double[] coefficients = [.. goodman.Coefficients.Zip(explained, (rate, e) => rate - (slope * e)), slope];
            double level = slope * (moments[0] + moments[1]) / t.Length;
            double[] next = [coefficients[0] + level, coefficients[1] + level];
            double change = Math.Max(Math.Abs(next[0] - rates[0]), Math.Abs(next[1] - rates[1]));
            if (pass == (smoothing.Passes ?? MostPasses) || (smoothing.Passes is null && change < Settled))
            {
                return new(term, coefficients, pass, change);
            }

            rates = next;
        }
    }

    /// <summary>
    /// Step 3, for the fitted values f = a + b·X and residuals T − f. Gives the weighted sum of squares.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Fill(double[] term, double a, double b, double[][] means)
    {
        (double[] meanT, double[] weights, TermKind kind, double squares) =
            (means[0], smoother.Weights, smoothing.Term, 0);
        for (int u = 0; u < term.Length; u++)
        {
            double f = a + (b * meanX[u]), r = meanT[u] - f;
            term[u] = r;
            if (kind != TermKind.Mean)
            {
                double ff = (a * a) + (2 * a * b * meanX[u]) + (b * b * meanXx[u]),
                    ft = (a * meanT[u]) + (b * means[1][u]);
                term[u] = kind == TermKind.Slope
                    ? (ft - ff) / ff
                    : (ft - ff - (f * r)) / (means[2][u] - (2 * ft) + ff - (r * r));
            }

            squares += weights[u] * term[u] * term[u];
        }

        return squares;
    }
}
