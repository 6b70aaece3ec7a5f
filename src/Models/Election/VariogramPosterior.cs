using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// One variable's variogram, and its slope on the previous election, given the reported stations. The range and the
/// odds are summed over the lattice; given those, the slope and the variance have a closed form.
/// </summary>
internal sealed class VariogramPosterior
{
    private readonly Conditional[] given;
    private readonly double[] weights, cumulative, centre;

    /// <param name="current">The variable's vector in the nodes.</param>
    /// <param name="previous">Its previous values' vector, and their outstanding means; null for kriging.</param>
    /// <param name="stations">How many the nodes were given.</param>
    public VariogramPosterior(
        LatticeNode[] nodes, VariogramPrior prior, int current, (int Vector, double[] Means)? previous, int stations)
    {
        (Prior, Freedom) = (prior, stations - 1 + prior.Weight);
        given = Array.ConvertAll(nodes, node => At(node, current, previous));
        weights = Array.ConvertAll(given, each => each.LogDensity);
        Samples.Normalise(weights);
        cumulative = Samples.Cumulative(weights);
        centre = [.. given[0].Means.Select((_, group) => Mean(each => each.Means[group]))];
        Slope = Mean(each => each.Slope);
        SlopeVariance = Mean(each => (each.Squares / Freedom * each.SlopeVariance) + Math.Pow(each.Slope - Slope, 2));
    }

    public VariogramPrior Prior { get; }

    /// <summary>Of the variance's posterior.</summary>
    public double Freedom { get; }

    public double Slope { get; }

    public double SlopeVariance { get; }

    /// <summary>The variogram at the posterior means of the logarithms of the range, odds and variance.</summary>
    public Variogram Central(Region region)
    {
        double Geometric(Func<Conditional, double> value) => Math.Exp(Mean(each => Math.Log(value(each))));
        double range = Geometric(each => each.Node.Range), odds = Geometric(each => each.Node.Odds);
        double nugget = Geometric(each => each.Squares / Freedom * each.Node.Variance) / (1 + odds);
        return new(range, nugget, nugget * odds / region.Dispersion(range), region.TypicalElectorate);
    }

    /// <summary>Errors in the outstanding means, under parameters of their own from the posterior.</summary>
    public double[] DrawErrors(RandomStream random, ReadOnlySpan<double> normals)
    {
        Conditional at = given[random.Pick(cumulative)];
        double sd = Math.Sqrt(at.Squares / (2 * random.Gamma(Freedom / 2)));
        double[] errors = at.Node.Root.Combine(normals[..at.Node.Root.Rows]);
        SmallAlgebra.AddScaled(errors, random.Normal() * Math.Sqrt(at.SlopeVariance), at.Levers);
        for (int group = 0; group < errors.Length; group++)
        {
            errors[group] = (sd * errors[group]) + at.Means[group] - centre[group];
        }

        return errors;
    }

    private Conditional At(LatticeNode node, int x, (int Vector, double[] Means)? previous)
    {
        double sill = Prior.Variance / node.Variance, squares = node.Product(x, x) + (Prior.Weight * sill);
        double logDensity = Prior.LogDensity(node) + (((Prior.Weight * Math.Log(sill)) - node.LogDeterminant) / 2);
        double slope = 0, slopeVariance = 0;
        double[] means = node.Means(x).ToArray(), levers = new double[means.Length];
        if (previous is var (y, outstanding))
        {
            double before = Prior.SlopePrecision / node.Variance, after = before + node.Product(y, y);
            (slope, slopeVariance) = ((node.Product(x, y) + (before * Prior.Slope)) / after, 1 / after);
            squares += (before * Prior.Slope * Prior.Slope) - (after * slope * slope);
            logDensity += Math.Log(before / after) / 2;
            levers = [.. outstanding];
            SmallAlgebra.AddScaled(levers, -1, node.Means(y));
            SmallAlgebra.AddScaled(means, slope, levers);
        }

        return new(node, logDensity - (Freedom / 2 * Math.Log(squares)), squares, slope, slopeVariance, means, levers);
    }

    private double Mean(Func<Conditional, double> value) => given.Select((each, i) => weights[i] * value(each)).Sum();

    /// <param name="Squares">The partial sill is this over a chi-square.</param>
    /// <param name="SlopeVariance">In partial sills.</param>
    /// <param name="Levers">How far each outstanding mean moves for a unit of the slope.</param>
    private sealed record Conditional(
        LatticeNode Node, double LogDensity, double Squares, double Slope, double SlopeVariance, double[] Means,
        double[] Levers);
}
