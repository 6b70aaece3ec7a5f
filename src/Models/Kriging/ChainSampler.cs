using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Runs chains as work items, a segment at a time, so that they spread over ranks and resume within a chain.
/// </summary>
internal static class ChainSampler
{
    /// <summary>The arithmetic in a segment: about a second of one core. Its length does not change any draw.</summary>
    private const double SegmentFlops = 5e10;

    private const int LongestSegment = 2000;

    public static (double[][] Draws, ChainState[] States) Run(
        Surface surface, ISolver solver, Sampling sampling, Continuation? earlier, Engine engine)
    {
        KrigingModel model = surface.Model;
        var proposal = new Proposal(surface);
        int Iterations(int chain) => earlier is null
            ? sampling.BurnIn + (sampling.LengthOf(chain) * sampling.Thin)
            : (sampling.LengthOf(chain) - earlier.Kept[chain].Count()) * sampling.Thin;
        int longest = Enumerable.Range(0, sampling.Chains).Max(Iterations);
        int segment = (int)Math.Clamp(SegmentFlops / solver.Flops, 1, LongestSegment);
        List<double>[] kept =
            [.. Enumerable.Range(0, sampling.Chains).Select(i => (earlier?.Kept[i] ?? []).SelectMany(draw => draw).ToList())];
        IReadOnlyList<RecordBatch>? latest = null;
        using IProgressTask progress =
            engine.Progress.Begin("Running the chains", (double)longest * sampling.Chains);
        for (int done = 0; done < longest; done += segment)
        {
            int length = Math.Min(segment, longest - done), end = done + length;
            IReadOnlyList<RecordBatch>? before = latest;
            latest = engine.Work.Map(
                new Stage($"chains to {end}", sampling.Chains)
                {
                    Concurrency = engine.ShareOf(solver.Concurrency),
                    ItemFinished = () => progress.Advance(length),
                },
                item =>
                {
                    var chain = new Chain(model, solver, proposal, sampling, item.Index);
                    (ChainState state, SufficientStatistics statistics) = before?[item.Index] is { } saved
                        ? (ChainState.FromArray(saved.Doubles(0)), new(saved.Doubles(1)))
                        : earlier is null ? chain.Start() : chain.Resume(earlier.States[item.Index]);
                    var draws = new List<double>();
                    int until = (earlier?.States[item.Index].Iteration ?? 0) + Math.Min(end, Iterations(item.Index));
                    (state, statistics) = chain.Run(state, statistics, until, draws);
                    return Payload.Of(state.ToArray(), statistics.Values, [.. draws]);
                });
            for (int chain = 0; chain < kept.Length; chain++)
            {
                kept[chain].AddRange(latest[chain].Doubles(2));
            }
        }

        int width = Draw.Variables(model.Sites.Respondents.Coefficients).Count;
        return (
            [.. kept.SelectMany(values => values.Chunk(width))],
            [.. latest!.Select(batch => ChainState.FromArray(batch.Doubles(0)))]);
    }
}
