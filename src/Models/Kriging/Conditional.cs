using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Kriging;

/// <summary>One draw of every parameter.</summary>
internal sealed record Draw(double Range, double Ratio, double PartialSill, double Nugget, double[] Coefficients)
{
    /// <summary>How many variables come before the coefficients.</summary>
    public const int Scales = 5;

    /// <summary>The values in the order of <see cref="Variables"/>.</summary>
    public double[] ToRow() => [Nugget, PartialSill, Ratio, Range, 1 / Range, .. Coefficients];

    /// <summary>The range and ratio in a row that <see cref="ToRow"/> made.</summary>
    public static (double Range, double Ratio) PointOf(double[] row) => (row[3], row[2]);

    public static IReadOnlyList<string> Variables(IEnumerable<string> coefficients) =>
        ["nugget", "partial_sill", "ratio", "range", "decay", .. coefficients.Select(name => $"beta[{name}]")];
}

/// <summary>
/// The posterior at one (range, ratio): its density there, and the partial sill and coefficients given it.
/// </summary>
internal sealed class Conditional
{
    private readonly KrigingModel model;
    private readonly SufficientStatistics statistics;
    private readonly double range, ratio;
    private readonly SillPosterior sill;

    public Conditional(KrigingModel model, double range, double ratio, SufficientStatistics statistics)
    {
        (this.model, this.range, this.ratio, this.statistics) = (model, range, ratio, statistics);
        Sites sites = model.Sites;

        // With β integrated out, the exponent is n − p. (The paper's equations 6 and 7 have n.)
        double freedom = sites.Respondents.Count - sites.CoefficientCount, squares = statistics.ResidualSquares(sites);
        CoefficientPosterior? shrunk = model.Priors.Coefficients.Count > 0 ? Coefficients : null;
        double LogLikelihood(double logSill)
        {
            double partialSill = Math.Exp(logSill);
            return (-0.5 * ((freedom * logSill) + (squares / partialSill))) + (shrunk?.LogShrinkage(partialSill) ?? 0);
        }

        sill = new SillPosterior(LogLikelihood, Math.Log(squares / freedom), ratio, model.Priors);
        LogDensity = sill.LogIntegral - (0.5 * statistics.LogDeterminants(sites))
            + model.Priors.Range.LogDensity(Math.Log(range)) + (model.Priors.Ratio?.LogDensity(Math.Log(ratio)) ?? 0);
    }

    /// <summary>
    /// The marginal posterior density of (log range, log ratio), as a logarithm and up to a constant.
    /// </summary>
    public double LogDensity { get; }

    public CoefficientPosterior Coefficients =>
        field ??= new CoefficientPosterior(statistics.Factor(model.Sites), model.Priors.Coefficients);

    /// <summary>A few values of the partial sill that stand for its distribution.</summary>
    public IReadOnlyList<Slice> Slices => field ??= sill.Slices();

    public double[] MeanCoefficients()
    {
        double[] mean = new double[model.Sites.CoefficientCount];
        foreach (Slice slice in Slices)
        {
            SmallAlgebra.AddScaled(mean, slice.Weight, Coefficients.Mean(slice.PartialSill));
        }

        return mean;
    }

    /// <summary>The mean and sd of each variable, in the order of <see cref="Kriging.Draw.Variables"/>.</summary>
    public (double Mean, double Sd)[] Moments()
    {
        int p = model.Sites.CoefficientCount;
        return
        [
            Component.Moments([.. Slices.Select(slice => new Component(slice.Weight, slice.Nugget, 0))]),
            Component.Moments([.. Slices.Select(slice => new Component(slice.Weight, slice.PartialSill, 0))]),
            (ratio, 0), (range, 0), (1 / range, 0),
            .. Enumerable.Range(0, p)
            .Select(j => Component.Moments(Coefficients.Combination([.. new double[j], 1], Slices))),
        ];
    }

    public Draw Draw(RandomStream random)
    {
        Slice slice = sill.Draw(random);
        return new(range, ratio, slice.PartialSill, slice.Nugget, Coefficients.Draw(slice.PartialSill, random));
    }
}
