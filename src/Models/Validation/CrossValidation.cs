using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Validation;

/// <param name="BlockSize">The side of a block; null for a tenth of the largest distance.</param>
internal sealed record CrossValidationOptions(
    bool LeaveOneOut, bool Blocks, int Folds, double? BlockSize, long Seed, double Interval);

/// <summary>One respondent, as predicted without them. Parts, blocks and folds count from zero.</summary>
/// <param name="Place">Their block and its fold; null if they were left out alone.</param>
internal sealed record HeldOut(
    string Scheme, int Part, int FileRow, (int Block, int Fold)? Place, double Observed,
    (double Mean, double Sd) Kriging, (double Mean, double Sd) Ols)
{
    /// <summary>The models are compared on the same respondents.</summary>
    public bool IsScored => !double.IsNaN(Kriging.Mean + Kriging.Sd + Ols.Mean);
}

/// <summary>
/// Kriging against least squares, on respondents that neither has seen. A pooled fit is validated subsample by
/// subsample.
/// </summary>
/// <param name="Covariances">What each part was held at.</param>
/// <param name="Change">Where kriging is local, how far it moved from neighbourhoods of half the size.</param>
internal sealed record CrossValidation(
    IReadOnlyList<Score> Scores, IReadOnlyList<HeldOut> Respondents,
    IReadOnlyList<(double Range, double Ratio, double PartialSill)> Covariances, double BlockSize, int Blocks,
    Change? Change)
{
    public const string LeaveOneOut = "leave-one-out", ByBlocks = "blocks";

    private const double BlocksAcross = 10;

    /// <summary>In factorizations: two to leave one out, and for each fold its own and the kriging from it.</summary>
    public static Sizing Size(FitShape fit, CrossValidationOptions options)
    {
        double kept = 1 - (1.0 / options.Folds), sites = fit.Survey.Count, hood = HoldOut.LocalSizes[^1];
        double factorizations = (options.LeaveOneOut ? 2 : 1)
            + (options.Blocks ? (options.Folds * Math.Pow(kept, 3)) + (3 * kept * kept) : 0);
        double local = fit.Solver.Kind == SolverKind.Vecchia ? 3 * sites * hood * hood : 0;
        return Sizing.OfForecast(fit with { Draws = 0 }, 3.0 * fit.Parts * fit.Survey.Respondents.Count, 0, 0) with
        {
            Flops = fit.Parts * factorizations * (fit.Solver.FlopsAt(fit.Survey.Count) + local),
        };
    }

    /// <summary>Collective.</summary>
    public static CrossValidation Run(Fit fit, CrossValidationOptions options, Engine engine)
    {
        int parts = fit.Parts.Count;
        (double side, int[] blockOf, int[] foldOf) = options.Blocks ? Divide(fit.Respondents, options) : (0, [], []);
        int[] Members(int part) => fit.Parts[part].Members ?? [.. Enumerable.Range(0, fit.Respondents.Count)];
        (int Part, int[] Held)[] folds =
        [
            .. Enumerable.Range(0, options.Blocks ? parts : 0).SelectMany(part => Members(part).Index()
                .GroupBy(each => foldOf[each.Item], each => each.Index).OrderBy(fold => fold.Key)
                .Select(fold => (part, fold.ToArray()))),
        ];
        foreach ((int part, int[] held) in folds)
        {
            RequireRest(fit.Respondents, Members(part), held);
        }

        FitShape shape = fit.Shape();
        Sizing size = Size(shape, options);
        size.Require(engine, "Cross-validation", "Allow more memory, or use --solver vecchia.");
        int concurrency = Math.Min(engine.Device.Concurrency(shape.Survey.Count), size.MostInFlight(engine));
        (Predicted Predicted, double[] Extra)[] Map(string name, int count, Func<int, Engine, RecordBatch> work)
        {
            using IProgressTask progress = engine.Progress.Begin(name, count);
            Engine inner = engine with
            {
                Threads = Math.Max(1, engine.Threads / Math.Min(concurrency, count)),
                Kept = parts > 1 ? null : engine.Kept,
            };
            var stage = new Stage(name, count) { Concurrency = concurrency, ItemFinished = () => progress.Advance(1) };
            return [.. engine.Work.Map(stage, item => work(item.Index, inner)).Select(Predicted.FromBatch)];
        }

        var wholes = Map(options.LeaveOneOut ? "Leaving one out" : "Finding the partial sill", parts, (part, inner) =>
        {
            var holdOut = new HoldOut(fit, part, inner);
            (double partialSill, Predicted predicted) = holdOut.LeaveOneOut(options.LeaveOneOut);
            return predicted.ToBatch(holdOut.Range, holdOut.Ratio, partialSill);
        });
        var byFold = folds is [] ? [] : Map("Holding out blocks", folds.Length, (item, inner) =>
            new HoldOut(fit, folds[item].Part, inner).Fold(folds[item].Held, wholes[folds[item].Part].Extra[2])
                .ToBatch());

        IEnumerable<HeldOut> Rows(string scheme, int part, int[] members, Predicted predicted) =>
            members.Zip(predicted.Kriging, predicted.Ols).Select(each => new HeldOut(
                scheme, part, fit.Respondents.FileRows[each.First],
                scheme == ByBlocks ? (blockOf[each.First], foldOf[each.First]) : null,
                fit.Respondents.Outcome[each.First], each.Second, each.Third));
        HeldOut[] respondents =
        [
            .. wholes.SelectMany((whole, part) => Rows(LeaveOneOut, part, Members(part), whole.Predicted)),
            .. folds.Zip(byFold, (fold, result) => (fold, result.Predicted, Members: Members(fold.Part)))
                .SelectMany(each => Rows(
                    ByBlocks, each.fold.Part, [.. each.fold.Held.Select(i => each.Members[i])], each.Predicted))
                .OrderBy(row => (row.Part, row.FileRow)),
        ];
        return new(
            [.. respondents.GroupBy(row => row.Scheme).SelectMany(scheme => ScoresOf(scheme, options.Interval))],
            respondents, [.. wholes.Select(whole => (whole.Extra[0], whole.Extra[1], whole.Extra[2]))], side,
            blockOf.Distinct().Count(),
            fit.Parts.Any(part => part.Solver.Kind == SolverKind.Vecchia)
                ? Forecasting.Change.Worst([.. wholes.Concat(byFold).Select(each => each.Predicted.Change)])
                : null);
    }

    public void Write(Func<string, string> pathOf)
    {
        Score.Write(Scores, pathOf);
        using var table = new CsvWriter(
            pathOf("held_out.csv"), "scheme", "subsample", "row", "block", "fold", "observed", "kriging_mean",
            "kriging_sd", "ols_mean", "ols_sd");
        foreach (HeldOut row in Respondents)
        {
            table.Row(
                row.Scheme, Covariances.Count > 1 ? $"{row.Part + 1}" : "", row.FileRow, $"{row.Place?.Block + 1}",
                $"{row.Place?.Fold + 1}", row.Observed, row.Kriging.Mean, row.Kriging.Sd, row.Ols.Mean, row.Ols.Sd);
        }
    }

    private static (double Side, int[] BlockOf, int[] FoldOf) Divide(
        Respondents respondents, CrossValidationOptions options)
    {
        Points places = respondents.Places;
        double side = options.BlockSize ?? (Geometry.Diameter(Geometry.Distinct(places).Places) / BlocksAcross);
        int[] blockOf = Folds.Blocks(places, side);
        int blocks = blockOf.Max() + 1;
        return blocks >= options.Folds
            ? (side, blockOf, Folds.Deal(blockOf, options.Folds, options.Seed))
            : throw new InputException(
                $"{respondents.Source}: the respondents lie in {Wording.Count(blocks, "block")} of side {side:G4}, " +
                $"too few for {options.Folds:N0} folds. Give a smaller --block-size or fewer --folds.");
    }

    private static void RequireRest(Respondents respondents, int[] members, int[] held)
    {
        int[] rest = [.. Enumerable.Range(0, members.Length).Except(held).Select(i => members[i])];
        if (rest.Length <= respondents.Design.Columns + 1
            || rest.All(i => respondents.Places.Distance(i, respondents.Places, rest[0]) == 0)
            || rest.All(i => respondents.Outcome[i] == respondents.Outcome[rest[0]]))
        {
            throw new InputException(
                $"{respondents.Source}: without one fold, {rest.Length:N0} of {members.Length:N0} respondents are " +
                "left, too few or too much alike to predict from. Give a smaller --block-size or more --folds, or " +
                $"use --cross-validate {LeaveOneOut}.");
        }
    }

    private static Score[] ScoresOf(IGrouping<string, HeldOut> scheme, double interval)
    {
        Score Of(string model, Func<HeldOut, (double Mean, double Sd)> predicted) => Score.Of(scheme.Key, model,
        [
            .. scheme.Where(row => row.IsScored)
                .Select(row => Mark.OfNormal(row.Observed, predicted(row).Mean, predicted(row).Sd, interval)),
        ]);
        return [Of("kriging", row => row.Kriging), Of("ols", row => row.Ols)];
    }
}
