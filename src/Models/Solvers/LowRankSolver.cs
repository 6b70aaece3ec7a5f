using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Solvers;

/// <summary>
/// For a smooth correlation with a long range: K ≈ Z'Z + λN, whose inverse and determinant follow from the small matrix
/// M = λI + ZN⁻¹Z'. At a range where the rank would be too high to pay, it takes the dense factorization instead, so
/// its bound holds everywhere.
/// </summary>
internal sealed class LowRankSolver : ISolver
{
    /// <summary>
    /// The most that a log-determinant is off. A forecast's mean is then off by about its root, in sds.
    /// </summary>
    public const double Tolerance = 1e-5;

    /// <summary>
    /// Ratios within a factor of this share their pivots, so a column of a lattice finds them once or twice.
    /// </summary>
    private const double RatioBand = 256;

    private const int MostRemembered = 12;

    private readonly KrigingModel model;
    private readonly IDevice device;
    private readonly DenseSolver dense;
    private readonly Matrix plainGram;
    private readonly OrderedDictionary<(double Range, double Dropped), Lazy<Basis?>> remembered = [];

    /// <param name="typicalRank">For <see cref="Flops"/>.</param>
    public LowRankSolver(KrigingModel model, Engine engine, int typicalRank = 0)
    {
        (this.model, device, dense) = (model, engine.Device, new DenseSolver(model, engine));
        plainGram = device.Multiply(model.Sites.ByCount(model.Sites.Basis), model.Sites.Basis);
        Flops = FlopsOf(model.Sites.Count, typicalRank);
    }

    /// <summary>Most of an evaluation at a low rank is on one thread.</summary>
    public int Concurrency => device.Concurrency(500);

    public double Flops { get; }

    public static double FlopsOf(int sites, int rank) => (6.0 * sites * rank * (rank + 600)) + (8 * Math.Pow(rank, 3));

    /// <summary>Beyond this, finding the pivots costs a good part of a dense factorization.</summary>
    public static int MostRank(int sites) => Math.Clamp(sites / 8, 400, 2048);

    /// <summary>
    /// The rank at a point, and the bound on its log-determinant. Null if the rank is too high there.
    /// </summary>
    public (int Rank, double Error)? Measure(double range, double ratio) =>
        BasisAt(range, ratio)?.Pivots is { } pivots ? (pivots.Sites.Length, pivots.Dropped / ratio) : null;

    public SufficientStatistics Evaluate(double range, double ratio)
    {
        using IKriging kriging = Factor(range, ratio);
        return kriging.Statistics;
    }

    public IKriging Factor(double range, double ratio) =>
        BasisAt(range, ratio) is { } basis ? new Kriging(this, basis, range, ratio) : dense.Factor(range, ratio);

    public void Dispose() => dense.Dispose();

    private Basis? BasisAt(double range, double ratio)
    {
        if (ratio == 0)
        {
            return null;
        }

        (double, double Dropped) key = (range, Tolerance * Math.Pow(RatioBand, Math.Floor(Math.Log(ratio, RatioBand))));
        Basis? Find() => Pivots.Find(model, range, key.Dropped, MostRank(model.Sites.Count), device) is { } pivots
            ? new(pivots, pivots.Gram(), pivots.Project(model.Sites.Basis))
            : null;
        Lazy<Basis?>? basis;
        lock (remembered)
        {
            if (!remembered.TryGetValue(key, out basis))
            {
                remembered[key] = basis = new(Find);
            }

            if (remembered.Count > MostRemembered)
            {
                remembered.RemoveAt(0);
            }
        }

        return basis.Value;
    }

    /// <param name="Gram">ZN⁻¹Z'.</param>
    /// <param name="Projected">QN⁻¹Z'.</param>
    private sealed record Basis(Pivots Pivots, Matrix Gram, Matrix Projected);

    private sealed class Kriging : GlobalKriging
    {
        /// <summary>Sites whose part of Z is held at once.</summary>
        private const int Chunk = 4096;

        private readonly Sites sites;
        private readonly Pivots pivots;
        private readonly IDevice device;
        private readonly double ratio;

        /// <summary>U, with U'U = M.</summary>
        private readonly Matrix upper;

        public Kriging(LowRankSolver solver, Basis basis, double range, double ratio)
            : base(solver.model, range, solver.device)
        {
            (pivots, device, this.ratio) = (basis.Pivots, solver.device, ratio);
            (sites, int rank) = (solver.model.Sites, pivots.Sites.Length);
            var inner = new Matrix(rank, rank, [.. basis.Gram.Values]);
            for (int i = 0; i < rank; i++)
            {
                inner[i, i] += ratio;
            }

            var singularity = new Singularity(sites, range, ratio);
            upper = singularity.Guard(
                () => SmallAlgebra.Cholesky(inner) ?? throw new NotPositiveDefiniteException(pivots.Sites[^1]));

            // K⁻¹ = (N⁻¹ − N⁻¹Z'M⁻¹ZN⁻¹) / λ, and |K| = |N|·λ^(n − r)·|M|.
            Matrix whitened = SmallAlgebra.SolveLower(upper, basis.Projected),
                gram = device.Multiply(whitened, whitened);
            for (int i = 0; i < gram.Values.Length; i++)
            {
                gram.Values[i] = (solver.plainGram.Values[i] - gram.Values[i]) / ratio;
            }

            double logDeterminant = ((sites.Count - rank) * Math.Log(ratio)) - sites.LogCounts
                + (2 * Enumerable.Range(0, rank).Sum(i => Math.Log(upper[i, i])));
            Statistics = singularity.Statistics(() => new Whitened(logDeterminant, gram));
        }

        public override SufficientStatistics Statistics { get; }

        public override int[] Support => pivots.Sites;

        /// <summary>U⁻¹.</summary>
        private Matrix Inverse => field ??= SmallAlgebra.InvertUpper(upper, upper.Rows);

        /// <summary>ZK⁻¹r = M⁻¹ZN⁻¹r, and H(s, S) ≈ H(s, P)L⁻ᵀZ.</summary>
        public override Matrix Weights(Matrix rows) => device.Multiply(
            device.Multiply(device.Multiply(pivots.Project(rows), Inverse.Transposed()), Inverse),
            pivots.Inverse.Transposed());

        /// <summary>K⁻¹ = (N⁻¹ − N⁻¹Z'M⁻¹ZN⁻¹) / λ.</summary>
        public override (double[] Diagonal, Matrix Solved) Invert()
        {
            (double[] diagonal, Matrix solved) = (new double[sites.Count], new Matrix(sites.Basis.Rows, sites.Count));
            using IGroupMap features = pivots.Map(pivots.Inverse), smoother = pivots.Map(Weights(sites.Basis));
            Matrix shrink = Inverse.Transposed();
            foreach (int[] chunk in Enumerable.Range(0, sites.Count).Chunk(Chunk))
            {
                PointGroups places = PointGroups.Singly(sites.Points.Select(chunk));
                Matrix shrunk = device.Multiply(features.Apply(places), shrink), smoothed = smoother.Apply(places);
                foreach ((int i, int site) in chunk.Index())
                {
                    double noise = sites.Noise[site];
                    diagonal[site] = (1 - (SmallAlgebra.Dot(shrunk.Row(i), shrunk.Row(i)) / noise)) / (ratio * noise);
                    for (int row = 0; row < solved.Rows; row++)
                    {
                        solved[row, site] = (sites.Basis[row, site] - smoothed[i, row]) / (ratio * noise);
                    }
                }
            }

            return (diagonal, solved);
        }

        /// <summary>With c = Z'z, c'K⁻¹c = z'z − λz'M⁻¹z.</summary>
        protected override double[] Explained(PointGroups groups)
        {
            using IGroupMap map = pivots.Map(pivots.Inverse);
            Matrix z = map.Apply(groups), shrunk = device.Multiply(z, Inverse.Transposed());
            return [.. Enumerable.Range(0, z.Rows).Select(g =>
                SmallAlgebra.Dot(z.Row(g), z.Row(g)) - (ratio * SmallAlgebra.Dot(shrunk.Row(g), shrunk.Row(g))))];
        }
    }
}
