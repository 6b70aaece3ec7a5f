using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Exploring;

/// <summary>The covariance with the highest likelihood.</summary>
/// <param name="IsAtBound">Whether its range is the shortest or the longest that was allowed.</param>
internal sealed record Peak(Curve Curve, double LogLikelihood, bool IsAtBound);

/// <summary>
/// Quick maximum likelihood, for any family and any leading columns of a design: one factorization serves them all.
/// It is exact for a small survey. Otherwise it is Vecchia's, climbed with few neighbours and then measured with more.
/// </summary>
internal sealed class Likelihoods
{
    /// <summary>The bounds of the ratio, and of the range over the largest distance.</summary>
    private const double LeastRatio = 1e-6, MostRatio = 1e4, ShortestRange = 1e-5, LongestRange = 10;

    /// <summary>The most sites that are factored whole, and the most that are not climbed at the roughest.</summary>
    private const int FewSites = 600, SomeSites = 3000;

    private readonly Sites sites;
    private readonly Neighbours? few, more;
    private readonly double diameter;
    private readonly Engine engine;
    private readonly Dictionary<(Correlation Correlation, double Range, double Ratio), (double, Matrix)?> known = [];

    public Likelihoods(Respondents respondents, double diameter, Engine engine)
    {
        (sites, this.diameter, this.engine) = (new(respondents), diameter, engine);
        if (sites.Count > FewSites)
        {
            var order = new MaximinOrder(sites.Points);
            (few, more) =
                (order.Neighbours(Climbing(sites.Count), engine), order.Neighbours(VecchiaSolver.Ladder[1], engine));
        }
    }

    /// <summary>Null if the likelihood is exact.</summary>
    public int? Neighbours => more?.Each;

    /// <summary>Ranges and ratios that are far enough apart to find the slopes of any peak.</summary>
    public IEnumerable<(double Range, double Ratio)> Scan =>
        Enumerable.Range(0, 7).SelectMany(i => new[] { 0.3, 10 }.Select(ratio => (diameter * Math.Pow(3, -i), ratio)));

    /// <summary>The rough size of one evaluation.</summary>
    public static double Flops(int sites) =>
        sites > FewSites ? VecchiaSolver.FlopsOf(sites, Climbing(sites)) : DenseSolver.FlopsOf(sites);

    /// <summary>
    /// Climbs from the best of some starts, and of all the points at which this family has been tried.
    /// </summary>
    /// <param name="coefficients">How many columns of the design the model has.</param>
    public Peak Climb(Correlation correlation, int coefficients, IEnumerable<(double Range, double Ratio)> starts)
    {
        ILikelihood Load(Neighbours? neighbours) => neighbours is null
            ? engine.Device.Load(sites.Points, sites.Noise, sites.Basis, correlation)
            : engine.Device.LoadNeighbours(sites.Points, sites.Noise, sites.Basis, correlation, neighbours);
        using ILikelihood likelihood = Load(few), closer = Load(more);
        double[] Heights(IReadOnlyList<double[]> points)
        {
            double[][] fresh = [.. points.DistinctBy(at => (at[0], at[1]))
                .Where(at => !known.ContainsKey((correlation, at[0], at[1])))];
            foreach ((double[] at, var value) in fresh.Zip(
                engine.Select(fresh.Length, i => Evaluate(likelihood, fresh[i]))))
            {
                known[(correlation, at[0], at[1])] = value;
            }

            return [.. points.Select(at => Profile(known[(correlation, at[0], at[1])], coefficients).Height)];
        }

        double[] lower = [Math.Log(ShortestRange * diameter), Math.Log(LeastRatio)];
        double[] upper = [Math.Log(LongestRange * diameter), Math.Log(MostRatio)];
        double[][] tried =
        [
            .. known.Keys.Where(key => key.Correlation == correlation).Select(key => new[] { key.Range, key.Ratio }),
            .. starts.Select(start => new[]
            {
                Math.Clamp(Math.Log(start.Range), lower[0], upper[0]),
                Math.Clamp(Math.Log(start.Ratio), lower[1], upper[1]),
            }),
        ];
        double[] top =
            NewtonClimb.Run(Heights, tried.Zip(Heights(tried)).MaxBy(each => each.Second).First, lower, upper);
        (double height, double partialSill) = Profile(Evaluate(closer, top), coefficients);
        return new(
            new(correlation, partialSill * Math.Exp(top[1]), partialSill, Math.Exp(top[0])), height,
            Math.Min(top[0] - lower[0], upper[0] - top[0]) < 0.01);
    }

    private static int Climbing(int sites) => sites > SomeSites ? VecchiaSolver.Rough : VecchiaSolver.Ladder[0];

    /// <summary>At the logarithms of a range and a ratio. Null where the matrix has no factor.</summary>
    private (double LogDeterminant, Matrix Factor)? Evaluate(ILikelihood likelihood, double[] at)
    {
        try
        {
            double ratio = Math.Exp(at[1]);
            return SufficientStatistics.From(likelihood.Whiten(Math.Exp(at[0]), ratio), sites, ratio) is { } statistics
                ? (statistics.Values[0], statistics.Factor(sites))
                : null;
        }
        catch (NotPositiveDefiniteException)
        {
            return null;
        }
    }

    /// <summary>The log-likelihood at the best coefficients and partial sill, and that sill.</summary>
    private (double Height, double PartialSill) Profile((double LogDeterminant, Matrix Factor)? point, int coefficients)
    {
        if (point is not var (logDeterminant, factor))
        {
            return (double.NegativeInfinity, double.NaN);
        }

        // The factor's last column holds what each predictor explains of the outcome, and then what none does.
        int n = sites.Respondents.Count;
        double sill =
            Enumerable.Range(coefficients, factor.Rows - coefficients).Sum(i => Math.Pow(factor.Row(i)[^1], 2)) / n;
        return (-0.5 * (logDeterminant + (n * (1 + Math.Log(Math.Tau * sill)))), sill);
    }
}
