using Krige.Hpc.Data;
using MathNet.Numerics.Distributions;

namespace Krige.Hpc.Models.Validation;

/// <summary>How well one held-out respondent was predicted.</summary>
/// <param name="Crps">The continuous ranked probability score, in the outcome's unit. Lower is better.</param>
/// <param name="Covered">One if the equal-tailed interval holds the outcome, and zero if not.</param>
internal readonly record struct Mark(double Error, double Crps, double Covered)
{
    public static Mark OfNormal(double observed, double mean, double sd, double interval)
    {
        double z = (observed - mean) / sd, inside = (2 * Normal.CDF(0, 1, z)) - 1;
        return new(
            observed - mean, sd * ((z * inside) + (2 * Normal.PDF(0, 1, z)) - (1 / Math.Sqrt(Math.PI))),
            Math.Abs(inside) <= interval ? 1 : 0);
    }

    /// <summary>
    /// For an outcome of 0 or 1, whose CRPS is the Brier score. It is covered by the share of its own step of the
    /// distribution function that lies between the two tails, which for calibrated chances averages the interval.
    /// </summary>
    public static Mark OfChance(double observed, double chance, double interval)
    {
        double error = observed - chance, step = 1 - Math.Abs(error), tail = (1 - interval) / 2;
        return new(error, error * error, step > tail ? (Math.Min(step, 1 - tail) - tail) / step : 0);
    }
}

/// <summary>One model under one scheme of holding respondents out: a row of cross_validation.csv.</summary>
internal sealed record Score(string Scheme, string Model, int Respondents, double Rmse, double Crps, double Coverage)
{
    public const string File = "cross_validation.csv";

    /// <summary>With no marks, the three means are NaN.</summary>
    public static Score Of(string scheme, string model, IReadOnlyList<Mark> marks) => new(
        scheme, model, marks.Count, Math.Sqrt(marks.Sum(mark => mark.Error * mark.Error) / marks.Count),
        marks.Sum(mark => mark.Crps) / marks.Count, marks.Sum(mark => mark.Covered) / marks.Count);

    public static void Write(IEnumerable<Score> scores, Func<string, string> pathOf)
    {
        using var table = new CsvWriter(pathOf(File), "scheme", "model", "respondents", "rmse", "crps", "coverage");
        foreach (Score score in scores)
        {
            table.Row(score.Scheme, score.Model, score.Respondents, score.Rmse, score.Crps, score.Coverage);
        }
    }
}
