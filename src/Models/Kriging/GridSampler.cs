using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Kriging;

/// <summary>Draws and moments from the surface. Neither costs a factorization.</summary>
internal static class GridSampler
{
    public static double[][] Draws(Surface surface, Sampling sampling, Engine engine)
    {
        (int Chain, int Iteration)[] layout = sampling.Layout();
        return engine.Select(layout.Length, i =>
        {
            var random = new RandomStream(
                sampling.Seed, Purpose.GridDraw, layout[i].Chain, sampling.Discarded + layout[i].Iteration);
            while (true)
            {
                // Bounds on both variances can cut through a cell.
                Conditional posterior = surface.Lattice.Interpolate(surface.Sample(random));
                if (double.IsFinite(posterior.LogDensity))
                {
                    return posterior.Draw(random).ToRow();
                }
            }
        });
    }

    /// <summary>
    /// The mean and sd of each variable by quadrature, which long tails would make noisy in the draws.
    /// </summary>
    public static (double Mean, double Sd)[] Moments(Surface surface, Engine engine)
    {
        int[] cells = [.. Enumerable.Range(0, surface.Cells.Length).Where(i => surface.Probabilities[i] > 0)];
        var moments = engine.Select(cells.Length, i => surface.Lattice.Interpolate(surface.Centre(cells[i])).Moments());
        Component Part(int i, int variable) =>
            new(surface.Probabilities[cells[i]], moments[i][variable].Mean, Math.Pow(moments[i][variable].Sd, 2));
        return [.. moments[0]
            .Select((_, variable) => Component.Moments([.. cells.Select((_, i) => Part(i, variable))]))];
    }
}
