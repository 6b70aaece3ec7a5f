using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;
using static Krige.Hpc.Models.Validation.CrossValidation;

namespace Krige.Hpc.Host.Checking;

/// <summary>Cross-validates a fit against least squares, and writes and prints the scores.</summary>
internal sealed class CrossValidationStep
{
    public static readonly Setting
        Schemes = new(
            "cross-validate", "SCHEMES",
            $"{LeaveOneOut}, {ByBlocks}, or both with a comma between them, which is the default."),
        BlockSize = new(
            "block-size", "DISTANCE",
            "The side of the squares that are held out whole. Default: a tenth of the largest distance.");

    public static readonly Setting[] Options = [Schemes, FoldSettings.Folds, BlockSize];

    private readonly Streams streams;
    private readonly CrossValidationOptions options;
    private readonly long? seed;

    /// <param name="interval">The fit's.</param>
    public CrossValidationStep(Settings settings, Streams streams, double interval)
    {
        string[] both = [LeaveOneOut, ByBlocks];
        string[] schemes = settings.Text(Schemes)?.ToLowerInvariant() is { } text and not "true"
            ? text.Split(',', StringSplitOptions.TrimEntries)
            : both;
        if (schemes.Except(both).Any())
        {
            throw settings.Invalid(Schemes, $"give {LeaveOneOut}, {ByBlocks} or {LeaveOneOut},{ByBlocks}");
        }

        if (!schemes.Contains(ByBlocks))
        {
            settings.Forbid($"--{Schemes.Name} {ByBlocks}", FoldSettings.Folds, BlockSize);
        }

        (this.streams, seed) = (streams, settings.Seed());
        options = new(
            schemes.Contains(LeaveOneOut), schemes.Contains(ByBlocks), settings.FoldCount(),
            settings.Number(BlockSize, size => size > 0, "a positive distance"), 0,
            settings.Share(Known.Interval) ?? interval);
    }

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) => Options.Any(settings.Has) && settings.Text(Schemes) != "false";

    public Sizing Plan(FitShape fit) => Size(fit, options);

    /// <summary>Collective.</summary>
    public CrossValidation Run(Fit fit, Engine engine) =>
        CrossValidation.Run(fit, options with { Seed = seed ?? fit.Sampling.Seed }, engine);

    public static void Write(CrossValidation result, Func<string, string> pathOf) => result.Write(pathOf);

    /// <summary>Empty if nothing was approximated.</summary>
    public static IEnumerable<string> Accuracy(CrossValidation result) => result.Change is not { } change ? [] :
    [
        $"Each respondent is kriged from at most {HoldOut.LocalSizes[^1]:N0} sites. Against half as many, no mean " +
        $"moved by more than {change.MeanChange:0.####} sd, and no sd by more than {100 * change.SdChange:0.##}%.",
    ];

    public void Print(CrossValidation result)
    {
        TextWriter output = streams.Out;
        FoldSettings.PrintScores(output, result.Scores, options.Interval);
        output.WriteLine();
        output.WriteLine(result.Covariances is [var (range, ratio, sill)]
            ? $"The coefficients are estimated afresh each time; the covariance stays at range {Number(range)}, " +
                $"partial sill {Number(sill)} and nugget {Number(sill * ratio)}."
            : $"Each of the {result.Covariances.Count:N0} subsamples is validated on its own, at its own covariance, " +
                "so these are the scores of a survey of a subsample's size.");
        if (options.Blocks)
        {
            output.WriteLine(
                $"{Wording.Count(result.Blocks, "block")} of side {Number(result.BlockSize)} were dealt into " +
                $"{options.Folds:N0} folds.");
        }

        Accuracy(result).ToList().ForEach(output.WriteLine);
        output.WriteLine();
        foreach (var lost in result.Respondents.Where(row => !row.IsScored).GroupBy(row => row.Scheme))
        {
            streams.Warn(
                $"{lost.Key}: the scores lack {Wording.Count(lost.Count(), "respondent")}, the first in row " +
                $"{lost.First().FileRow}. The others cannot determine a coefficient that they need, as when all who " +
                "have one level of a factor are held out together.");
        }
    }
}
