using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Models.Mrp;

/// <param name="BlockSize">The side of a block; null for a tenth of the largest distance, as for kriging.</param>
internal sealed record MrpSchemes(IReadOnlyList<string> Names, int Folds, double? BlockSize)
{
    public const string Respondents = "respondents", Areas = "areas";

    public static string[] All => [CrossValidation.LeaveOneOut, Respondents, Areas, CrossValidation.ByBlocks];
}

/// <summary>
/// The model against the same one with no area effects, on respondents that neither has seen. Each fold of each is a
/// work item: one chain, as long as one of the fit's. Leaving one out reweights the draws from all the respondents.
/// </summary>
internal sealed class MrpCrossValidation
{
    /// <summary>Weights that leave fewer effective draws than this give a rough chance.</summary>
    private const double FewestEffectiveDraws = 100;

    private const double BlocksAcross = 10;

    private readonly IReadOnlyList<MrpAnswer> answers;
    private readonly Sampling sampling;
    private readonly List<Refit> refits = [];

    /// <summary>Lays the folds out, and refuses one that would leave a model with no posterior.</summary>
    /// <param name="survey">What messages call the answers.</param>
    public MrpCrossValidation(
        MrpModel model, MrpModel baseline, MrpSchemes schemes, Sampling sampling, string survey,
        CancellationToken cancellation)
    {
        (answers, this.sampling) = (model.Data.Answers, sampling with { Draws = sampling.LengthOf(0), Chains = 1 });
        int[] everyone = [.. Enumerable.Range(0, answers.Count)];
        foreach (string scheme in schemes.Names)
        {
            int[][] folds = scheme == CrossValidation.LeaveOneOut
                ? [everyone]
                : [.. Deal(scheme, schemes, model.Data, survey).Index().GroupBy(r => r.Item, r => r.Index)
                    .Select(f => f.ToArray())];
            refits.AddRange(folds.Select(held => new Refit(scheme, "mrp", model, held)));
            refits.AddRange(folds.Select(held => new Refit(scheme, "no-areas", baseline, held)));
            foreach (Refit refit in refits[^(2 * folds.Length)..^folds.Length])
            {
                Separation.RequirePosterior(Trained(refit), $"{survey}, without one fold of {scheme}", cancellation);
            }
        }
    }

    /// <summary>Of all the chains.</summary>
    public double Iterations => (double)refits.Count * MrpChain.Length(sampling, 0);

    /// <summary>Collective.</summary>
    public (Score[] Scores, string[] Warnings) Run(double interval, Engine engine)
    {
        using IProgressTask progress = engine.Progress.Begin("Cross-validating", refits.Count);
        IReadOnlyList<RecordBatch> results = engine.Work.Map(
            new Stage("folds", refits.Count)
            {
                Concurrency = engine.Threads,
                Divisible = true,
                ItemFinished = () => progress.Advance(1),
            },
            item => Predict(refits[item.Index], engine.Cancellation));
        Score[] scores =
        [
            .. refits.Zip(results).GroupBy(each => (each.First.Scheme, each.First.Name)).Select(group => Score.Of(
                group.Key.Scheme, group.Key.Name,
                [
                    .. group.SelectMany(each => each.First.Held.Zip(
                        each.Second.Doubles(0),
                        (i, chance) => Mark.OfChance(answers[i].Yes ? 1 : 0, chance, interval))),
                ])),
        ];
        int rough = refits.Zip(results).Where(each => each.First.Reweights).Select(
            each => each.Second.Doubles(1).Count(draws => !(draws >= FewestEffectiveDraws))).DefaultIfEmpty().Max();
        return (scores, rough == 0 ? [] :
        [
            $"Leaving one out rests on under {FewestEffectiveDraws} effective draws for " +
            $"{Wording.Count(rough, "respondent")}. Ask for more --draws, or refit with --cross-validate " +
            $"{MrpSchemes.Respondents}.",
        ]);
    }

    private int[] Deal(string scheme, MrpSchemes schemes, MrpData data, string survey)
    {
        int[] groups = [.. answers.Select((answer, i) => scheme == MrpSchemes.Areas ? answer.Area : i)];
        if (scheme == CrossValidation.ByBlocks)
        {
            Points places = data.Places!.ToPoints();
            groups = Folds.Blocks(
                places, schemes.BlockSize ?? (Geometry.Diameter(Geometry.Distinct(places).Places) / BlocksAcross));
        }

        return groups.Distinct().Count() is var count && count >= schemes.Folds
            ? Folds.Deal(groups, schemes.Folds, sampling.Seed)
            : throw new InputException(
                $"{survey} has too few {scheme} ({count:N0}) for {schemes.Folds:N0} folds. Give fewer --folds" +
                $"{(scheme == CrossValidation.ByBlocks ? ", or a smaller --block-size" : "")}.");
    }

    private MrpModel Trained(Refit refit) => refit.Reweights
        ? refit.Model
        : refit.Model.Given(Enumerable.Range(0, answers.Count).Except(refit.Held).Select(i => answers[i]));

    /// <summary>
    /// Each held-out respondent's chance of a yes, and the effective draws behind it. Dividing the posterior by the
    /// chance of one's own answer gives the posterior without it.
    /// </summary>
    private RecordBatch Predict(Refit refit, CancellationToken cancellation)
    {
        MrpAnswer[] held = [.. refit.Held.Select(i => answers[i])];
        double[] areas = new double[refit.Model.AreaCount], types = new double[held.Max(answer => answer.Type) + 1];
        double[] yeses = new double[held.Length], weights = new double[held.Length], squares = new double[held.Length];
        bool reweights = refit.Reweights;
        foreach (double[] draw in new MrpChain(Trained(refit), sampling, 0).Run(0, int.MaxValue, cancellation))
        {
            refit.Model.Predict(draw, areas, types);
            for (int i = 0; i < held.Length; i++)
            {
                double against = Math.Exp(-(areas[held[i].Area] + types[held[i].Type]));
                double weight = reweights ? 1 + (held[i].Yes ? against : 1 / against) : 1;
                (yeses[i], weights[i], squares[i]) =
                    (yeses[i] + (weight / (1 + against)), weights[i] + weight, squares[i] + (weight * weight));
            }
        }

        return Payload.Of([.. yeses.Zip(weights, (y, w) => y / w)], [.. weights.Zip(squares, (w, s) => w * w / s)]);
    }

    private sealed record Refit(string Scheme, string Name, MrpModel Model, int[] Held)
    {
        public bool Reweights => Scheme == CrossValidation.LeaveOneOut;
    }
}
