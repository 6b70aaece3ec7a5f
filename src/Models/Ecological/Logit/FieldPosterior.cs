using System.Runtime.CompilerServices;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// The normal posterior of both fields and both intercepts, for one θ and a likelihood that is quadratic in the units'
/// logits. Its precision is factored block by block (the multifrontal method). The linear term is carried as one more
/// variable, so that the same elimination gives the mean and the marginal likelihood.
/// </summary>
internal sealed class FieldPosterior
{
    /// <summary>The prior precision of an intercept, as in appendix A.</summary>
    private const double InterceptPrecision = 0.001;

    private readonly LogitModel model;

    /// <summary>Each block's rows of the upper triangular factor. The last block is the intercepts.</summary>
    private readonly Matrix[] factor;

    /// <exception cref="NotPositiveDefiniteException">The correlations are singular at these ranges.</exception>
    public FieldPosterior(LogitModel model, Quadratic likelihood, double[] theta)
    {
        (this.model, Theta, factor) = (model, theta, new Matrix[model.Blocks.Length]);

        // What the elimination of a block and its children takes from the variables that remain, above the diagonal.
        var taken = new Matrix?[factor.Length];
        foreach ((int index, LogitModel.Block block) in model.Blocks.Index())
        {
            var rows = factor[index] = new Matrix(block.Own, block.Variables.Length);
            var around = new Matrix[index < factor.Length - 1 ? 2 : 0];
            for (int g = 0; g < around.Length; g++)
            {
                (Matrix own, around[g], double logDeterminant) = model.Prior.Precision(index, model.Range(theta, g));
                AddField(rows, own, g, 1 / model.Variance(theta, g));
                LogEvidence += (logDeterminant - (own.Rows * Math.Log(model.Variance(theta, g)))) / 2;
            }

            if (around is [])
            {
                rows[0, 0] = rows[1, 1] = InterceptPrecision;
            }

            AddUnits(rows, block, likelihood, ofFields: around is not []);
            Array.ForEach(block.Children, child => AddOwn(rows, taken[child.Index]!, child.Positions));
            LogEvidence -= Wide.FactorRows(rows) / 2;
            if (double.IsNaN(LogEvidence))
            {
                throw new NotPositiveDefiniteException(block.Variables[0] / 2);
            }

            Matrix rest = taken[index] = model.Prior.Square(rows);
            for (int g = 0; g < around.Length; g++)
            {
                AddField(rest, around[g], g, -1 / model.Variance(theta, g));
            }

            foreach ((int child, int[] positions) in block.Children)
            {
                AddRest(rest, taken[child]!, positions, block.Own);
                taken[child] = null;
            }
        }

        LogEvidence += taken[^1]![0, 0] / 2;
    }

    public double[] Theta { get; }

    /// <summary>The log of the quadratic likelihood's mean under the prior, less a constant.</summary>
    public double LogEvidence { get; }

    /// <summary>From standard normal values to a draw from this posterior, or to its distance from the mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Unwhiten(double[] white, bool withMean)
    {
        double[] state = [.. white, withMean ? -1 : 0], local = new double[factor.Max(rows => rows.Columns)];
        for (int index = factor.Length - 1; index >= 0; index--)
        {
            (Matrix rows, int[] variables) = (factor[index], model.Blocks[index].Variables);
            for (int j = 0; j < variables.Length; j++)
            {
                local[j] = state[variables[j]];
            }

            for (int i = rows.Rows - 1; i >= 0; i--)
            {
                local[i] = (local[i] - Wide.Dot(rows.Row(i)[(i + 1)..], local.AsSpan(i + 1))) / rows[i, i];
                state[variables[i]] = local[i];
            }
        }

        return state[..^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddField(Matrix to, Matrix part, int group, double scale)
    {
        for (int i = 0; i < part.Rows; i++)
        {
            Span<double> from = part.Row(i), row = to.Row((2 * i) + group);
            for (int j = i; j < from.Length; j++)
            {
                row[(2 * j) + group] += scale * from[j];
            }
        }
    }

    /// <summary>The part of a child's matrix that falls in this block's own rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOwn(Matrix rows, Matrix child, int[] at)
    {
        for (int i = 0; i < at.Length && at[i] < rows.Rows; i++)
        {
            Span<double> from = child.Row(i), row = rows.Row(at[i]);
            for (int j = i; j < at.Length; j++)
            {
                row[at[j]] -= from[j];
            }
        }
    }

    /// <summary>And the part that is passed on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRest(Matrix rest, Matrix child, int[] at, int own)
    {
        for (int i = at.Length - 1; i >= 0 && at[i] >= own; i--)
        {
            Span<double> from = child.Row(i), row = rest.Row(at[i] - own);
            for (int j = i; j < at.Length; j++)
            {
                row[at[j] - own] += from[j];
            }
        }
    }

    /// <summary>A unit's logit weighs its place's two values, and the two intercepts, by X and 1 − X.</summary>
    private void AddUnits(Matrix rows, LogitModel.Block block, Quadratic likelihood, bool ofFields)
    {
        int linear = rows.Columns - 1;
        foreach (int unit in block.Units)
        {
            int first = ofFields ? (2 * model.Prior.PlaceOf[unit]) - block.Variables[0] : 0;
            for (int g = 0; g < 2; g++)
            {
                double share = model.Units.Share(g, unit);
                rows[first + g, linear] += share * likelihood.Slopes[unit];
                for (int h = 0; h < 2; h++)
                {
                    double entry = share * model.Units.Share(h, unit) * likelihood.Curvatures[unit];
                    rows[first + g, first + h] += entry;
                    rows[first + g, linear - 2 + h] += ofFields ? entry : 0;
                }
            }
        }
    }
}
