using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Mrp;

/// <summary>What a careful statistician would say of a model, and of its draws.</summary>
internal static class MrpWarnings
{
    private const double HighestRhat = 1.02, FewestEffectiveDraws = 400;

    /// <summary>An sd presses on its bound if the top tenth of its prior holds this share of the draws.</summary>
    private const double ShareAtBound = 0.2;

    /// <param name="survey">What messages call the answers.</param>
    public static IEnumerable<string> OfModel(MrpModel model, string survey, CancellationToken cancellation)
    {
        Separation.RequirePosterior(model, survey, cancellation);
        foreach (string warning in Separation.Warnings(model, survey, cancellation))
        {
            yield return warning;
        }

        string[] unseen =
        [
            .. model.Effects.Where(effect => effect.Term is { IsPooled: true, IsInteraction: false }).SelectMany(
                effect => effect.Term.Coefficients.Except(
                    model.Cells.Select(cell => effect.Term.Coefficients[effect.Term.Levels[effect.RowOf(cell)]]))),
        ];
        if (unseen.Length > 0)
        {
            yield return $"No respondent has {Wording.List(unseen)}, so that effect is drawn from the spread of the " +
                "other levels. Check that the survey and the population spell their levels alike.";
        }
    }

    /// <param name="rows">Of the variables, and of the districts.</param>
    public static IEnumerable<string> OfDraws(MrpModel model, Matrix draws, IEnumerable<VariableSummary> rows)
    {
        const string Cure = "Ask for more --draws, or --thin them.";
        VariableSummary[] free = [.. rows.Where(row => row.Estimate.Sd > 0)];
        if (free.MaxBy(row => row.Convergence.Rhat) is { Convergence.Rhat: > HighestRhat } worst)
        {
            yield return $"The chains disagree: R-hat is {worst.Convergence.Rhat:F3} for {worst.Variable}. {Cure}";
        }

        static double Effective(VariableSummary row) =>
            double.MaxNumber(0, double.MinNumber(row.Convergence.BulkEss, row.Convergence.TailEss));
        if (free.MinBy(Effective) is { } fewest && Effective(fewest) < FewestEffectiveDraws)
        {
            yield return $"There are only {Effective(fewest):F0} effective draws of {fewest.Variable}; an interval " +
                $"needs about {FewestEffectiveDraws}. {Cure}";
        }

        foreach ((int sd, SdPrior prior) in model.Sds.Index())
        {
            (string name, double top) =
                (model.Variables[model.FirstSd + sd], prior.Lower + (0.9 * (prior.Upper - prior.Lower)));
            int near = Enumerable.Range(0, draws.Rows).Count(row => draws[row, model.FirstSd + sd] > top);
            if (near > ShareAtBound * draws.Rows)
            {
                yield return $"{name} presses on its prior's bound of {prior.Upper}, so its effects are pooled more " +
                    "than the data ask. To free it, give --prior " +
                    $"'{name}~uniform({prior.Lower},{3 * prior.Upper:G6})'.";
            }
        }
    }
}
