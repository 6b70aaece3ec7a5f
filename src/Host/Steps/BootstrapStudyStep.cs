using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Runs the Monte Carlo study of pooled subsamples, and writes and prints it.</summary>
internal sealed class BootstrapStudyStep
{
    public static readonly Setting
        Replicates = new("replicates", "N", "Surveys to simulate in the study of subsamples. Default: 50."),
        Fractions =
            new("fractions", "F,G", "The shares of respondents in a subsample to compare. Default: 0.05,0.1,0.25."),
        Counts = new("subsample-counts", "N,M", "The numbers of subsamples to compare. Default: 1,5,20.");

    private readonly BootstrapStudy study;
    private DesignScore[] scores = [];

    public BootstrapStudyStep(Settings settings, long seed, double interval)
    {
        double[] List(Setting setting, string otherwise, Func<double, bool> holds, string rule) =>
        [
            .. (settings.Text(setting) ?? otherwise).Split(',', StringSplitOptions.TrimEntries).Select(text =>
                Cells.TryNumber(text, out double value) && holds(value)
                    ? value
                    : throw settings.Invalid(setting, $"give {rule}, with commas between them")).Distinct().Order(),
        ];
        double[] counts =
            List(Counts, "1,5,20", n => n is >= 1 and <= 1000 && double.IsInteger(n), "whole numbers from 1 to 1000");
        study = new(
            settings.Count(Replicates, 2, 10_000) ?? 50,
            List(Fractions, "0.05,0.1,0.25", share => share is > 0 and < 1, "shares above 0 and below 1"),
            [.. counts.Select(n => (int)n)], settings.Seed() ?? seed, settings.Share(Known.Interval) ?? interval);
    }

    public static Setting[] Options => [Replicates, Fractions, Counts];

    public int Surveys => study.Replicates;

    public void Check(FitStep fitting) => study.Require(fitting.Respondents, fitting.Sampling);

    public void Run(Fit fit, Engine engine) => scores = study.Run(fit, engine);

    public void Write(Func<string, string> pathOf)
    {
        using var table = new CsvWriter(
            pathOf("brss.csv"), "fraction", "subsamples", "variable", "truth", "bias", "rmse", "gap", "width",
            "width_ratio", "coverage", "seconds");
        Array.ForEach(scores, s => table.Row(
            s.Fraction, s.Subsamples, s.Variable, s.Truth, s.Bias, s.Rmse, s.Gap, s.Width, s.WidthRatio, s.Coverage,
            s.Seconds));
    }

    public void Print(TextWriter output)
    {
        static string Mean(IEnumerable<DesignScore> some, Func<DesignScore, double> figure, int decimals) =>
            Fixed(some.Select(figure).DefaultIfEmpty(double.NaN).Average(), decimals);
        static string Kind(DesignScore score) =>
            score.Variable.StartsWith("beta[", StringComparison.Ordinal) ? "coefficients" : score.Variable;
        Terminal.TextColumns.Write(output,
        [
            ["variable", "fraction", "subsamples", "bias", "gap", "width ratio", "coverage", "seconds"],
            .. from score in scores
               where score.Variable is not ("ratio" or "decay") && !double.IsNaN(score.Gap)
               group score by Kind(score) into kind
               from design in kind.GroupBy(score => (score.Fraction, score.Subsamples))
               select (string[])
               [
                   kind.Key, $"{design.Key.Fraction}", $"{design.Key.Subsamples}",
                   design.Count() == 1 ? Number(design.First().Bias) : "", Mean(design, s => s.Gap, 2),
                   Mean(design, s => s.WidthRatio, 2), Mean(design, s => s.Coverage, 2), Number(design.First().Seconds),
               ],
        ]);
        output.WriteLine(
            $"\nOver {study.Replicates} simulated surveys, with {Percent(study.Interval)} intervals. A fraction of 1 " +
            "is the whole survey. The gap is the distance from its posterior mean, in its sds.\n");
    }
}
