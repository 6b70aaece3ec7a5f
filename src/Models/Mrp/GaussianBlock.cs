using System.Runtime.CompilerServices;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// The coefficients and both area effects, given that each cell has the likelihood exp(κη − ωη²/2). They are jointly
/// normal, and are eliminated in three steps: the independent effects, which are diagonal; the spatial effects, which
/// are sparse; and the dense border of coefficients. A step is redone only if an sd that it depends on has changed.
/// The column after the border's last holds the linear term, so its corner gathers minus the quadratic form.
/// </summary>
internal sealed class GaussianBlock
{
    private readonly MrpModel model;
    private readonly int last;
    private readonly Effect[] ofAreas, ofTypes;
    private readonly CarFactor? car;

    /// <summary>For each area, the sums over its cells of ω times the design row, and of κ.</summary>
    private readonly Matrix rows;

    /// <summary>The border as it is at first, and after each step.</summary>
    private readonly Matrix whole, afterIndependent, afterSpatial, factor;

    /// <summary>For each area: the sum of ω, and the share of that which its independent effect leaves.</summary>
    private readonly double[] areaWeights, left;

    private readonly double[] typeWeights, typeSums, scratch, scales, typeValues;
    private readonly int[] typeColumns;
    private double independentSd, spatialSd, independentLog, spatialLog;

    public GaussianBlock(MrpModel model)
    {
        (this.model, last) = (model, model.Columns);
        ILookup<bool, Effect> byArea = model.Effects.Where(e => e.Column >= 0).ToLookup(e => e.Term.ByArea);
        (ofAreas, ofTypes) = ([.. byArea[true]], [.. byArea[false]]);
        (int width, int areas) = (Border.Width(last + 1), model.AreaCount);
        car = model.Graph is null ? null : new(model.Graph, width);
        rows = new(areas, width);
        (whole, afterIndependent, afterSpatial, factor) = (Square(), Square(), Square(), Square());
        (areaWeights, left, scratch, scales) =
            (new double[areas], new double[areas], new double[areas], new double[areas]);

        Types = model.Cells.Select(cell => cell.Type + 1).DefaultIfEmpty().Max();
        (typeWeights, typeSums) = (new double[Types], new double[Types]);
        typeColumns = [.. Enumerable.Range(0, Types).SelectMany(t => ofTypes.Select(e => e.Column + e.Term.Levels[t]))];
        typeValues = [.. Enumerable.Range(0, Types).SelectMany(t => ofTypes.Select(e => e.Term.Values[t]))];

        Matrix Square() => new(width, width);
    }

    /// <summary>The respondents' types are below this.</summary>
    public int Types { get; }

    /// <summary>Takes each cell's ω and κ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(double[] omega, double[] kappa)
    {
        Array.ForEach([rows.Values, whole.Values, areaWeights, typeWeights, typeSums], values => Array.Clear(values));
        (SurveyCell[] cells, int terms) = (model.Cells, ofTypes.Length);
        for (int c = 0; c < cells.Length; c++)
        {
            (int area, int type, double weight) = (cells[c].Area, cells[c].Type, omega[c]);
            Span<double> row = rows.Row(area);
            areaWeights[area] += weight;
            typeWeights[type] += weight;
            typeSums[type] += kappa[c];
            row[last] += kappa[c];
            for (int at = type * terms, end = at + terms; at < end; at++)
            {
                row[typeColumns[at]] += weight * typeValues[at];
            }
        }

        for (int type = 0; type < Types; type++)
        {
            for (int a = type * terms, end = a + terms; a < end; a++)
            {
                Span<double> row = whole.Row(typeColumns[a]);
                row[last] += typeValues[a] * typeSums[type];
                for (int b = a; b < end; b++)
                {
                    row[typeColumns[b]] += typeWeights[type] * typeValues[a] * typeValues[b];
                }
            }
        }

        for (int area = 0; area < areaWeights.Length; area++)
        {
            foreach (Effect effect in ofAreas)
            {
                rows[area, effect.Column + effect.Term.Levels[area]] = areaWeights[area] * effect.Term.Values[area];
            }

            foreach (Effect effect in ofAreas)
            {
                Border.AddScaled(
                    whole.Row(effect.Column + effect.Term.Levels[area]), effect.Term.Values[area], rows.Row(area));
            }
        }

        foreach (Effect effect in model.Effects)
        {
            if (effect.Prior?.Arguments is [var mean, var sd])
            {
                whole[effect.Column, effect.Column] += 1 / (sd * sd);
                whole[effect.Column, last] += mean / (sd * sd);
            }
        }

        independentSd = double.NaN;
    }

    /// <summary>The log-likelihood of the model's sds with this block integrated out, up to a constant.</summary>
    public double LogMarginal(ReadOnlySpan<double> sds)
    {
        double independent = model.Independent is int i ? sds[i] : 0, spatial = model.Spatial is int s ? sds[s] : 0;
        if (independent != independentSd)
        {
            (independentSd, spatialSd) = (independent, double.NaN);
            EliminateIndependent();
        }

        if (spatial != spatialSd)
        {
            spatialSd = spatial;
            EliminateSpatial();
        }

        afterSpatial.Values.CopyTo(factor.Values, 0);
        double log = independentLog + spatialLog;
        foreach (Effect effect in model.Effects)
        {
            if (effect is { Sd: >= 0, Column: >= 0 })
            {
                double variance = sds[effect.Sd] * sds[effect.Sd];
                log += effect.Count * Math.Log(variance);
                for (int column = effect.Column; column < effect.Column + effect.Count; column++)
                {
                    factor[column, column] += 1 / variance;
                }
            }
        }

        log += Border.Eliminate(factor, last);
        return double.IsFinite(log += factor[last, last])
            ? -log / 2
            : throw new InputException(
                "The coefficients cannot be told apart within rounding, at sds of " +
                $"{string.Join(", ", sds.ToArray().Select(sd => $"{sd:G3}"))}. Centre and scale the numeric " +
                "predictors, or give the sds a narrower --prior.");
    }

    /// <summary>Replaces the block's part of a draw, given that draw's sds.</summary>
    public void Draw(double[] draw, RandomStream random)
    {
        LogMarginal(draw.AsSpan(model.FirstSd, model.Sds.Count));

        // With −1 in the last place, a row times g is its fitted sum less its κ.
        double[] g = new double[last + 1];
        g[last] = -1;
        for (int i = last - 1; i >= 0; i--)
        {
            double others = SmallAlgebra.Dot(g.AsSpan(i + 1), factor.Row(i)[(i + 1)..]);
            g[i] = ((Math.Sqrt(factor[i, i]) * random.Normal()) - others) / factor[i, i];
        }

        foreach (Effect effect in ofAreas.Concat(ofTypes))
        {
            g.AsSpan(effect.Column, effect.Count).CopyTo(draw.AsSpan(effect.First));
        }

        Span<double> spatial = draw.AsSpan(model.SpatialEffects), independent = draw.AsSpan(model.IndependentEffects);
        car?.Draw(g, random, spatial);
        SmallAlgebra.Scale(spatial, spatialSd);
        for (int area = 0; area < independent.Length; area++)
        {
            double variance = independentSd * independentSd * left[area];
            double excess = SmallAlgebra.Dot(g, rows.Row(area)) + (car is null ? 0 : areaWeights[area] * spatial[area]);
            independent[area] = (Math.Sqrt(variance) * random.Normal()) - (variance * excess);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateIndependent()
    {
        double variance = independentSd * independentSd;
        independentLog = 0;
        for (int area = 0; area < left.Length; area++)
        {
            left[area] = 1 / (1 + (variance * areaWeights[area]));
            scratch[area] = variance * left[area];
            independentLog -= Math.Log(left[area]);
        }

        whole.Values.CopyTo(afterIndependent.Values, 0);
        Border.SubtractSquares(afterIndependent, scratch, rows);
    }

    /// <summary>The field is scaled to an sd of 1, so that nothing grows as its sd goes to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateSpatial()
    {
        afterIndependent.Values.CopyTo(afterSpatial.Values, 0);
        if (car is null)
        {
            return;
        }

        for (int area = 0; area < left.Length; area++)
        {
            scales[area] = spatialSd * left[area];
            scratch[area] = spatialSd * scales[area] * areaWeights[area];
        }

        spatialLog = car.Factor(scratch, scales, rows);
        Border.SubtractSquares(afterSpatial, car.Weights, car.Rows);
    }
}
