using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Draws of both rates in every unit. They are made a unit at a time, and are the same each time.</summary>
/// <param name="Of">For a unit, each group's draws.</param>
internal sealed record UnitDraws(int Count, Func<int, double[][]> Of)
{
    /// <summary>Units that are summed together. It fixes the order of the sums.</summary>
    private const int Chunk = 64;

    /// <summary>Each unit's estimates, and the draws of each group's overall rate.</summary>
    public (Estimate[][] Local, double[][] Overall) Summarise(Units units, double interval, Engine engine)
    {
        Estimate[][] local = MethodResult.ByUnit(units, (_, _) => default);
        double[][][] parts = engine.Select((units.Count + Chunk - 1) / Chunk, chunk =>
        {
            double[][] sums = [new double[Count], new double[Count]];
            for (int unit = chunk * Chunk; unit < Math.Min(units.Count, (chunk + 1) * Chunk); unit++)
            {
                foreach ((int group, double[] draws) in Of(unit).Index().Where(g => units.Share(g.Index, unit) > 0))
                {
                    local[group][unit] = Estimate.OfDraws(draws, interval);
                    SmallAlgebra.AddScaled(sums[group], units.People(group, unit), draws);
                }
            }

            return sums;
        });
        double[][] overall = [new double[Count], new double[Count]];
        for (int group = 0; group < 2; group++)
        {
            double people = units.With(group).Sum(unit => units.People(group, unit));
            Array.ForEach(parts, part => SmallAlgebra.AddScaled(overall[group], 1 / people, part[group]));
        }

        return (local, overall);
    }
}
