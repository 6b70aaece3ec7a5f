using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Diagnostics;

/// <param name="Early">The share of a chain that Geweke's test takes for its start.</param>
/// <param name="Discarded">Draws that are passed over at the start of each chain.</param>
/// <param name="Raftery">Null if no length of run is wanted.</param>
internal sealed record DiagnosisOptions(
    double Early = 0.1, double Late = 0.5, double Significance = 0.05, int Discarded = 0, RafteryLewis? Raftery = null);

/// <summary>The tests that take one chain at a time.</summary>
/// <param name="SpectralEss">coda's effective size: the chain's variance over that of its mean.</param>
internal sealed record ChainDiagnosis(
    string Chain, int Draws, Geweke Geweke, HeidelbergerWelch Heidel, double SpectralEss,
    (double BurnIn, double Draws) Raftery);

/// <summary>Every diagnostic of one variable. All are NaN for one that is constant or blank.</summary>
/// <param name="OfMean">R-hat and the effective size of the draws themselves, and not of their ranks.</param>
internal sealed record Diagnosis(
    string Variable, Convergence Convergence, (double Rhat, double Ess, double Error) OfMean,
    IReadOnlyList<ChainDiagnosis> Chains)
{
    /// <summary>The fewest that can be split into halves with a variance.</summary>
    private const int FewestDraws = 4;

    /// <summary>That of the chain with the largest |z|.</summary>
    public Geweke Geweke => Chains.Select(chain => chain.Geweke).MaxBy(test => Math.Abs(test.Z));

    /// <summary>That of the chain with the largest statistic.</summary>
    public HeidelbergerWelch Heidel => Chains.Select(chain => chain.Heidel).MaxBy(test => test.Statistic);

    public static Diagnosis[] Of(DrawTable draws, DiagnosisOptions options, Engine engine)
    {
        (string name, int length) = draws.Chains.MinBy(chain => chain.Length);
        if (length - options.Discarded < FewestDraws)
        {
            throw new InputException(
                $"{draws.Source}: chain {name} has {Wording.Count(length, "draw")}, and the tests need at least " +
                (options.Discarded > 0
                    ? $"{FewestDraws} beyond the {options.Discarded:N0} to skip. Skip fewer."
                    : $"{FewestDraws}. Make more."));
        }

        return engine.Select(draws.Names.Count, variable =>
        {
            double[][] chains = draws.ChainsOf(variable, options.Discarded);
            return new Diagnosis(
                draws.Names[variable], Convergence.Of(chains), Convergence.OfMean(chains),
                [.. chains.Zip(draws.Chains, (chain, its) => OfChain(its.Name, chain, options))]);
        });
    }

    public static void Write(IEnumerable<Diagnosis> variables, Func<string, string> pathOf)
    {
        using var whole = new CsvWriter(
            pathOf("diagnostics.csv"), "variable", "rhat", "ess_bulk", "ess_tail", "geweke_z", "geweke_p", "heidel_cvm",
            "heidel_p", "rhat_basic", "ess_mean", "mcse_mean");
        using var byChain = new CsvWriter(
            pathOf("chain_diagnostics.csv"), "variable", "chain", "draws", "geweke_z", "geweke_p", "heidel_cvm",
            "heidel_p",
            "heidel_start", "heidel_mean", "heidel_halfwidth", "ess_spectral", "raftery_burn_in", "raftery_draws");
        foreach (Diagnosis each in variables)
        {
            whole.Row(
                each.Variable, each.Convergence.Rhat, each.Convergence.BulkEss, each.Convergence.TailEss, each.Geweke.Z,
                each.Geweke.P, each.Heidel.Statistic, each.Heidel.P, each.OfMean.Rhat, each.OfMean.Ess,
                each.OfMean.Error);
            foreach ((string chain, int draws, Geweke g, HeidelbergerWelch h, double ess, var run) in each.Chains)
            {
                byChain.Row(
                    each.Variable, chain, draws, g.Z, g.P, h.Statistic, h.P, h.Start, h.Mean, h.HalfWidth, ess,
                    run.BurnIn,
                    run.Draws);
            }
        }
    }

    private static ChainDiagnosis OfChain(string name, double[] chain, DiagnosisOptions options)
    {
        double density = Spectral.AtZero(chain).Density;
        return new(
            name, chain.Length, Geweke.Of(chain, options.Early, options.Late),
            HeidelbergerWelch.Of(chain, options.Significance),
            density > 0 ? chain.Length * Samples.Variance(chain) / density : double.NaN,
            options.Raftery?.Of(chain) ?? (double.NaN, double.NaN));
    }
}
