using System.Collections.Concurrent;
using Krige.Hpc.Cluster;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Exact sufficient statistics at nodes that are laid on demand, and polynomial interpolation between them. The
/// statistics are smooth on the scale of a factor of e even where the posterior is narrow, and they do not involve the
/// prior, so neither its bounds nor its shape cost a node.
/// </summary>
internal sealed class Lattice(KrigingModel model, ISolver solver, Engine engine, string name, IProgressTask progress)
{
    /// <summary>
    /// Nodes along an axis in a stencil: at least four are laid, and up to six are used if they are there.
    /// </summary>
    private const int Widest = 6;

    private readonly Dictionary<Position, double[]> nodes = [];
    private readonly ConcurrentDictionary<(int, int), Stencil> stencils = new();
    private int stages;

    /// <summary>
    /// The distance between nodes along each axis: a power of two, so that halving it keeps every node.
    /// </summary>
    public Position Spacing
    {
        get;
        set
        {
            field = value;
            stencils.Clear();
        }
    } = new(1, 1);

    /// <summary>What is added to interpolated statistics, to make them those of a dearer solver.</summary>
    public Correction? Correction { get; set; }

    public IProgressTask Progress { get; set; } = progress;

    /// <summary>Factorizations so far.</summary>
    public int Count => nodes.Count;

    /// <summary>Evaluates whichever of these positions are new, as one stage of work.</summary>
    public void Lay(IEnumerable<Position> wanted)
    {
        Position[] fresh = [.. wanted.Where(position => !nodes.ContainsKey(position)).Distinct()];
        if (fresh.Length == 0)
        {
            return;
        }

        Progress.Expect(fresh.Length);
        var results = engine.Work.Map(
            new Stage($"{name} {++stages}", fresh.Length)
            { Concurrency = engine.ShareOf(solver.Concurrency), ItemFinished = () => Progress.Advance(1) },
            item => Payload.Of(solver.Evaluate(
                model.RangeAxis.ValueAt(fresh[item.Index].X), model.RatioAxis.ValueAt(fresh[item.Index].Y)).Values));
        for (int i = 0; i < fresh.Length; i++)
        {
            nodes[fresh[i]] = results[i].Doubles(0);
        }

        stencils.Clear();
    }

    /// <summary>The posterior at a position that was laid.</summary>
    public Conditional Exact(Position node) => model.At(node, new(nodes[node]));

    public double[] ValuesAt(Position node) => nodes[node];

    /// <summary>The nodes that interpolation at a position needs.</summary>
    public IEnumerable<Position> Around(Position position) => Nodes(Core(CellOf(position)));

    public bool Covers(Position position) => Around(position).All(nodes.ContainsKey);

    public Conditional Interpolate(Position position) => model.At(position, StatisticsAt(position));

    public SufficientStatistics StatisticsAt(Position position) =>
        Statistics(position, SufficientStatistics.FullLength(model.Sites.CoefficientCount), false, false);

    /// <summary>
    /// The interpolated log density. Leaving out the furthest node of an axis shows the error along it.
    /// </summary>
    public double LogDensity(Position position, bool trimX = false, bool trimY = false)
    {
        int p = model.Sites.CoefficientCount;
        int length = model.Priors.Coefficients.Count == 0
            ? SufficientStatistics.ShortLength(p)
            : SufficientStatistics.FullLength(p);
        return model.At(position, Statistics(position, length, trimX, trimY)).LogDensity;
    }

    /// <summary>Lagrange's weights for the whole numbers from first to last.</summary>
    private static double[] Weights(double at, int first, int last, bool trim)
    {
        double[] weights = new double[last - first + 1];
        int omitted = !trim || first == last ? int.MinValue : at - first > last - at ? first : last;
        for (int i = first; i <= last; i++)
        {
            weights[i - first] = i == omitted ? 0 : 1;
            for (int k = first; k <= last; k++)
            {
                weights[i - first] *= k == i || k == omitted ? 1 : (at - k) / (i - k);
            }
        }

        return weights;
    }

    private SufficientStatistics Statistics(Position position, int length, bool trimX, bool trimY)
    {
        (Block block, double[][] values) = stencils.GetOrAdd(CellOf(position), Widen);
        double[] across = Weights(position.X / Spacing.X, block.Left, block.Right, trimX);
        double[] up = Weights(position.Y / Spacing.Y, block.Bottom, block.Top, trimY);
        double[] sum = new double[length];
        for (int i = 0; i < values.Length; i++)
        {
            SmallAlgebra.AddScaled(sum, across[i / up.Length] * up[i % up.Length], values[i]);
        }

        Correction?.AddTo(sum, position);
        return new(sum);
    }

    private (int, int) CellOf(Position position) =>
        ((int)Math.Floor(position.X / Spacing.X), (int)Math.Floor(position.Y / Spacing.Y));

    private Block Core((int I, int J) cell)
    {
        int x = model.RangeAxis.IsContinuous ? 1 : 0, y = model.RatioAxis.IsContinuous ? 1 : 0;
        return new(cell.I - x, cell.I + (2 * x), cell.J - y, cell.J + (2 * y));
    }

    /// <summary>
    /// Grows the core by whole rows and columns of nodes that other cells have laid, on both sides if it can.
    /// </summary>
    private Stencil Widen((int, int) cell)
    {
        Block block = Core(cell);
        for (int attempt = 0; attempt < 8; attempt++)
        {
            Block wider = (attempt % 4) switch
            {
                0 => block with { Left = block.Left - 1 },
                1 => block with { Right = block.Right + 1 },
                2 => block with { Bottom = block.Bottom - 1 },
                _ => block with { Top = block.Top + 1 },
            };
            bool continuous = (attempt % 4 < 2 ? model.RangeAxis : model.RatioAxis).IsContinuous;
            if (continuous && wider.Right - wider.Left < Widest && wider.Top - wider.Bottom < Widest
                && Nodes(wider).All(nodes.ContainsKey))
            {
                block = wider;
            }
        }

        return new(block, [.. Nodes(block).Select(node => nodes[node])]);
    }

    private IEnumerable<Position> Nodes(Block block)
    {
        for (int i = block.Left; i <= block.Right; i++)
        {
            for (int j = block.Bottom; j <= block.Top; j++)
            {
                yield return new(i * Spacing.X, j * Spacing.Y);
            }
        }
    }

    private readonly record struct Block(int Left, int Right, int Bottom, int Top);

    private sealed record Stencil(Block Block, double[][] Values);
}
