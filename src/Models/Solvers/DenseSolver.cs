using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

/// <summary>The exact solver: one Cholesky factorization of all sites.</summary>
internal sealed class DenseSolver(KrigingModel model, Engine engine) : ISolver
{
    private readonly Lazy<ICovarianceSystem> system = new(() => Load(model, engine.Device));
    private readonly KeptFactor? kept = model is { RangeAxis.IsFixed: true, RatioAxis.IsFixed: true }
        ? engine.Kept
        : null;

    public int Concurrency => Math.Min(
        engine.Device.Concurrency(model.Sites.Count),
        Sizing.OfFit(model, new(SolverKind.Dense, default)).MostInFlight(engine));

    public double Flops => FlopsOf(model.Sites.Count);

    public static double FlopsOf(int sites) => Math.Pow(sites, 3) / 3;

    public SufficientStatistics Evaluate(double range, double ratio)
    {
        if (kept is null)
        {
            return new Singularity(model.Sites, range, ratio).Statistics(() => system.Value.Whiten(range, ratio));
        }

        using IKriging kriging = Factor(range, ratio);
        return kriging.Statistics;
    }

    public IKriging Factor(double range, double ratio)
    {
        GlobalKriging Make() => new Kriging(model, range, ratio, engine.Device);
        return kept?.Lend(model.Sites.Respondents, Make) ?? Make();
    }

    public void Dispose()
    {
        if (system.IsValueCreated)
        {
            system.Value.Dispose();
        }
    }

    private static ICovarianceSystem Load(KrigingModel model, IDevice device) =>
        device.Load(model.Sites.Points, model.Sites.Noise, model.Sites.Basis, model.Correlation);

    /// <summary>It has a system of its own, so that the triangle's memory goes when it does.</summary>
    private sealed class Kriging : GlobalKriging
    {
        private readonly ICovarianceSystem system;
        private readonly IFactor factor;
        private readonly Matrix basis;

        public Kriging(KrigingModel model, double range, double ratio, IDevice device)
            : base(model, range, device)
        {
            var singularity = new Singularity(model.Sites, range, ratio);
            (system, basis) = (Load(model, device), model.Sites.Basis);
            try
            {
                factor = singularity.Guard(() => system.Factor(range, ratio));
                Statistics = singularity.Statistics(() => factor.Whitened);
            }
            catch
            {
                factor?.Dispose();
                system.Dispose();
                throw;
            }
        }

        public override SufficientStatistics Statistics { get; }

        public override int[]? Support => null;

        public override Matrix Weights(Matrix rows) => factor.Solve(rows);

        public override (double[] Diagonal, Matrix Solved) Invert() => (factor.InverseDiagonal(), factor.Solve(basis));

        protected override double[] Explained(PointGroups groups) => factor.Explained(groups);

        protected override void Release()
        {
            factor.Dispose();
            system.Dispose();
        }
    }
}
