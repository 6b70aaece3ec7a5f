using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// Runs chains as work items, a segment at a time, so that they spread over ranks and resume within a chain.
/// </summary>
internal static class MrpSampler
{
    /// <summary>The respondents that a segment passes over: about a second of one core. It changes no draw.</summary>
    private const double SegmentWork = 2e7;

    /// <summary>An area costs about as much as this many respondents.</summary>
    private const double AreaWork = 20;

    private const int LongestSegment = 1000;

    /// <returns>A row for each draw, chain by chain, on every process.</returns>
    public static Matrix Run(MrpModel model, Sampling sampling, Engine engine)
    {
        double work = model.Cells.Sum(cell => cell.Trials) + (AreaWork * model.AreaCount);
        int segment = (int)Math.Clamp(SegmentWork / work, 1, LongestSegment), most = MrpChain.Length(sampling, 0);
        var draws = new Matrix(sampling.Draws, model.Variables.Count);
        int[] filled = new int[sampling.Chains];
        for (int chain = 1; chain < filled.Length; chain++)
        {
            filled[chain] = filled[chain - 1] + (sampling.LengthOf(chain - 1) * draws.Columns);
        }

        IReadOnlyList<RecordBatch>? latest = null;
        using IProgressTask progress = engine.Progress.Begin("Running the chains", (double)most * sampling.Chains);
        for (int done = 0; done < most; done += segment)
        {
            (int first, int end, IReadOnlyList<RecordBatch>? before) = (done, Math.Min(most, done + segment), latest);
            latest = engine.Work.Map(
                new Stage($"chains to {end}", sampling.Chains)
                {
                    Concurrency = engine.ShareOf(engine.Threads),
                    ItemFinished = () => progress.Advance(end - first),
                },
                item =>
                {
                    var chain = new MrpChain(model, sampling, item.Index, before?[item.Index].Doubles(0));
                    List<double> kept = [];
                    foreach (double[] draw in chain.Run(first, end, engine.Cancellation))
                    {
                        kept.AddRange(draw);
                    }

                    return Payload.Of(chain.State, [.. kept]);
                });
            for (int chain = 0; chain < filled.Length; chain++)
            {
                double[] kept = latest[chain].Doubles(1);
                kept.CopyTo(draws.Values, filled[chain]);
                filled[chain] += kept.Length;
            }
        }

        return draws;
    }
}
