using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Validation;

/// <summary>Observed less predicted, and its variance over the scale. Both are NaN if there is no prediction.</summary>
internal readonly record struct Miss(double Error, double Variance)
{
    public static Miss None { get; } = new(double.NaN, double.NaN);
}

/// <summary>
/// A regression, from the Gram matrix of its predictors and then its outcome. The coordinates are those in which the
/// whole survey's columns are orthonormal, so that one tolerance tells which coefficients a part of it leaves open.
/// </summary>
internal sealed class TrainedRegression
{
    /// <summary>A combination of predictors with less of its squared length in the training rows is unknown.</summary>
    public const double Least = 1e-10;

    private readonly Matrix unknown, inverse;
    private readonly double[] coefficients;

    /// <param name="unknown">Orthonormal rows: the directions in which the Gram matrix is singular.</param>
    public TrainedRegression(Matrix gram, Matrix unknown)
    {
        int p = gram.Rows - 1;
        int[] leading = [.. Enumerable.Range(0, p)];
        Matrix block = gram.SelectRows(leading).SelectColumns(leading);

        // Any value along those directions gives the same predictions wherever there is one.
        SmallAlgebra.AddScaled(block.Values, block.Values.Append(0).Max() + 1, Gram(unknown).Values);
        this.unknown = unknown;
        inverse = SmallAlgebra.InvertUpper(
            SmallAlgebra.Cholesky(block) ?? throw new ArgumentException("It is singular.", nameof(gram)), p);
        coefficients = inverse.Times(inverse.Combine(gram.Row(p)[..p]));
    }

    /// <summary>A'A.</summary>
    public static Matrix Gram(Matrix rows)
    {
        var gram = new Matrix(rows.Columns, rows.Columns);
        for (int i = 0; i < rows.Rows; i++)
        {
            for (int j = 0; j < rows.Columns; j++)
            {
                SmallAlgebra.AddScaled(gram.Row(j), rows[i, j], rows.Row(i));
            }
        }

        return gram;
    }

    /// <summary>Orthonormal rows that span the directions which the predictors determine, and the rest.</summary>
    public static (Matrix Known, Matrix Unknown) Split(Matrix gram)
    {
        int[] leading = [.. Enumerable.Range(0, gram.Rows - 1)];
        (double[] values, Matrix vectors) = leading is []
            ? ([], new(0, 0))
            : SmallAlgebra.Eigen(gram.SelectRows(leading).SelectColumns(leading));
        int open = values.Count(value => value < Least);
        return (vectors.SelectRows(leading.AsSpan(open)), vectors.SelectRows(leading.AsSpan(0, open)));
    }

    /// <param name="row">A respondent's predictors and outcome, less what their neighbours foretell of each.</param>
    /// <param name="variance">That of the outcome, were the coefficients known.</param>
    public Miss Predict(ReadOnlySpan<double> row, double variance)
    {
        double[] open = unknown.Times(row), spread = inverse.Combine(row[..^1]);
        return SmallAlgebra.Dot(open, open) > Least
            ? Miss.None
            : new(row[^1] - SmallAlgebra.Dot(coefficients, row), variance + SmallAlgebra.Dot(spread, spread));
    }

    /// <summary>As <see cref="Predict"/>, for a respondent in the Gram matrix, who is first taken out of it.</summary>
    public Miss LeaveOut(ReadOnlySpan<double> row, double variance)
    {
        Miss within = Predict(row, 0);
        double rest = 1 - (within.Variance / variance);
        return rest > Least ? new(within.Error / rest, variance / rest) : Miss.None;
    }
}
