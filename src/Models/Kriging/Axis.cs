using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Coordinates for the range or the ratio. A continuous one is linear in the logarithm, with the prior's bounds on
/// whole numbers, so that they are edges of lattice cells at every spacing. On a discrete one, value i covers [i, i +
/// 1).
/// </summary>
internal sealed class Axis
{
    /// <summary>
    /// Where the prior has no bound, the search stops at a factor of 10¹⁰ from the survey's extent or from a ratio of
    /// one. The likelihood has long been constant there, and a smaller ratio is lost in rounding.
    /// </summary>
    private const double Limit = 23;

    private readonly double origin;

    private Axis(string name, double[] values)
    {
        (Name, Values, Step, Upper) = (name, values, 1, values.Length);
        (ScanFrom, ScanTo, Start) = (0, values.Length - 1, values.Length / 2);
        (BoundedBelow, BoundedAbove) = (true, true);
    }

    /// <param name="scan">Where the data could put the parameter, in logarithms.</param>
    /// <param name="mode">Where the prior puts it, or NaN.</param>
    private Axis(string name, double lower, double upper, double step, (double From, double To) scan, double mode)
    {
        (Name, BoundedBelow, BoundedAbove) = (name, double.IsFinite(lower), double.IsFinite(upper));
        double centre = Math.Clamp((scan.From + scan.To) / 2, lower, upper);
        origin = BoundedBelow ? lower : BoundedAbove ? upper : double.IsNaN(mode) ? centre : mode;
        Step = BoundedBelow && BoundedAbove
            ? (upper - lower) / Math.Max(2, Math.Ceiling((upper - lower) / step))
            : step;
        double Nearest(double log) => Math.Round((log - origin) / Step);
        Lower = Nearest(BoundedBelow ? lower : double.MinNumber(centre - Limit, mode - 1));
        Upper = Nearest(BoundedAbove ? upper : double.MaxNumber(centre + Limit, mode + 1));
        ScanFrom = (int)Math.Clamp(Nearest(double.MinNumber(scan.From, mode)), Lower, Upper);
        ScanTo = (int)Math.Clamp(Nearest(double.MaxNumber(scan.To, mode)), Lower, Upper);
        Start = (int)Math.Clamp(Nearest(double.IsNaN(mode) ? centre : mode), Lower + 1, Upper - 1);
    }

    public string Name { get; }

    /// <summary>The values of a discrete axis, ascending. Null if it is continuous.</summary>
    public double[]? Values { get; }

    public bool IsContinuous => Values is null;

    public bool IsFixed => Values is [_];

    /// <summary>The change in the logarithm for one unit of a continuous axis.</summary>
    public double Step { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>Whether <see cref="Lower"/> is the prior's bound, and not merely where the search stops.</summary>
    public bool BoundedBelow { get; }

    public bool BoundedAbove { get; }

    /// <summary>The first and last coordinate of a scan for modes.</summary>
    public int ScanFrom { get; }

    public int ScanTo { get; }

    /// <summary>A coordinate that the prior allows, from which to climb.</summary>
    public int Start { get; }

    public static Axis ForRange(PriorSet priors, Correlation correlation, double diameter)
    {
        // The likelihood of a family that is not monotone or not smooth ripples along the range, and needs closer
        // steps.
        double step = correlation.Family is Family.Wave or Family.Spherical ? 0.25 : 1;
        (ScalePrior prior, double extent) = (priors.Range, Math.Log(diameter));
        return prior.Values is { } values
            ? new("range", values)
            : new("range", prior.LogLower, prior.LogUpper, step, (extent - 8, extent + 1), prior.LogMode);
    }

    public static Axis ForRatio(PriorSet priors) => (priors.Ratio, priors.Nugget, priors.PartialSill) switch
    {
        ({ Values: { } values }, _, _) => new("ratio", values),
        ({ } ratio, _, _) => new("ratio", ratio.LogLower, ratio.LogUpper, 1, (0, 0), ratio.LogMode),
        (_, { Values: { } nuggets }, { Values: { } sills }) =>
            new("ratio", Merge(nuggets.SelectMany(nugget => sills.Select(sill => nugget / sill)))),
        (_, { } nugget, { } sill) =>
            new("ratio", nugget.LogLower - sill.LogUpper, nugget.LogUpper - sill.LogLower, 1, (0, 0), double.NaN),
        _ => throw new ArgumentException("Two of the three variance parameters must have a prior.", nameof(priors)),
    };

    /// <summary>Whether two quotients are equal but for rounding.</summary>
    public static bool SameValue(double a, double b) => Math.Abs(a - b) <= 1e-12 * Math.Abs(a);

    public double ValueAt(double coordinate) => Values?[(int)coordinate] ?? Math.Exp(origin + (Step * coordinate));

    /// <summary>NaN for a value that a discrete axis lacks.</summary>
    public double CoordinateOf(double value) => Values is null
        ? (Math.Log(value) - origin) / Step
        : Array.FindIndex(Values, each => SameValue(each, value)) is >= 0 and int index ? index + 0.5 : double.NaN;

    public bool Contains(double coordinate) =>
        coordinate >= Lower && (IsContinuous ? coordinate <= Upper : coordinate < Upper);

    private static double[] Merge(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return [.. sorted.Where((value, i) => i == 0 || !SameValue(value, sorted[i - 1]))];
    }
}
