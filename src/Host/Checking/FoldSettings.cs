using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>What the cross-validation of any model has in common: its folds, and its table of scores.</summary>
internal static class FoldSettings
{
    public static readonly Setting Folds =
        new("folds", "K", "How many shares of the survey are held out in turn. Default: 5.");

    public static int FoldCount(this Settings settings) => settings.Count(Folds, 2, 10_000) ?? 5;

    public static void PrintScores(TextWriter output, IEnumerable<Score> scores, double interval) =>
        TextColumns.Write(output,
        [
            ["scheme", "model", "respondents", "rmse", "crps", $"in the {Percent(interval)} interval"],
            .. scores.Select(score => (string[])
            [
                score.Scheme, score.Model, $"{score.Respondents:N0}", Number(score.Rmse), Number(score.Crps),
                score.Respondents == 0 ? "" : Percent(score.Coverage),
            ]),
        ], leftAligned: 2);
}
