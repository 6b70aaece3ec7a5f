using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics;

namespace Krige.Hpc.Models.Exploring;

/// <summary>A coefficient of a least-squares fit, with its two-sided t test.</summary>
internal sealed record OlsCoefficient(string Name, double Estimate, double Se, double T, double P);

/// <summary>How well a least-squares model fits, as R's summary.lm, AIC and BIC have it.</summary>
internal sealed record OlsQuality(
    int Coefficients, double Squares, double RSquared, double AdjustedRSquared, double Sigma, double Aic, double Bic);

/// <summary>Ordinary least squares by Gram-Schmidt, to which predictors can be added one by one.</summary>
internal sealed class LeastSquares
{
    /// <summary>A column with less than this share of its length left after projection adds nothing.</summary>
    private const double Dependent = 1e-11;

    private readonly List<double[]> basis = [], triangle = [];
    private readonly List<double> effects = [];
    private readonly double[] residuals;
    private readonly Respondents respondents;

    public LeastSquares(Respondents respondents)
    {
        (this.respondents, residuals) = (respondents, [.. respondents.Outcome]);
        Matrix columns = respondents.Design.Transposed();
        for (int j = 0; j < columns.Rows; j++)
        {
            if (!Add([.. columns.Row(j)]))
            {
                throw new InputException(
                    $"{respondents.Source}: {respondents.Coefficients[j]} is a combination of the predictors before " +
                    "it. Remove it from the formula.");
            }
        }

        if (IsExact)
        {
            throw new InputException(
                $"{respondents.Source}: the predictors explain the outcome exactly, so no variance is left to model. " +
                "Remove the predictor that restates the outcome.");
        }
    }

    public int Freedom => residuals.Length - basis.Count;

    /// <summary>Whether the residuals are only rounding error.</summary>
    public bool IsExact => !(Length(residuals) > Dependent * Length(respondents.Outcome));

    public double[] Residuals() => [.. residuals];

    /// <summary>The respondents, with orthonormal columns in place of the first of the model's predictors.</summary>
    public Respondents Spanning(int columns) => respondents with
    {
        Coefficients = [.. Enumerable.Range(1, columns).Select(j => $"column {j}")],
        Design =
            new Matrix(columns, residuals.Length, [.. basis.Take(columns).SelectMany(column => column)]).Transposed(),
    };

    /// <summary>The chance that an F statistic is larger.</summary>
    public static double TailOfF(double f, int added, int freedom) =>
        SpecialFunctions.BetaRegularized(freedom / 2.0, added / 2.0, freedom / (freedom + (added * f)));

    /// <summary>Takes over a column, unless it is a combination of the earlier ones.</summary>
    /// <param name="least">The share of its length that must be new.</param>
    public bool Add(double[] column, double least = Dependent)
    {
        double[] along = new double[basis.Count + 1];
        double before = Length(column);
        for (int step = 0; step < 2 * basis.Count; step++)
        {
            double part = SmallAlgebra.Dot(column, basis[step % basis.Count]);
            SmallAlgebra.AddScaled(column, -part, basis[step % basis.Count]);
            along[step % basis.Count] += part;
        }

        if (!((along[^1] = Length(column)) > least * before))
        {
            return false;
        }

        SmallAlgebra.Scale(column, 1 / along[^1]);
        basis.Add(column);
        triangle.Add(along);
        effects.Add(SmallAlgebra.Dot(column, residuals));
        SmallAlgebra.AddScaled(residuals, -effects[^1], column);
        return true;
    }

    public OlsQuality Quality()
    {
        (double[] y, int n, int p) = (respondents.Outcome, residuals.Length, basis.Count);
        bool centred = respondents.Coefficients.Contains("(Intercept)");
        double squares = SmallAlgebra.Dot(residuals, residuals);
        double left = squares / (centred ? Samples.Variance(y) * (n - 1) : SmallAlgebra.Dot(y, y));
        double deviance = n * (1 + Math.Log(Math.Tau * squares / n));
        return new(
            p, squares, 1 - left, 1 - (left * (centred ? n - 1 : n) / Freedom), Math.Sqrt(squares / Freedom),
            deviance + (2 * (p + 1)), deviance + (Math.Log(n) * (p + 1)));
    }

    /// <summary>Those of the survey's own predictors, in the model as it now stands.</summary>
    public OlsCoefficient[] Coefficients()
    {
        var upper = new Matrix(basis.Count, basis.Count);
        foreach ((int j, double[] column) in triangle.Index())
        {
            column.CopyTo(upper.Row(j));
        }

        Matrix inverse = SmallAlgebra.InvertUpper(upper.Transposed(), upper.Rows);
        (double[] estimates, double sigma) = (inverse.Times([.. effects]), Quality().Sigma);
        return
        [
            .. respondents.Coefficients.Select((name, j) =>
            {
                double se = sigma * Length(inverse.Row(j)), t = estimates[j] / se;
                return new OlsCoefficient(name, estimates[j], se, t, TailOfF(t * t, 1, Freedom));
            }),
        ];
    }

    private static double Length(ReadOnlySpan<double> values) => Math.Sqrt(SmallAlgebra.Dot(values, values));
}
