using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

/// <summary>
/// Picks a solver, finds the posterior surface with it, and measures it. The choice follows from the problem alone:
/// never from the clock, the threads, the ranks or the device.
/// </summary>
internal sealed class SolverChoice(KrigingModel model, SolverRequest request, Engine engine) : IDisposable
{
    /// <summary>Up to here a dense fit takes minutes on a laptop, and needs 2.5 GB.</summary>
    private const int AlwaysDense = 25_000;

    /// <summary>
    /// Up to here it takes half an hour and 6.5 GB, which is worth it only if Vecchia's answer will not settle.
    /// </summary>
    private const int MostDense = 40_000;

    /// <summary>
    /// The dearest Vecchia evaluation that is tried for accuracy: the most neighbours at 60,000 sites.
    /// </summary>
    private const double MostVecchiaFlops = 1.1e11;

    /// <summary>With fewer sites, a dense factorization is no slower than finding pivots.</summary>
    private const int FewestForLowRank = 2000;

    private readonly Pilots pilots = new(model, engine);
    private ISolver? exact;

    private bool IsDear => model.Sites.Count > SurfaceSearch.DearSites;

    /// <summary>
    /// The first choice. <see cref="Run"/> may yet give up Vecchia for dense, or take more neighbours.
    /// </summary>
    public SolverReport Choose()
    {
        int sites = model.Sites.Count;
        bool smooth = model.Correlation.Simplest() is { Family: Family.Gaussian or Family.Wave }
            or { Family: Family.Matern, Shape: >= 2 };
        if (request is { Kind: null, IsRepeated: true } && smooth && !IsDear && sites >= FewestForLowRank)
        {
            // The posterior is too vague to have a centre. Low-rank goes over to dense wherever the range is short.
            return new(SolverKind.LowRank, SolverReason.Smooth);
        }

        if (request.Kind == SolverKind.LowRank || (request.Kind is null && smooth && IsDear))
        {
            // A lattice reaches below the centre of the posterior, where the rank is higher.
            (double range, double ratio) = Centre();
            using var trial = new LowRankSolver(model, engine);
            double shortest = request.Kind is null && model.RangeAxis.IsContinuous ? range / 2 : range;
            if (trial.Measure(shortest, ratio) is not null && trial.Measure(range, ratio) is var (rank, error))
            {
                return new(
                    SolverKind.LowRank, request.Kind is null ? SolverReason.Smooth : SolverReason.Asked, rank, error);
            }

            if (request.Kind is not null)
            {
                throw new InputException(
                    $"--solver low-rank: at range {range:G4} and ratio {ratio:G4}, a rank of " +
                    $"{LowRankSolver.MostRank(sites)} does not describe the covariance matrix. It takes a smooth " +
                    "covariance such as gaussian, a long range and a nugget. Use --solver auto.");
            }
        }

        (SolverKind kind, SolverReason reason) = request switch
        {
            { Kind: { } asked } => (asked, SolverReason.Asked),
            _ when sites > MostDense => (SolverKind.Vecchia, SolverReason.TooManySites),
            _ when Sizing.RulesOutDense(request.Memory, model.Sites.Respondents, sites) =>
                (SolverKind.Vecchia, SolverReason.TooLittleMemory),
            _ when sites > AlwaysDense => (SolverKind.Vecchia, SolverReason.VecchiaSettled),
            _ => (SolverKind.Dense, SolverReason.Affordable),
        };
        return new(kind, reason, kind == SolverKind.Vecchia ? VecchiaSolver.Ladder[1] : 0);
    }

    /// <returns>The solver lives as long as this does.</returns>
    public (Surface Surface, ISolver Solver, SolverReport Report) Run()
    {
        SolverReport report = Choose();
        if (report.Kind == SolverKind.Vecchia)
        {
            var result = RunVecchia(report);
            if (report.Reason != SolverReason.VecchiaSettled || result.Report.IsSettled)
            {
                return result;
            }

            report = new(SolverKind.Dense, SolverReason.VecchiaUnsettled);
        }

        Sizing.OfFit(model, report).Require(
            engine, $"The {SolverReport.NameOf(report.Kind)} fit", "Allow more memory, or use --solver vecchia.");
        ISolver solver = exact = report.Open(model, engine);
        Surface surface =
            (IsDear && !model.IsDiscrete ? pilots.Best.Search : new(model, engine)).Find(solver, "lattice");
        if (solver is LowRankSolver lowRank && surface.Middle() is var (range, ratio))
        {
            (int rank, double error) = lowRank.Measure(range, ratio) ?? (model.Sites.Count, 0);
            report = report with { Size = rank, Error = error };
        }

        return (surface, solver, report);
    }

    public void Dispose()
    {
        exact?.Dispose();
        pilots.Dispose();
    }

    private (double Range, double Ratio) Centre() =>
        model is { RangeAxis.Values: { } ranges, RatioAxis.Values: { } ratios }
            ? (ranges[^1], ratios[^1])
            : pilots.Best.Surface.Middle();

    /// <summary>Doubles the neighbours until the posterior stays put, or that is too dear.</summary>
    private (Surface Surface, ISolver Solver, SolverReport Report) RunVecchia(SolverReport report)
    {
        Sizing.OfFit(model, report).Require(engine, "The vecchia fit", "Allow more memory.");
        (SurfaceSearch search, Surface first, _, _, ISolver smaller, _) = pilots.Local;
        (double Mean, double Sd)[] before = GridSampler.Moments(first, engine);
        for (int rung = 1; ; rung++)
        {
            int neighbours = VecchiaSolver.Ladder[rung];
            ISolver solver = pilots.Vecchia(neighbours);
            Surface surface = search.Find(solver, $"{neighbours} neighbours");
            (double Mean, double Sd)[] after = GridSampler.Moments(surface, engine);
            double shift = before.Zip(after, (a, b) => b.Sd > 0 ? Math.Abs(a.Mean - b.Mean) / b.Sd : 0).Max();
            if (shift <= SolverReport.SettledShift || rung == VecchiaSolver.Ladder.Count - 1
                || VecchiaSolver.FlopsOf(model.Sites.Count, VecchiaSolver.Ladder[rung + 1]) > MostVecchiaFlops)
            {
                (double range, double ratio) = surface.Middle();
                double Density(ISolver each) =>
                    new Conditional(model, range, ratio, each.Evaluate(range, ratio)).LogDensity;
                double error = Math.Abs(Density(solver) - Density(smaller));
                double missed = Math.Max(0, pilots.Coarse?.Peak - surface.Peak ?? 0);
                return (surface, solver, new(report.Kind, report.Reason, neighbours, error, shift, missed));
            }

            (before, smaller) = (after, solver);
        }
    }
}
