using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Estimating;

/// <summary>
/// The likelihood and the prior with nothing integrated out (equations 9 and 10 of Gill and Monogan), at one range and
/// ratio and any partial sill and coefficients.
/// </summary>
internal sealed class JointDensity(KrigingModel model, double range, double ratio, SufficientStatistics statistics)
{
    private readonly Matrix factor = statistics.Factor(model.Sites);

    /// <summary>Given a partial sill, their mean is also their mode.</summary>
    public CoefficientPosterior Coefficients => field ??= new(factor, model.Priors.Coefficients);

    /// <summary>The partial sill with the highest likelihood.</summary>
    public double LikeliestSill => statistics.ResidualSquares(model.Sites) / model.Sites.Respondents.Count;

    public Draw At(double partialSill, double[]? coefficients = null) =>
        new(range, ratio, partialSill, ratio * partialSill, coefficients ?? Coefficients.Mean(partialSill));

    public double LogLikelihood(Draw at)
    {
        double[] whitened = factor.Times([.. at.Coefficients, -1]);
        return Normal(model.Sites.Respondents.Count, statistics.Values[0], SmallAlgebra.Dot(whitened, whitened), at);
    }

    /// <summary>That of the contrasts which are free of β, with the constant log |X'X| / 2 as geoR has it.</summary>
    public double RestrictedLogLikelihood(Draw at) => Normal(
        model.Sites.Respondents.Count - model.Sites.CoefficientCount, statistics.LogDeterminants(model.Sites),
        statistics.ResidualSquares(model.Sites), at);

    /// <summary>Up to a constant, as a density of the parameters that the priors name and not of their logarithms.</summary>
    public double LogPrior(Draw at)
    {
        static double Of(ScalePrior? prior, double value) => prior switch
        {
            null => 0,
            { Values: { } values } => values.Any(each => Axis.SameValue(each, value)) ? 0 : double.NegativeInfinity,
            _ when value == 0 => double.NegativeInfinity,
            _ => prior.LogDensity(Math.Log(value)) + (prior.Inverted ? Math.Log(value) : -Math.Log(value)),
        };

        PriorSet priors = model.Priors;
        return Of(priors.Range, at.Range) + Of(priors.Ratio, at.Ratio) + Of(priors.PartialSill, at.PartialSill)
            + Of(priors.Nugget, at.Nugget)
            - priors.Coefficients.Sum(prior => Math.Pow((at.Coefficients[prior.Index] - prior.Mean) / prior.Sd, 2) / 2);
    }

    private static double Normal(int count, double logDeterminant, double squares, Draw at) =>
        -0.5 * ((count * Math.Log(Math.Tau * at.PartialSill)) + logDeterminant + (squares / at.PartialSill));
}
