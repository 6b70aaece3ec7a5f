using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>The posterior from one set of respondents.</summary>
/// <param name="Draws">Chain after chain, each draw in the order of <see cref="Draw.Variables"/>.</param>
/// <param name="Moments">Each variable's mean and sd by quadrature; empty for MCMC.</param>
/// <param name="Chains">Empty for the grid method.</param>
/// <param name="Nodes">Factorizations spent on the surface.</param>
internal sealed record Posterior(
    double[][] Draws,
    SurfacePoint[] Surface,
    (double Mean, double Sd)[] Moments,
    ChainState[] Chains,
    int Nodes,
    double InterpolationError,
    SolverReport Solver)
{
    public static Posterior Compute(
        KrigingModel model, Sampling sampling, SolverRequest request, Engine engine, Continuation? earlier = null)
    {
        using var choice = new SolverChoice(model, request, engine);
        (Surface surface, ISolver solver, SolverReport report) = choice.Run();
        (double[][] draws, ChainState[] chains) = sampling.Method == Method.Mcmc
            ? ChainSampler.Run(surface, solver, sampling, earlier, engine)
            : (GridSampler.Draws(surface, sampling, engine), []);
        return new(
            draws, surface.Points(), sampling.Method == Method.Grid ? GridSampler.Moments(surface, engine) : [], chains,
            surface.Nodes, surface.InterpolationError, report);
    }

    public static Posterior FromBatch(RecordBatch batch)
    {
        double[] scalars = batch.Doubles(0);
        return new(
            [.. batch.Doubles(1).Chunk((int)scalars[0])],
            [.. batch.Doubles(2).Chunk(3).Select(a => new SurfacePoint(a[0], a[1], a[2]))],
            [.. batch.Doubles(3).Chunk(2).Select(a => (a[0], a[1]))],
            [.. Enumerable.Range(4, batch.ColumnCount - 4).Select(i => ChainState.FromArray(batch.Doubles(i)))],
            (int)scalars[1],
            scalars[2],
            SolverReport.FromArray(scalars[3..]));
    }

    public RecordBatch ToBatch() => Payload.Of(
    [
        [Draws[0].Length, Nodes, InterpolationError, .. Solver.ToArray()],
        [.. Draws.SelectMany(draw => draw)],
        [.. Surface.SelectMany(point => new[] { point.Range, point.Ratio, point.Probability })],
        [.. Moments.SelectMany(moment => new[] { moment.Mean, moment.Sd })],
        .. Chains.Select(chain => chain.ToArray()),
    ]);
}
