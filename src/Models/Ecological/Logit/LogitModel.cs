using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>The log-likelihood Σ slope·η − curvature·η²/2 in the units' logits η.</summary>
internal sealed record Quadratic(double[] Slopes, double[] Curvatures);

/// <summary>
/// Appendix A: the count with the outcome is binomial, with logit X·(B_b + M) + (1 − X)·(B_w + W), for two independent
/// Gaussian fields M and W. A state holds M and W at each place in turn, then B_b and B_w. θ holds, for each field,
/// the logs of its semivariance at the usual distance between neighbours, and of its range over the prior's median.
/// The data fix the first whatever the second is, while the variance itself would bend along a ridge with the range.
/// </summary>
internal sealed class LogitModel
{
    /// <summary>A variance's inverse-gamma prior has this shape and scale, as in the appendix.</summary>
    private const double Vague = 0.01;

    /// <summary>
    /// A range's lognormal prior: its median as a share of the map's diameter, and the sd of its log.
    /// </summary>
    private const double MedianRange = 0.15, RangeSd = 1.25;

    private readonly double medianRange, spacing;

    public LogitModel(Units units, FieldPrior prior, Engine engine)
    {
        spacing = Samples.Quantile(Samples.Sorted(Nearest.Reach(prior.Places, 1, engine)), 0.5);
        (Units, Prior, medianRange) = (units, prior, MedianRange * Geometry.Diameter(prior.Places));
        int[] all = [.. Enumerable.Range(0, units.Count)], shared = [Size - 2, Size - 1, Size];
        ILookup<int, int> unitsAt = all.ToLookup(unit => prior.PlaceOf[unit]);
        List<Block> blocks = [];
        void Add(int[] variables, int own, IEnumerable<int> members, int[] children) => blocks.Add(new(
            variables, own, [.. members],
            [
                .. children.Select(child => (child, Array.ConvertAll(
                    blocks[child].Variables[blocks[child].Own..],
                    variable => Array.BinarySearch(variables, variable)))),
            ]));
        foreach ((int[] members, int own, int[] children) in prior.Fronts)
        {
            Add([.. members.SelectMany(place => new[] { 2 * place, (2 * place) + 1 }), .. shared], 2 * own,
                members[..own].SelectMany(place => unitsAt[place]), children);
        }

        Add(shared, 2, all, [blocks.Count - 1]);
        Blocks = [.. blocks];
    }

    public Units Units { get; }

    public FieldPrior Prior { get; }

    /// <summary>The prior's blocks, for both fields at once, and then the intercepts.</summary>
    public Block[] Blocks { get; }

    /// <summary>Of a state.</summary>
    public int Size => (2 * Prior.Places.Count) + 2;

    public static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    /// <summary>The change from the log variances to θ is a shear, whose Jacobian is one.</summary>
    public double LogPrior(double[] theta) => Enumerable.Range(0, 2).Sum(g =>
        (-Vague * (Math.Log(Variance(theta, g)) + (1 / Variance(theta, g))))
            - (Math.Pow(theta[(2 * g) + 1] / RangeSd, 2) / 2));

    public double Variance(double[] theta, int group) =>
        Math.Exp(theta[2 * group]) / (1 - Prior.Correlation.At(spacing / Range(theta, group)));

    public double Range(double[] theta, int group) => medianRange * Math.Exp(theta[(2 * group) + 1]);

    /// <summary>The logit of a group's rate in a unit.</summary>
    public double GroupLogit(double[] state, int group, int unit) =>
        state[Size - 2 + group] + state[(2 * Prior.PlaceOf[unit]) + group];

    public double[] Logits(double[] state)
    {
        double[] logits = new double[Units.Count];
        for (int u = 0; u < logits.Length; u++)
        {
            logits[u] = (Units.X[u] * GroupLogit(state, 0, u)) + ((1 - Units.X[u]) * GroupLogit(state, 1, u));
        }

        return logits;
    }

    /// <summary>The binomial log-likelihood, to second order about some logits.</summary>
    public Quadratic Expand(double[] logits)
    {
        double[] curvatures = [.. logits.Select((logit, u) => Units.N[u] * Logistic(logit) * Logistic(-logit))];
        return new(
            [.. logits.Select((logit, u) => (Units.N[u] * (Units.T[u] - Logistic(logit))) + (curvatures[u] * logit))],
            curvatures);
    }

    /// <summary>The binomial log-likelihood less a quadratic one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Remainder(double[] logits, Quadratic quadratic)
    {
        double sum = 0;
        for (int u = 0; u < logits.Length; u++)
        {
            double logit = logits[u], total = Math.Max(logit, 0) + Math.Log(1 + Math.Exp(-Math.Abs(logit)));
            sum += (Units.N[u] * ((Units.T[u] * logit) - total))
                - (logit * (quadratic.Slopes[u] - (quadratic.Curvatures[u] * logit / 2)));
        }

        return sum;
    }

    /// <param name="Variables">Ascending. The last, one past the state, stands for the linear term.</param>
    /// <param name="Own">How many of them it eliminates.</param>
    /// <param name="Units">Those whose logits depend on these.</param>
    /// <param name="Children">Each with the positions among these variables of those that it leaves.</param>
    internal sealed record Block(int[] Variables, int Own, int[] Units, (int Index, int[] Positions)[] Children);
}
