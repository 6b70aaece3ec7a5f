using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// A Gaussian field whose precision is sparse: Vecchia's approximation, in blocks. The map is dissected, and each block
/// of places has its exact distribution given the later places that surround it. The posterior's factor then has the
/// same blocks, with no fill. A small map is one block, and exact.
/// </summary>
internal sealed class FieldPrior : IDisposable
{
    /// <summary>A region of up to this many places is not cut: smaller blocks would cost more in overhead.</summary>
    public const int Leaf = 100;

    private readonly IDevice device;
    private readonly ICovarianceSystem[] systems;

    public FieldPrior(Points units, FieldOptions options, Engine engine)
    {
        // Links to the nearest earlier places in maximin order reach over every scale of distance.
        (Points distinct, int[] placeOf) = Geometry.Distinct(units);
        Neighbours near = new MaximinOrder(distinct).Neighbours(options.Neighbours, engine);
        var dissection = new Dissection(
            distinct, [.. near.Sites.Chunk(near.Each).Select(sites => Array.FindAll(sites, site => site >= 0))], Leaf);
        (device, Correlation) = (engine.Device, new Correlation(Family.Powered, options.Power).Simplest());
        (Places, Fronts) = (distinct.Select(dissection.Order), dissection.Fronts);
        PlaceOf = Array.ConvertAll(placeOf, place => dissection.Rank[place]);
        systems = Array.ConvertAll(Fronts, front => Load(Places.Select(front.Members)));
    }

    public Correlation Correlation { get; }

    /// <summary>The distinct places, in the order of their elimination.</summary>
    public Points Places { get; }

    /// <summary>For each unit.</summary>
    public int[] PlaceOf { get; }

    public Front[] Fronts { get; }

    /// <summary>
    /// A block's part in the precision of a field with unit variance: its own rows, and the square among the places
    /// around it. The log-determinants of the blocks sum to that of the precision.
    /// </summary>
    /// <exception cref="NotPositiveDefiniteException">The correlations are singular at this range.</exception>
    public (Matrix Rows, Matrix Around, double LogDeterminant) Precision(int block, double range)
    {
        (int[] members, int own, _) = Fronts[block];
        var identity = new Matrix(own, members.Length);
        for (int i = 0; i < own; i++)
        {
            identity[i, i] = 1;
        }

        // The block's rows of the inverse are [P S], where P is its conditional precision. The square is S'P⁻¹S.
        using IFactor factor = systems[block].Factor(range, 0);
        Matrix rows = factor.Solve(identity);
        rows.Values.CopyTo(identity.Values, 0);
        double logDeterminant = Wide.FactorRows(identity);
        return double.IsNaN(logDeterminant)
            ? throw new NotPositiveDefiniteException(members[0])
            : (rows, Square(identity), logDeterminant);
    }

    /// <summary>B'B, for rows [U B] where U is square.</summary>
    public Matrix Square(Matrix rows)
    {
        var turned = new Matrix(rows.Columns - rows.Rows, rows.Rows);
        for (int i = 0; i < rows.Rows; i++)
        {
            Span<double> from = rows.Row(i)[rows.Rows..];
            for (int j = 0; j < from.Length; j++)
            {
                turned[j, i] = from[j];
            }
        }

        return turned.Rows == 0 ? new(0, 0) : device.Multiply(turned, turned);
    }

    /// <summary>
    /// The Kullback-Leibler divergence of this field from the exact one. It takes one dense factorization.
    /// </summary>
    public double Divergence(double range)
    {
        using ICovarianceSystem whole = Load(Places);
        return (-Enumerable.Range(0, Fronts.Length).Sum(block => Precision(block, range).LogDeterminant)
            - whole.Whiten(range, 0).LogDeterminant) / 2;
    }

    public void Dispose() => Array.ForEach(systems, system => system.Dispose());

    private ICovarianceSystem Load(Points places) =>
        device.Load(places, Array.ConvertAll(places.X, _ => 1.0), new Matrix(0, places.Count), Correlation);
}
