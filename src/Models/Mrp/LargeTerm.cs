using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// A pooled term with too many levels for the Gaussian block. Given all else its levels are independent, so its sd is
/// drawn with them integrated out, and then they are.
/// </summary>
internal sealed class LargeTerm(MrpModel model, Effect effect)
{
    private const int None = -1, Unseen = -2;

    /// <summary>
    /// The terms that its levels lie within, as those of age:sex lie within those of age; and for each of its levels,
    /// the coefficient there that all its respondents take, if they take one.
    /// </summary>
    private readonly (Effect Margin, int[] Within)[] margins = [.. MarginsOf(model, effect)];

    public Effect Effect => effect;

    /// <param name="kappa">With every other term held fixed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(double[] draw, double[] omega, double[] kappa, Func<int, SdSlice> sliceOf, RandomStream random)
    {
        double[] weights = new double[effect.Count], sums = new double[effect.Count];
        for (int c = 0; c < omega.Length; c++)
        {
            int row = effect.RowOf(model.Cells[c]);
            (int level, double value) = (effect.Term.Levels[row], effect.Term.Values[row]);
            weights[level] += omega[c] * value * value;
            sums[level] += kappa[c] * value;
        }

        ref double sd = ref draw[model.FirstSd + effect.Sd];
        sd = sliceOf(effect.Sd).Step(sd, value => LogMarginal(value * value, weights, sums), random);
        for (int level = 0; level < weights.Length; level++)
        {
            double variance = sd * sd / (1 + (sd * sd * weights[level]));
            draw[effect.First + level] = (variance * sums[level]) + (Math.Sqrt(variance) * random.Normal());
        }

        foreach ((Effect margin, int[] within) in margins)
        {
            Shift(draw, sd * sd, margin, within, sliceOf, random);
        }
    }

    private static double LogMarginal(double variance, double[] weights, double[] sums)
    {
        double twice = 0;
        for (int level = 0; level < weights.Length; level++)
        {
            double growth = 1 + (variance * weights[level]);
            twice += (variance * sums[level] * sums[level] / growth) - Math.Log(growth);
        }

        return twice / 2;
    }

    private static IEnumerable<(Effect, int[])> MarginsOf(MrpModel model, Effect effect)
    {
        foreach (Effect margin in model.Effects.Where(other => other != effect))
        {
            int[] within = [.. Enumerable.Repeat(Unseen, effect.Count)];
            bool Agrees(SurveyCell cell)
            {
                (int row, int outer) = (effect.RowOf(cell), margin.RowOf(cell));
                double value = margin.Term.Values[outer];
                int taken = value == 0 ? None : margin.Term.Levels[outer];
                ref int known = ref within[effect.Term.Levels[row]];
                known = known == Unseen ? taken : known;
                return known == taken && (value == 0 || value == effect.Term.Values[row]);
            }

            if (Array.TrueForAll(model.Cells, Agrees) && within.Max() >= 0)
            {
                yield return (margin, within);
            }
        }
    }

    /// <summary>
    /// Adding to a coefficient, and taking as much from the levels within it, changes no respondent's η. A term that is
    /// drawn apart would only creep along that line, so the amount is drawn here, from the priors alone. So, first, is
    /// the margin's sd, with the amounts integrated out.
    /// </summary>
    private void Shift(
        double[] draw, double variance, Effect margin, int[] within, Func<int, SdSlice> sliceOf, RandomStream random)
    {
        Span<double> own = draw.AsSpan(effect.First, effect.Count), outer = draw.AsSpan(margin.First, margin.Count);
        double[] weights = new double[margin.Count], sums = new double[margin.Count];
        for (int level = 0; level < own.Length; level++)
        {
            if (within[level] >= 0)
            {
                own[level] += outer[within[level]];
                sums[within[level]] += own[level] / variance;
                weights[within[level]] += 1 / variance;
            }
        }

        // Each level is now a total, which is an observation of its coefficient in the margin.
        (double mean, double sd) = margin.Prior?.Arguments is [var m, var s] ? (m, s) : (0, double.PositiveInfinity);
        if (margin.Sd >= 0)
        {
            ref double pooled = ref draw[model.FirstSd + margin.Sd];
            sd = pooled = sliceOf(margin.Sd).Step(pooled, value => LogMarginal(value * value, weights, sums), random);
        }

        for (int level = 0; level < outer.Length; level++)
        {
            double precision = weights[level] + (1 / (sd * sd));
            outer[level] = (sums[level] + (mean / (sd * sd)) + (Math.Sqrt(precision) * random.Normal())) / precision;
        }

        for (int level = 0; level < own.Length; level++)
        {
            own[level] -= within[level] >= 0 ? outer[within[level]] : 0;
        }
    }
}
