using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Kriging;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>Tests draws for convergence, and writes and prints the results.</summary>
internal sealed class DiagnoseStep
{
    /// <summary>Beyond this many variables, only those with the highest R-hat are printed.</summary>
    private const int MostPrinted = 60;

    /// <summary>What Vehtari and others (2021) recommend.</summary>
    private const double HighestRhat = 1.01, LeastEss = 400;

    public static readonly Setting
        Switch = new("diagnose", null, "Also tests the fit's draws for convergence."),
        Variable = new(
            "variable", "NAME", "Repeatable: a variable to test, where beta stands for every beta[...]. Default: all.")
        { Repeats = true },
        Discard = new("skip", "N", "Leaves the first N draws of each chain out of the tests. Default: 0."),
        Early = new("geweke-early", "SHARE", "The share of a chain that is its start in Geweke's test. Default: 0.1."),
        Late = new("geweke-late", "SHARE", "The share that is its end. Default: 0.5."),
        Significance =
            new("significance", "LEVEL", "The level of Heidelberger and Welch's test, and of Geweke's. Default: 0.05."),
        Raftery = new(
            "raftery", "Q,R,S",
            "Also gives the run that knows quantile Q to within R with chance S, as in 0.025,0.0125,0.95."),
        Precision =
            new("precision", "N", "Decimals of the tests that are printed. Default: 4. The files have every digit.");

    public static readonly Setting[] Options = [Variable, Discard, Early, Late, Significance, Raftery, Precision];

    private readonly Streams streams;
    private readonly DiagnosisOptions options;
    private readonly IReadOnlyList<string> wanted;
    private readonly int precision;

    public DiagnoseStep(Settings settings, Streams streams)
    {
        (this.streams, wanted, precision) = (streams, settings.All(Variable), settings.Count(Precision, 0, 15) ?? 4);
        options = new(
            settings.Share(Early) ?? 0.1, settings.Share(Late) ?? 0.5, settings.Share(Significance) ?? 0.05,
            settings.Count(Discard, 0, int.MaxValue) ?? 0,
            settings.Numbers(Raftery) switch
            {
                null => null,
                [var q, var r, var s] all when all.All(share => share is > 0 and < 1) => new(q, r, s),
                _ => throw settings.Invalid(Raftery, "give three numbers above 0 and below 1, as 0.025,0.0125,0.95"),
            });
        if (options.Early + options.Late > 1)
        {
            throw settings.Invalid(
                settings.Has(Early) ? Early : Late,
                $"a start of {options.Early} and an end of {options.Late} overlap. Let them sum to at most 1");
        }
    }

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) => settings.Asks(Switch, Options);

    /// <summary>It uses no work map, so the lead may run it alone.</summary>
    public Diagnosis[] Run(Fit fit, Engine engine) => Run(DrawTable.Of(fit, wanted), fit.Parts.Count > 1, engine);

    /// <param name="isPooled">Whether the chains are those of different subsamples.</param>
    public Diagnosis[] Run(string path, bool isPooled, Engine engine)
    {
        DrawTable draws = DrawTable.Read(path, wanted, engine.Cancellation);
        streams.Note(
            $"{path}: {Wording.Count(draws.Columns[0].Length, "draw")} of " +
            $"{Wording.Count(draws.Names.Count, "variable")} in " +
            $"{Wording.Count(draws.Chains.Count, "chain")}" +
            (draws.Numbering is [] ? "." : $", numbered by {Wording.List(draws.Numbering)}."));
        return Run(draws, isPooled, engine);
    }

    public static void Write(Diagnosis[] result, Func<string, string> pathOf) => Diagnosis.Write(result, pathOf);

    public void Print(Diagnosis[] result)
    {
        TextWriter output = streams.Out;
        Diagnosis[] shown = result.Length <= MostPrinted
            ? result
            : [.. result.OrderByDescending(each => each.Convergence.Rhat).Take(MostPrinted / 3)];
        TextColumns.Write(output,
        [
            ["variable", "rhat", "ess_bulk", "ess_tail", "geweke_z", "geweke_p", "heidel_cvm", "heidel_p"],
            .. shown.Select(each => (string[])
            [
                each.Variable, Fixed(each.Convergence.Rhat, 3), Fixed(each.Convergence.BulkEss, 0),
                Fixed(each.Convergence.TailEss, 0),
                .. new[] { each.Geweke.Z, each.Geweke.P, each.Heidel.Statistic, each.Heidel.P }.Select(
                    value => Fixed(value, precision)),
            ]),
        ]);
        output.WriteLine();
        if (shown.Length < result.Length)
        {
            output.WriteLine($"These are the {shown.Length} highest R-hats of {result.Length:N0}.");
        }

        if (result[0].Chains.Count > 1)
        {
            output.WriteLine($"The two tests are those of the worst of {result[0].Chains.Count:N0} chains.");
        }

        ChainDiagnosis[] tested =
            [.. result.SelectMany(each => each.Chains).Where(chain => !double.IsNaN(chain.Geweke.Z))];
        output.WriteLine(
            $"Of {Wording.Count(tested.Length, "test")} of each kind at {options.Significance}, Geweke's rejects " +
            $"{tested.Count(chain => chain.Geweke.P < options.Significance):N0}, where chance gives about " +
            $"{options.Significance * tested.Length:#,0.#} in long chains, and more in short ones.\n" +
            "Heidelberger and Welch's rejects " +
            $"{tested.Count(chain => double.IsNaN(chain.Heidel.Start)):N0}, and passes " +
            $"{tested.Count(chain => chain.Heidel.Start > 1):N0} more only after dropping the start.");
        if (options.Raftery is { } run
            && tested.Select(chain => chain.Raftery.Draws).Append(double.NaN).Max() is >= 0 and var most)
        {
            output.WriteLine(
                $"Raftery and Lewis ask for up to {most:N0} draws, where {run.Fewest:N0} independent ones would do.");
        }

        output.WriteLine();
        void Warn(Func<Diagnosis, bool> fails, string what)
        {
            if (result.Where(fails).Select(each => each.Variable).ToArray() is [_, ..] names)
            {
                streams.Warn($"{what}: {Wording.List(names)}.");
            }
        }

        Warn(each => double.IsNaN(each.OfMean.Rhat), "These are constant or blank, so nothing is tested");
        Warn(each => each.Convergence.Rhat > HighestRhat, $"R-hat is above {HighestRhat} for");
        Warn(each => each.Convergence.BulkEss < LeastEss || each.Convergence.TailEss < LeastEss,
            $"An effective size is under {LeastEss} for");
    }

    private Diagnosis[] Run(DrawTable draws, bool isPooled, Engine engine)
    {
        Diagnosis[] result = Diagnosis.Of(draws, options, engine);
        int shortest = result[0].Chains.Min(chain => chain.Draws);
        if (result[0].Chains.Any(chain => chain.Draws > shortest))
        {
            streams.Note(
                $"The chains differ in length, so R-hat and the effective sizes use the first {shortest:N0} draws of " +
                "each.");
        }

        if (isPooled)
        {
            streams.Note(
                "The chains are those of different subsamples, so R-hat and the effective sizes also show how those " +
                "differ. The fit's subsamples.csv has each one's own.");
        }

        if (options.Raftery?.Fewest > shortest)
        {
            streams.Warn(
                $"--raftery needs a chain of at least {options.Raftery.Fewest:N0} draws, and one has {shortest:N0}. " +
                "Ask for less accuracy, or make more draws.");
        }

        return result;
    }
}
