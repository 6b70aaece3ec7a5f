using Krige.Hpc.Data;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Options;

/// <summary>Turns settings into the options of the models, with their defaults.</summary>
internal static class ModelSettings
{
    public const int MostDraws = 10_000_000;

    private const int MostChains = 1024, MostSubsamples = 100_000, MostCitizens = 20_000_000;

    public static string Covariance(this Settings settings) => settings.Text(Known.Covariance) ?? "exponential";

    public static long? Seed(this Settings settings) => settings.Whole(Known.Seed, long.MinValue, long.MaxValue);

    public static bool PredictsObservation(this Settings settings) =>
        settings.Choice(Known.Target, "observation", "surface") == "observation";

    public static ForecastOptions Forecast(this Settings settings, double fittedInterval) => new(
        settings.Count(Known.Draws, 2, MostDraws), settings.Seed(), settings.Share(Known.Interval) ?? fittedInterval,
        settings.Flag(Known.Exact))
    { Citizens = settings.Count(Known.Citizens, 1, MostCitizens) ?? 0 };

    public static FitOptions Fit(this Settings settings)
    {
        Bootstrap? bootstrap = null;
        if (settings.Count(Known.Subsamples, 1, MostSubsamples) is int subsamples)
        {
            bootstrap = new(
                subsamples,
                settings.Number(Known.Fraction, f => f is > 0 and <= 1, "a share above 0 and at most 1") ?? 0.05);
        }
        else
        {
            settings.Forbid("--subsamples", Known.Fraction);
        }

        Method method = settings.Choice(Known.Method, "auto", "grid", "mcmc", "mode", "ml", "reml") is var name and not "auto"
            ? Enum.Parse<Method>(name, ignoreCase: true)
            : Method.Grid;
        bool walks = method == Method.Mcmc;
        int draws = settings.Count(Known.Draws, 2, MostDraws) ?? 1000;
        int burnIn = settings.Count(Known.BurnIn, 0, MostDraws) ?? 100,
            thin = settings.Count(Known.Thin, 1, Sampling.MostIterations / draws) ?? 1;
        var sampling = new Sampling(
            method, draws,
            settings.Count(Known.Chains, 1, Math.Min(draws, MostChains))
                ?? (bootstrap is null ? Math.Min(4, draws) : 1),
            walks ? burnIn : 0, walks ? thin : 1, settings.Seed() ?? 1)
        {
            Starts = settings.Has(Known.Start)
                ? [.. settings.All(Known.Start).Select(text => new ParameterList(settings, Known.Start, text).Start())]
                : null,
        };
        PriorRequest priors = Priors(settings);
        RefuseUnused(settings, sampling, priors);
        return new(
            Covariances.Parse(settings.Covariance()), priors, sampling, settings.Share(Known.Interval) ?? 0.9,
            bootstrap)
        {
            Solver = new(settings.Solver(), settings.Memory()),
            Anisotropy = Anisotropy(settings),
        };
    }

    /// <summary>Null for auto.</summary>
    public static SolverKind? Solver(this Settings settings) =>
        settings.Choice(Known.Solver, "auto", "dense", "low-rank", "vecchia") is var name and not "auto"
            ? Enum.GetValues<SolverKind>().First(kind => SolverReport.NameOf(kind) == name)
            : null;

    /// <summary>In bytes. The units are Slurm's: powers of 1,024.</summary>
    public static double? Memory(this Settings settings)
    {
        if (settings.Text(Known.Memory)?.ToUpperInvariant().TrimEnd('B').TrimEnd('I') is not { } text)
        {
            return null;
        }

        return text is [.. var number, var unit] && "MGT".IndexOf(unit, StringComparison.Ordinal) is >= 0 and int power
            && double.TryParse(number, out double size)
            && size * Math.Pow(1024, 2 + power) is >= 256 << 20 and < 1e18 and double bytes
            ? bytes
            : throw settings.Invalid(Known.Memory, "give a size of at least 256M with its unit, such as 500M or 4G");
    }

    /// <summary>Refuses what the method would have to pass over.</summary>
    private static void RefuseUnused(Settings settings, Sampling sampling, PriorRequest priors)
    {
        if (sampling.Method == Method.Grid)
        {
            settings.Forbid("--method mcmc, mode, ml or reml", Known.Start);
        }

        if (!sampling.IsEstimate)
        {
            return;
        }

        settings.Forbid("--method grid or mcmc", Known.Subsamples);
        if (sampling.Method != Method.Mode)
        {
            settings.Forbid("--method grid, mcmc or mode", Known.Prior);
        }
        else if (PriorSet.Read(priors.Statements).Any(given => given.Prior.Name == "grid"))
        {
            throw settings.Invalid(Known.Prior, "a grid has no hill to climb. Use uniform(a,b), or --method grid");
        }
    }

    private static Anisotropy? Anisotropy(Settings settings)
    {
        if (settings.Text(Known.Anisotropy) is not { } text)
        {
            return null;
        }

        if (settings.Coordinates().OnSphere)
        {
            throw settings.Invalid(Known.Anisotropy, "a direction needs a plane. Add --crs, or give projected columns with --coords");
        }

        return text.Split(',', StringSplitOptions.TrimEntries) switch
        {
            ["auto"] => new(0, 1, Estimated: true),
            [var a, var b] when double.TryParse(a, out double angle) && Math.Abs(angle) <= 360
                && double.TryParse(b, out double ratio) && ratio is >= 1e-6 and <= 1 => new(angle, ratio),
            _ => throw settings.Invalid(
                Known.Anisotropy, "give auto, or an angle in degrees and a ratio above 0 and at most 1, as 30,0.5"),
        };
    }

    private static PriorRequest Priors(Settings settings)
    {
        ILookup<bool, string> byKrige = settings.All(Known.Prior).ToLookup(text => text.Trim() == "krige");
        string[] statements =
            [.. byKrige[false], .. settings.All(Known.Fix).SelectMany(text => text.Split(',')).Select(Fixed)];

        // Faults in the statements themselves are found before any file is read.
        PriorSet.Read(statements);
        if (!byKrige.Contains(true))
        {
            settings.Forbid("--prior krige", Known.SpatialShare, Known.RangeShare, Known.RangeTol, Known.BetaVar, Known.TotVar);
            return new(statements);
        }

        var defaults = new KrigePrior();
        double? Positive(Setting setting) => settings.Number(setting, value => value > 0, "a positive number");
        return new(statements, new(
            settings.Share(Known.SpatialShare) ?? defaults.SpatialShare,
            Positive(Known.RangeShare) ?? defaults.RangeShare,
            settings.Share(Known.RangeTol) ?? defaults.RangeTolerance,
            Positive(Known.BetaVar) ?? defaults.BetaVariance)
        { TotalVariance = Positive(Known.TotVar) });

        string Fixed(string pair) =>
            pair.Split('=', StringSplitOptions.TrimEntries) is [("range" or "decay" or "partial_sill" or "nugget"
                or "ratio") and var name, var text]
            && double.TryParse(text, out double value) && double.IsFinite(value) && value >= 0
                ? $"{name}~{Distribution.Fixed(value)}"
                : throw settings.Invalid(
                    Known.Fix,
                    $"'{pair}' is not NAME=VALUE, with range, decay, partial_sill, nugget or ratio, and a number " +
                    "that is not negative");
    }
}
