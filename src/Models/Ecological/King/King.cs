using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// King's method, and with the spatial term as a covariate of both means, step 4b: chains for φ, and for each of their
/// draws a point on every unit's tomography line.
/// </summary>
internal static class King
{
    /// <summary>A mode with a smaller share of the posterior is not proposed; one with a larger is warned of.</summary>
    private const double Negligible = 1e-6, Rival = 0.05;

    /// <param name="term">Null for King's own model.</param>
    public static MethodResult Result(Units units, double[]? term, EcologicalOptions options, Engine engine)
    {
        (string method, Sampling sampling) = (term is null ? Methods.King : Methods.GwKing, options.Sampling);
        var model = new KingModel(units, options.King.Prior, options.King.Covariates.SelectMany((names, group) =>
            names.Select(name => (group, name, units.Covariates[name]))
                .Concat(term is null ? [] : [(group, "spatial_term", term)])));
        Peak[] peaks = KingModes.Find(model, method, options.King.Starts, sampling.Seed, engine);
        double[] masses = Peaks.Masses(peaks);
        double[] mode = engine.Select(peaks.Length, k => KingModes.Climb(model, peaks[k].At, inLogs: false))
            .MaxBy(phi => model.LogPosterior(phi, inLogs: false))!;

        var proposals = new Peaks([.. peaks.Where((_, k) => masses[k] > Negligible)]);
        int stream = term is null ? 0 : 2;
        double[][] chains = Replicates.Run(engine, $"Running {method}'s chains", sampling.Chains, chain =>
            KingChain.Run(model, proposals, sampling, chain, new(sampling.Seed, Purpose.KingDraws, chain, stream)));
        double[][] phis = [.. chains.SelectMany(draws => draws.Chunk(model.Dimension))];
        Bivariate[] centres = Array.ConvertAll(phis, KingModel.Centre);
        var draws = new UnitDraws(phis.Length, unit =>
        {
            var random = new RandomStream(sampling.Seed, Purpose.KingDraws, unit, stream + 1);
            double[] b = new double[phis.Length], w = new double[phis.Length];
            for (int d = 0; d < phis.Length; d++)
            {
                (b[d], w[d]) =
                    new Tomography(units.X[unit], units.T[unit], model.At(unit, phis[d], centres[d])).Draw(random);
            }

            return [b, w];
        });

        (Estimate[][] local, double[][] overall) = draws.Summarise(units, options.Interval, engine);
        double[][] natural = Array.ConvertAll(phis, model.Natural), atMode = Means(model, mode);
        double[] modal = model.Natural(mode);
        Parameter Summary(string name, double[] values, double top) =>
            Parameter.OfChains(name, values, sampling, options.Interval) with { Mode = top };
        Parameter[] parameters =
        [
            .. overall.Select(
                (rate, g) => Summary($"overall_{Units.Groups[g]}", rate, units.Overall(g, u => atMode[g][u]))),
            .. model.Names.Select((name, j) => Summary(name, natural.Column(j), modal[j])),
            new("log_posterior", Estimate.Missing) { Mode = model.LogPosterior(mode, inLogs: false) },
            Parameter.Plain("modes", peaks.Length),
        ];
        return new(method, [parameters[0].Estimate, parameters[1].Estimate], local)
        {
            Parameters = parameters,
            Draws = draws,
            Notes =
            [
                $"{method}: {Wording.Count(peaks.Length, "mode")} from {Wording.Count(options.King.Starts, "start")}." +
                (term is null ? "" : " Its intervals take the spatial term as known, and so are too narrow."),
                .. units.T.Count(t => t is 0 or 1) is > 0 and int ends
                    ? [$"{method}: the likelihood takes an outcome of 0 or 1 ({Wording.Count(ends, "unit")}) as a " +
                        "quarter of a person from it. Local rates keep to the true lines."]
                    : (string[])[],
            ],
            Warnings = [.. Rivals(method, peaks, masses), .. Parameter.Unsettled(method, parameters)],
        };
    }

    /// <summary>By group and unit, the mean on the tomography line for one φ.</summary>
    public static double[][] Means(KingModel model, double[] phi)
    {
        (Units units, Bivariate centre) = (model.Units, KingModel.Centre(phi));
        double[][] means = [new double[units.Count], new double[units.Count]];
        for (int unit = 0; unit < units.Count; unit++)
        {
            var line = new Tomography(units.X[unit], units.T[unit], model.At(unit, phi, centre));
            (means[0][unit], means[1][unit], _, _) = line.Moments(line.LogInside());
        }

        return means;
    }

    private static IEnumerable<string> Rivals(string method, Peak[] peaks, double[] masses) =>
        peaks.Zip(masses).Skip(1).Where(each => each.Second > Rival).Select(each =>
        {
            Bivariate at = KingModel.Centre(each.First.At);
            return $"{method}: another mode, with means {at.MeanB:F3} and {at.MeanW:F3} and sds {at.SdB:F3} and " +
                $"{at.SdW:F3}, holds about {100 * each.Second:F0}% of the posterior. The estimates average over it.";
        });
}
