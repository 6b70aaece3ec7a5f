using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Finds coefficients that the answers leave unbounded, because some combination of their predictors tells every yes
/// from every no, or does so but for ties. Newton's method for a plain logistic regression then never settles.
/// </summary>
internal static class Separation
{
    /// <summary>
    /// A separated logit grows by at least 1 a step. This many leave the weights well above rounding.
    /// </summary>
    private const int MostSteps = 22;

    private const double Settled = 1e-3;

    /// <summary>A pooled level is named if it has at least this many respondents, who all agree.</summary>
    private const int FewestToName = 10;

    /// <summary>Refuses a model with no posterior: one whose flat coefficients are collinear or separate.</summary>
    /// <param name="survey">What messages call the answers.</param>
    public static void RequirePosterior(MrpModel model, string survey, CancellationToken cancellation)
    {
        Effect[] flat = [.. model.Effects.Where(effect => effect.Prior?.Name == "flat")];
        if (Unbounded(model, flat, survey, cancellation) is [_, ..] names)
        {
            throw new InputException(
                $"{survey}: there is separation. The yeses can be told from the noes by {Wording.List(names)}, so " +
                "under a flat prior there is no posterior. Remove the predictor, or add --prior " +
                $"'beta[{names[^1]}]~normal(0,2.5)'.");
        }
    }

    /// <summary>Warns of separation that a prior contains, and refuses collinear predictors.</summary>
    public static IEnumerable<string> Warnings(MrpModel model, string survey, CancellationToken cancellation)
    {
        if (Unbounded(model, [.. model.Effects.Where(e => e.Prior is not null)], survey, cancellation) is [_, ..] names)
        {
            yield return $"There is separation: the yeses can be told from the noes by {Wording.List(names)}. Only " +
                "the prior bounds that effect, and the chains may mix slowly. Merge levels, or give a narrower " +
                $"prior, as in --prior 'beta[{names[^1]}]~normal(0,2.5)'.";
        }

        string[] unanimous =
        [
            .. from effect in model.Effects
               where effect.Term.IsPooled && !effect.Term.IsInteraction
               from level in model.Cells.GroupBy(cell => effect.Term.Levels[effect.RowOf(cell)]).OrderBy(l => l.Key)
               let trials = level.Sum(cell => cell.Trials)
               where trials >= FewestToName && level.Sum(cell => cell.Yeses) % trials == 0
               select effect.Term.Coefficients[level.Key],
        ];
        if (unanimous.Length > 0)
        {
            yield return $"There is separation: everyone with {Wording.List(unanimous)} gave the same answer. Only " +
                "the pooling with other levels bounds that effect.";
        }
    }

    /// <summary>The names of the unbounded ones among some coefficients that are not pooled.</summary>
    private static string[] Unbounded(MrpModel model, Effect[] effects, string survey, CancellationToken cancellation)
    {
        (SurveyCell[] cells, int width) = (model.Cells, effects.Length);
        var design = new Matrix(
            cells.Length, width, [.. cells.SelectMany(cell => effects.Select(e => e.Term.Values[e.RowOf(cell)]))]);
        if (Collinearity.Find(design.Values, width, cancellation) is var (column, others))
        {
            throw new InputException(
                $"{survey}: among the respondents, '{effects[column].Term.Name}' is " +
                (others is []
                    ? "always 0"
                    : $"a linear combination of {Wording.List(others.Select(i => effects[i].Term.Name))}") +
                ", so its coefficient is unknown. Remove it; or, if its values lie far from 0 for their spread, " +
                "centre them.");
        }

        double[] eta = new double[cells.Length], step = new double[width];
        for (int done = 0; done < MostSteps; done++)
        {
            cancellation.ThrowIfCancellationRequested();
            (var hessian, double[] gradient) = (new Matrix(width, width), new double[width]);
            for (int c = 0; c < cells.Length; c++)
            {
                double yes = 1 / (1 + Math.Exp(-eta[c])), no = 1 / (1 + Math.Exp(eta[c]));
                Span<double> row = design.Row(c);
                SmallAlgebra.AddScaled(
                    gradient, (cells[c].Yeses * no) - ((cells[c].Trials - cells[c].Yeses) * yes), row);
                for (int i = 0; i < width; i++)
                {
                    SmallAlgebra.AddScaled(hessian.Row(i), cells[c].Trials * yes * no * row[i], row);
                }
            }

            if (SmallAlgebra.Cholesky(hessian) is not { } upper)
            {
                break;
            }

            Matrix inverse = SmallAlgebra.InvertUpper(upper, width);
            step = inverse.Times(inverse.Combine(gradient));
            double[] change = design.Times(step);
            if (Array.TrueForAll(change, each => Math.Abs(each) < Settled))
            {
                return [];
            }

            SmallAlgebra.AddScaled(eta, 1, change);
        }

        string[] moving =
        [
            .. effects.Where((effect, i) => Math.Abs(step[i]) * effect.Term.Values.Max(Math.Abs) > Settled)
                .Select(effect => effect.Term.Name),
        ];
        return moving is [MrpTerm.Intercept, _, ..] ? moving[1..] : moving;
    }
}
