using Krige.Hpc.Data;
using Krige.Hpc.Kernels.Cpu;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

/// <summary>What the size of a forecast depends on, of a fit that may not have been made yet.</summary>
/// <param name="Survey">Of one part.</param>
internal sealed record FitShape(Sites Survey, SolverReport Solver, int Parts, int Draws);

/// <summary>The rough size of a step, from a fixed model of its costs.</summary>
/// <param name="HostBytes">What one process needs whatever its device.</param>
/// <param name="DeviceBytes">What a factorization needs, which a GPU holds for it.</param>
/// <param name="Flops">Of a dense factorization that would take as long.</param>
internal readonly record struct Sizing(double HostBytes, double DeviceBytes, double Flops)
{
    /// <summary>The runtime, the compiled code and the collector's slack.</summary>
    private const double Program = 200e6;

    /// <summary>In the time of a correlation or of a wave, a factorization does about this many flops.</summary>
    private const double FlopsPerCorrelation = 80, FlopsPerWave = 30;

    /// <summary>A rule of 1 × 1, then 2 × 2, then 3 × 3 points settles most forecasts.</summary>
    private const int ForecastPoints = 14;

    public double Bytes => HostBytes + DeviceBytes;

    /// <summary>Whether a limit on memory makes the cost model pass over the dense solver.</summary>
    public static bool RulesOutDense(double? memory, Respondents respondents, int sites) =>
        sites > SurfaceSearch.DearSites
            && Program + OfSurvey(respondents) + OfSolver(sites, new(SolverKind.Dense, default)) > memory;

    public static Sizing OfFit(KrigingModel model, SolverReport solver, FitOptions? options = null)
    {
        int sites = model.Sites.Count, parts = options?.Bootstrap?.Subsamples ?? 1;
        bool guided = sites > SurfaceSearch.DearSites && !model.IsDiscrete;
        double nodes = model.IsDiscrete ? model.RangeAxis.Upper * model.RatioAxis.Upper : guided ? 12 : 150;
        double cheap = (guided ? 130 : 0) + (options?.Anisotropy is { Estimated: true } ? 250 : 0);
        return new(
            OfDraws(model.Sites.Respondents, options?.Sampling.Draws ?? 0).HostBytes, OfSolver(sites, solver),
            parts * (((nodes + Iterations(options)) * solver.FlopsAt(sites))
                + (cheap * VecchiaSolver.FlopsOf(sites, VecchiaSolver.Ladder[0]))));
    }

    /// <summary>What a fit holds whatever its solver.</summary>
    public static Sizing OfDraws(Respondents respondents, int draws) =>
        Holding(OfSurvey(respondents) + (40.0 * draws * (respondents.Design.Columns + 5)));

    /// <summary>The least that a step needs if it holds so many bytes.</summary>
    public static Sizing Holding(double bytes) => new(Program + bytes, 0, 0);

    /// <summary>The flops of a fit before its solver is chosen, which is then taken to be dense.</summary>
    public static double OfUnplannedFit(FitOptions options, int respondents, int sites) =>
        (options.Bootstrap?.Subsamples ?? 1) * (100 + Iterations(options))
        * DenseSolver.FlopsOf((int)Math.Min(sites, respondents * (options.Bootstrap?.Fraction ?? 1)));

    /// <param name="units">The rows that are read.</param>
    /// <param name="places">Those at which the fields are evaluated.</param>
    /// <param name="held">The targets whose draws are all held at once.</param>
    public static Sizing OfForecast(FitShape fit, double units, double places, double held)
    {
        (Sites survey, SolverReport solver, int parts, int draws) = fit;
        double sites = survey.Count, hood = Neighbourhoods.Ladder[^2];
        (double support, double solving) = solver.Kind switch
        {
            SolverKind.Dense => (sites, 4 * sites * sites * draws),
            SolverKind.LowRank => (solver.Size, sites * draws * ((64 * FlopsPerWave) + 3000)),
            _ => (hood, 4 * sites * hood * ((ForecastPoints * hood / 3) + (4 * draws))),
        };
        double weights = solver.Kind == SolverKind.Vecchia ? 0 : 32 * sites * draws;
        return new(
            Program + (parts * OfSurvey(survey.Respondents)) + weights + (110 * units) + (32 * held * draws),
            OfSolver(survey.Count, solver),
            (parts * ForecastPoints * solver.FlopsAt(survey.Count)) + solving + (4 * held * support * draws)
                + (places * ((64 * FlopsPerWave * draws) + (3 * parts * support * FlopsPerCorrelation))));
    }

    /// <summary>Whether one set of draws costs more than the factorizations of a quadrature rule.</summary>
    public static bool DrawsCostMore(SolverReport solver, int sites, int draws, int waves) =>
        solver.Kind != SolverKind.Vecchia
        && (double)draws * sites * ((waves * FlopsPerWave) + (solver.Kind == SolverKind.Dense ? 4.0 * sites : 3000))
            > ForecastPoints * solver.FlopsAt(sites);

    public static string Describe(double bytes) =>
        bytes < 1 << 30 ? $"{bytes / (1 << 20):N0} MiB" : $"{bytes / (1 << 30):N1} GiB";

    /// <summary>
    /// How many factorizations of this size can be in flight within the engine's memory; at least one.
    /// </summary>
    public int MostInFlight(Engine engine) =>
        engine.Device is CpuDevice
            ? (int)Math.Clamp((engine.Memory - HostBytes) / DeviceBytes, 1, int.MaxValue)
            : int.MaxValue;

    /// <summary>Refuses a step that cannot fit, before any of its work.</summary>
    public void Require(Engine engine, string step, string cure)
    {
        double needed = engine.Device is CpuDevice ? Bytes : HostBytes;
        if (needed > engine.Memory)
        {
            throw new InputException(
                $"{step} needs about {Describe(needed)}, and the limit is {Describe(engine.Memory)}. {cure}");
        }
    }

    /// <summary>The MCMC iterations of each part.</summary>
    private static double Iterations(FitOptions? options) => options?.Sampling is { Method: Method.Mcmc } sampling
        ? ((double)sampling.Draws * sampling.Thin / (options.Bootstrap?.Subsamples ?? 1))
            + ((double)sampling.Chains * sampling.BurnIn)
        : 0;

    private static double OfSurvey(Respondents respondents) =>
        respondents.Count * (600 + (56.0 * respondents.Design.Columns));

    private static double OfSolver(int sites, SolverReport solver) => solver.Kind switch
    {
        SolverKind.Dense => 4.0 * sites * (sites + 400),
        SolverKind.LowRank => (1e5 + (250.0 * solver.Size)) * solver.Size,
        _ => sites * (100 + (8.0 * solver.Size)),
    };
}
