using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// Step 4a. A unit's two rates are β_b and β_w, each plus β₃ times its spatial term. The intervals are from a wild
/// bootstrap that repeats every pass, and so allow for the term having been estimated.
/// </summary>
internal static class GwGoodman
{
    private const int RepeatsInItem = 50;

    public static MethodResult Result(
        Units units, SpatialTerm procedure, SecondStage stage, EcologicalOptions options, Engine engine)
    {
        double[][] repeats = Bootstrap(units, procedure, stage, options, engine);
        double[][] shifts = [.. Enumerable.Range(0, 3).Select(j => Deviations(repeats.Column(j)))];
        (double B, double W) Placed(int unit, double b, double w) =>
            options.Project ? Bounds.Nearest(units.X[unit], units.T[unit], b, w) : (b, w);
        var draws = new UnitDraws(repeats.Length, unit =>
        {
            double[] own = Deviations(repeats.Column(3 + unit)), b = new double[own.Length], w = new double[own.Length];
            for (int r = 0; r < own.Length; r++)
            {
                (b[r], w[r]) = Placed(
                    unit, stage.Rate(0, unit) + shifts[0][r] + own[r], stage.Rate(1, unit) + shifts[1][r] + own[r]);
            }

            return [b, w];
        });
        (Estimate[][] local, double[][] overall) = draws.Summarise(units, options.Interval, engine);
        local = MethodResult.ByUnit(units, (group, unit) =>
        {
            (double b, double w) = Placed(unit, stage.Rate(0, unit), stage.Rate(1, unit));
            return local[group][unit] with { Mean = group == 0 ? b : w };
        });
        Estimate Around(double value, double[] spread)
        {
            Estimate about = Estimate.OfDraws(Deviations(spread), options.Interval);
            return new(value, value + about.Median, about.Sd, value + about.Lower, value + about.Upper);
        }

        return new(
            Methods.GwGoodman,
            [.. overall.Select((spread, group) => Around(units.Overall(group, u => local[group][u].Mean), spread))],
            local)
        {
            Parameters =
            [
                .. Names.Select((name, j) => new Parameter(name, Around(stage.Coefficients[j], shifts[j]))),
                Parameter.Plain("passes", stage.Passes),
            ],
            Notes = [$"{Methods.GwGoodman}: a unit's interval is for the smooth surface, not for its own scatter."],
        };
    }

    /// <summary>Equation 14 as the paper reports it, with standard errors that take the term as known.</summary>
    public static Parameter[] Classical(Units units, SecondStage stage, EcologicalOptions options) =>
        new LeastSquares([.. Goodman.Columns(units), stage.Term], units.T, options.Smoothing.Weighted ? units.N : null)
            .Summary(Names, options.Interval);

    private static string[] Names => ["beta_b", "beta_w", "beta_3"];

    /// <returns>For each repeat: the three coefficients, and then β₃ times each unit's term.</returns>
    private static double[][] Bootstrap(
        Units units, SpatialTerm procedure, SecondStage stage, EcologicalOptions options, Engine engine)
    {
        double[] noise = procedure.Surprises(stage),
            fitted = [.. units.X.Select((x, u) => (x * stage.Rate(0, u)) + ((1 - x) * stage.Rate(1, u)))];
        double[] Outcomes(int repeat)
        {
            var random = new RandomStream(options.Sampling.Seed, Purpose.EcologicalDraws, repeat);
            double[] t = [.. fitted];
            for (int unit = 0; unit < t.Length; unit++)
            {
                t[unit] += ((2 * random.Next(2)) - 1) * noise[unit];
            }

            return t;
        }

        return Replicates.Run(engine, "Bootstrapping gw-goodman", options.Sampling.Draws, RepeatsInItem, repeats =>
        [
            .. procedure.Fit([.. repeats.Select(Outcomes)]).Select(again =>
            {
                SmallAlgebra.Scale(again.Term, again.Coefficients[2]);
                return (double[])[.. again.Coefficients, .. again.Term];
            }),
        ]);
    }

    private static double[] Deviations(double[] values)
    {
        double mean = Samples.Mean(values);
        return Array.ConvertAll(values, value => value - mean);
    }
}
