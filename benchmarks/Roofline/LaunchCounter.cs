using ILGPU;
using Krige.Hpc.Kernels;
using Krige.Hpc.Kernels.Families;
using Krige.Hpc.Kernels.Gpu;
using Krige.Hpc.Kernels.Gpu.Code;
using static Krige.Hpc.Kernels.Gpu.Code.Layout;

namespace Krige.Hpc.Benchmarks.Roofline;

/// <summary>The work of one launch, padding included.</summary>
/// <param name="Groups">The groups of threads that have any work.</param>
/// <param name="Instructions">FP64 instructions, over all threads.</param>
/// <param name="Doubles">Traffic with a perfect cache: each operand is read once, and each result written once.</param>
internal sealed record LaunchWork(string Kernel, double Groups, double Instructions, double Doubles);

/// <summary>Counts the work of the device's operations. The sweeps are the product's own, launched into this.</summary>
internal sealed class LaunchCounter : ILauncher
{
    /// <summary>
    /// Every step on a tile makes this many multiply-adds: the triangular ones do not skip their zeros.
    /// </summary>
    private const double TileStep = Side * Side * Side;

    /// <summary>Three differences, their squares summed and scaled, then the exponential family.</summary>
    private static readonly int Correlation = 7 + CountedLane.Instructions(default(Exponential<CountedLane>).At);

    /// <summary>The angle, its sine, and its addition to the sum.</summary>
    private static readonly int Wave = 4 + CountedLane.Instructions(LaneMath.SinPi);

    private readonly List<LaunchWork> launches = [];

    public IReadOnlyList<LaunchWork> Launches => launches;

    public void Factor(int jobs, int order, int vectors)
    {
        int columns = Tiles(order), rows = columns + Tiles(vectors);
        double tiles = jobs * TriangleTiles(rows), entries = jobs * TriangleTiles(columns) * TileLength;
        Add<FillTriangle>(tiles, entries * Correlation, tiles * TileLength);
        Sweeps.Factor(this, default, jobs, columns, rows);
        Add<CollectResults>(
            jobs, jobs * order * CountedLane.Instructions(CountedLane.Log), jobs * (order + (2 * vectors * vectors)));
    }

    public void Solve(int order, int rows)
    {
        Sweeps.Forward(this, default, Tiles(rows), default, Tiles(order));
        Sweeps.Backward(this, default, Tiles(rows), default, Tiles(order));
    }

    public void Explained(int order, int units, int groups)
    {
        Correlate(order, units, groups);
        Sweeps.Forward(this, default, Tiles(groups), default, Tiles(order));
        Add<SquareRows>(groups, (double)groups * Padded(order), (double)groups * Padded(order));
    }

    public void Weights(int sites, int units, int groups, int vectors)
    {
        Correlate(sites, units, groups);
        Product(groups, vectors, sites);
    }

    /// <summary>A·B' in one block.</summary>
    public void Product(int left, int right, int depth) =>
        Multiply<MultiplyRows>(left, right, depth, Tiles(left) + Tiles(right));

    /// <summary>One evaluation, cut up as it is on a GPU with ample memory.</summary>
    public void Vecchia(int sites, int each, int vectors)
    {
        var plan = new NeighbourPlan(sites, each + 1, vectors, GpuMemory.MostScratch);
        for (int band = 0; band < sites; band += plan.Band)
        {
            int count = Math.Min(plan.Band, sites - band);
            for (int done = 0; done < count; done += plan.Pass)
            {
                Condition(plan.Crew, Math.Min(plan.Pass, count - done));
            }

            double entries = (double)Padded(count) * plan.Width;
            Add<WhitenSites>(
                entries / Threads, (double)count * plan.Order * vectors,
                (count * ((each / 2.0) + plan.Order + vectors)) + entries);
            Multiply<MultiplyColumns>(vectors, vectors, count, Tiles(vectors));
        }

        Add<CombineTerms>(plan.TermGroups, 2.0 * sites, 2.0 * (sites + plan.TermGroups));
        Add<CombineTerms>(1, 2.0 * plan.TermGroups, 2.0 * (plan.TermGroups + 1));
    }

    public void ThinWeights(int sites, int units, int groups)
    {
        const int Vectors = CorrelateUnits.Vectors;
        double parts = Blocks(sites, CorrelateUnits.SitesInPart);
        Add<CorrelateUnits>(
            parts * Blocks(units, Threads), (double)units * sites * (Correlation + Vectors),
            ((3 + Vectors) * sites) + (units * (3 + (parts * Vectors))));
        Sum<SumParts>(units * Vectors, parts);
        Sum<SumGroups>(groups * Vectors, units / groups);
    }

    public void Fields(int units, int groups, int waves, int fields)
    {
        Add<EvaluateFields>(
            Blocks(units, EvaluateFields.UnitsInGroup) * Tiles(fields), (double)units * waves * fields * Wave,
            (5.0 * waves * fields) + (units * (3.0 + fields)));
        Sum<SumGroups>(groups * fields, units / groups);
    }

    /// <summary>With the Gaussian window, at the sites themselves.</summary>
    public void LocalSums(int sites, int vectors)
    {
        double parts = Blocks(sites, Threads), eights = Blocks(vectors, WeighSites.Vectors);
        int weight = 7 + CountedLane.Instructions(squared => Windows.Weight((long)Window.Gaussian, squared));
        Add<WeighSites>(
            parts * parts * eights, eights * sites * sites * (weight + WeighSites.Vectors),
            sites * (7 + (eights * WeighSites.Vectors * (1 + parts))));
        Sum<SumParts>(sites * vectors, parts);
    }

    /// <summary>Two variables, with each pair measured for its own bin and for one that it misses.</summary>
    public void BinPairs(int places, int bins)
    {
        const int Measure = 10 + CountedLane.RootOrQuotient, Enter = 8;
        double pairs = places * (places - 1) / 2.0;
        Add<BinPlaces>(
            Blocks(places, Threads) * bins, pairs * (((2 + ((double)bins / Side)) * Measure) + Enter),
            places * (8.0 + (4 * bins)));
        Sum<SumParts>(4 * bins, places);
    }

    public void Launch<TKernel>(TKernel kernel, Index3D grid)
        where TKernel : struct, IKernel
    {
        double x = grid.X, y = grid.Y, jobs = grid.Z, trapezium = (x * y) - (y * (y - 1) / 2);
        (double Groups, double Depth, double TilesRead) step = kernel switch
        {
            UpdateTriangle update => (trapezium, update.Depth, x * update.Depth),
            UpdateRows<Triangle> update => (x * y, update.Depth, (x + y) * update.Depth),
            UpdateRows<UpperTriangle> update => (x * y, update.Depth, (x + y) * update.Depth),
            FactorDiagonal => (1, 1, 0),
            SolveColumn or SolveRows => (x, 1, 1),
            _ => throw new ArgumentException($"{typeof(TKernel).Name} has no count."),
        };
        if (step.Groups > 0)
        {
            Add<TKernel>(
                jobs * step.Groups, jobs * step.Groups * step.Depth * TileStep,
                jobs * ((2 * step.Groups) + step.TilesRead) * TileLength);
        }
    }

    public void Launch<TKernel>(TKernel kernel, Index3D grid, Type family)
        where TKernel : struct,
        ICorrelationKernel => throw new ArgumentException($"{typeof(TKernel).Name} has no count.");

    private void Correlate(int sites, int units, int groups) => Add<CorrelateGroups>(
        groups * Blocks(sites, Threads), (double)units * sites * (Correlation + 1),
        (3.0 * sites) + (4.0 * units) + ((double)Padded(groups) * Padded(sites)));

    private void Condition(Crew crew, int sites)
    {
        double groups = Blocks(sites, crew.InGroup), entries = groups * Threads * crew.Entries, order = crew.Order;
        Add<FillNeighbours>(groups, entries * Correlation, entries + (sites * (4 + ((order - 1) / 2))));

        // For each column: every entry, each thread's scaling, a reciprocal, and its share of the substitution.
        double column =
            entries + (groups * Threads * crew.Reach) + (sites * (CountedLane.RootOrQuotient + (order / 2)));
        double instructions = (order * column) + (sites * CountedLane.Instructions(CountedLane.Log));
        Action<double, double, double> add = order > Side ? Add<FactorManyNeighbours> : Add<FactorNeighbours>;
        add(groups, instructions, entries + (sites * (order + 2)));
    }

    /// <param name="rowsRead">The rows of tiles in the operands.</param>
    private void Multiply<TKernel>(int left, int right, int depth, int rowsRead)
    {
        double parts = Blocks(depth, MultiplyRows.PartDepth), tiles = Tiles(left) * Tiles(right);
        Add<TKernel>(
            parts * tiles, tiles * Tiles(depth) * TileStep, ((rowsRead * Tiles(depth)) + (parts * tiles)) * TileLength);
        Sum<SumParts>(left * right, parts);
    }

    private void Sum<TKernel>(int sums, double terms) =>
        Add<TKernel>(Blocks(sums, Threads), sums * terms, sums * (terms + 1));

    private void Add<TKernel>(double groups, double instructions, double doubles) =>
        launches.Add(new(typeof(TKernel).Name.Split('`')[0], groups, instructions, doubles));
}
