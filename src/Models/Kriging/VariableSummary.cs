using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Kriging;

/// <summary>One row of a fit's summary.</summary>
internal sealed record VariableSummary(string Variable, Estimate Estimate, Convergence Convergence)
{
    public static VariableSummary[] Of(
        Posterior posterior, IReadOnlyList<string> variables, Sampling sampling, double interval, Engine engine)
    {
        (int Chain, int Iteration)[] layout = sampling.Layout();
        return engine.Select(variables.Count, i =>
        {
            VariableSummary row = OfDraws(variables[i], [.. posterior.Draws.Select(draw => draw[i])], layout, interval);
            return posterior.Moments is [] ? row : row with
            {
                Estimate = row.Estimate with { Mean = posterior.Moments[i].Mean, Sd = posterior.Moments[i].Sd },
            };
        });
    }

    public static VariableSummary OfDraws(
        string variable, double[] values, (int Chain, int Iteration)[] layout, double interval) => new(
        variable, Estimate.OfDraws(values, interval),
        Convergence.Of(
            [.. values.Zip(layout).GroupBy(each => each.Second.Chain, each => each.First).Select(c => c.ToArray())]));
}
