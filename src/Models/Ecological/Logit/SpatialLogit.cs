using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Array = System.Array;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Fits appendix A's model. Its chains are work items, a segment at a time, so that they can resume.</summary>
internal static class SpatialLogit
{
    /// <summary>Iterations in a segment. Each segment factors once more, and its length changes no draw.</summary>
    private const int Segment = 50;

    /// <summary>Up to this many places, the fields' prior is compared with the exact one.</summary>
    private const int MostChecked = 6000;

    /// <summary>The units, evenly spaced, whose own chains are diagnosed.</summary>
    private const int Diagnosed = 100;

    public static MethodResult Result(Units units, EcologicalOptions options, Engine engine)
    {
        try
        {
            using var prior = new FieldPrior(units.Places!, options.Fields, engine);
            var model = new LogitModel(units, prior, engine);
            Solvers.Sizing.Holding(8.0 * options.Sampling.Draws * model.Size)
                .Require(engine, "spatial-logit", "Allow more memory, or keep fewer --draws and --thin them.");
            return Summarise(
                model, Sample(model, LogitPilot.Find(model, engine), options.Sampling, engine), options, engine);
        }
        catch (NotPositiveDefiniteException)
        {
            throw new InputException(
                $"{units.Source}: spatial-logit's correlations are singular to rounding at --power " +
                $"{options.Fields.Power}. Lower the power, or give units that nearly coincide the same place.");
        }
    }

    private static Run Sample(LogitModel model, LogitPilot pilot, Sampling sampling, Engine engine)
    {
        int Iterations(int chain) => sampling.BurnIn + (sampling.LengthOf(chain) * sampling.Thin);
        List<double[]>[] kept = [.. Enumerable.Range(0, sampling.Chains).Select(_ => new List<double[]>())];
        IReadOnlyList<RecordBatch>? latest = null;
        double accepted = 0, singular = 0;
        using IProgressTask progress =
            engine.Progress.Begin("Running spatial-logit's chains", (double)Iterations(0) * sampling.Chains);
        for (int done = 0; done < Iterations(0); done += Segment)
        {
            (int first, int end, IReadOnlyList<RecordBatch>? before) =
                (done, Math.Min(done + Segment, Iterations(0)), latest);
            var stage = new Stage($"spatial-logit to {end}", sampling.Chains)
            {
                Concurrency = engine.Threads,
                ItemFinished = () => progress.Advance(end - first),
            };
            latest = engine.Work.Map(stage, item =>
            {
                RandomStream Stream(int step) => new(sampling.Seed, Purpose.SpatialLogit, item.Index, step);
                LogitChain chain = before?[item.Index] is { } saved
                    ? new(model, pilot, new(model, pilot.Likelihood, saved.Doubles(0)), saved.Doubles(1))
                    : LogitChain.Start(model, pilot, Stream(0));
                List<double> draws = [];
                for (int step = first + 1; step <= Math.Min(end, Iterations(item.Index)); step++)
                {
                    engine.Cancellation.ThrowIfCancellationRequested();
                    chain.Iterate(Stream(step));
                    if (step > sampling.BurnIn && (step - sampling.BurnIn) % sampling.Thin == 0)
                    {
                        draws.AddRange([.. chain.State(), .. chain.Theta]);
                    }
                }

                return Payload.Of(chain.Theta, chain.White, [.. draws], [chain.Accepted, chain.Singular]);
            });
            foreach ((List<double[]> draws, RecordBatch batch) in kept.Zip(latest))
            {
                draws.AddRange(Replicates.Rows(batch.Doubles(2), model.Size + pilot.Peak.At.Length));
                (accepted, singular) = (accepted + batch.Doubles(3)[0], singular + batch.Doubles(3)[1]);
            }
        }

        double proposed = Enumerable.Range(0, sampling.Chains).Sum(chain => (double)Iterations(chain));
        return new([.. kept.SelectMany(draws => draws)], accepted / proposed, singular / proposed);
    }

    private static MethodResult Summarise(LogitModel model, Run run, EcologicalOptions options, Engine engine)
    {
        const string Method = Methods.SpatialLogit;
        Units units = model.Units;
        double[] Rates(int group, int unit) =>
            Array.ConvertAll(run.Draws, state => LogitModel.Logistic(model.GroupLogit(state, group, unit)));
        var draws = new UnitDraws(run.Draws.Length, unit => [Rates(0, unit), Rates(1, unit)]);
        (Estimate[][] local, double[][] overall) = draws.Summarise(units, options.Interval, engine);

        double[][] thetas = [.. run.Draws.Select(draw => draw[model.Size..])];
        Parameter Summary(string name, double[] values) =>
            Parameter.OfChains(name, values, options.Sampling, options.Interval);
        Parameter[] Both(string name, Func<int, double[]> values) =>
            [.. Units.Groups.Select((group, g) => Summary($"{name}_{group}", values(g)))];
        Parameter[] ranges = Both("range", g => [.. thetas.Select(theta => model.Range(theta, g))]);
        int[] sample = Samples.Spaced(units.Count, Diagnosed);
        Convergence[] each =
            engine.Select(2 * sample.Length, k => Summary("", Rates(k % 2, sample[k / 2])).Convergence);
        var worst = new Convergence(each.Max(c => c.Rhat), each.Min(c => c.BulkEss), each.Min(c => c.TailEss));
        bool isExact = model.Prior.Fronts.Length == 1;
        double[] divergences =
        [
            .. ranges.Select(range => isExact ? 0
                : model.Prior.Places.Count > MostChecked ? double.NaN
                : model.Prior.Divergence(range.Estimate.Median)),
        ];
        Parameter[] parameters =
        [
            .. Both("overall", g => overall[g]), .. Both("intercept", g => run.Draws.Column(model.Size - 2 + g)),
            .. Both("variance", g => [.. thetas.Select(theta => model.Variance(theta, g))]), .. ranges,
            .. Both("decay", g => [.. ranges[g].Draws!.Select(range => 1 / range)]),
            new("worst_unit", Estimate.Missing) { Convergence = worst }, Parameter.Plain("acceptance", run.Accepted),
            .. divergences.Select((divergence, g) => Parameter.Plain($"divergence_{Units.Groups[g]}", divergence)),
        ];
        string accuracy = isExact ? "the fields are exact."
            : $"each field is approximated in {model.Prior.Fronts.Length:N0} blocks, " + (double.IsNaN(divergences[0])
                ? "and there are too many places to measure how well."
                : $"at a Kullback-Leibler divergence of {divergences.Max():0.###}.");
        string cut = $"{Method}: {100 * run.Singular:0.##}% of moves were refused because the correlations were " +
            "singular to rounding, which cuts off the longest ranges. Lower --power.";
        return new(Method, [parameters[0].Estimate, parameters[1].Estimate], local)
        {
            Parameters = parameters,
            Draws = draws,
            Notes =
            [
                $"{Method}: {100 * run.Accepted:F0}% of the moves of the variances and decays were accepted.",
                $"{Method}: {accuracy}",
            ],
            Accuracy = $"{Method}: {accuracy}",
            Warnings = [.. Parameter.Unsettled(Method, parameters), .. run.Singular > 0 ? [cut] : (string[])[]],
        };
    }

    /// <param name="Draws">Chain after chain: a state, and then θ.</param>
    /// <param name="Accepted">The share of the proposals of θ.</param>
    private sealed record Run(double[][] Draws, double Accepted, double Singular);
}
