using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Kriging;

/// <summary>y = Xβ + ω + ε, with its data and priors: equations 1 and 5 of Gill and Monogan.</summary>
internal sealed class KrigingModel
{
    private KrigingModel(Sites sites, Correlation correlation, double diameter, IReadOnlyList<string> priors)
    {
        (Sites, Correlation) = (sites, correlation);
        Priors = new PriorSet(priors, sites.Respondents.Coefficients);
        (RangeAxis, RatioAxis) = (Axis.ForRange(Priors, correlation, diameter), Axis.ForRatio(Priors));
        if (RatioAxis.Values is [0, ..])
        {
            RequireDistinctPlaces();
        }
    }

    public Sites Sites { get; }

    public Correlation Correlation { get; }

    public PriorSet Priors { get; }

    public Axis RangeAxis { get; }

    public Axis RatioAxis { get; }

    /// <summary>Whether the prior allows only a list of values of (range, ratio).</summary>
    public bool IsDiscrete => !RangeAxis.IsContinuous && !RatioAxis.IsContinuous;

    public static KrigingModel Create(Respondents respondents, Correlation correlation, PriorRequest priors)
    {
        var sites = new Sites(respondents);
        if (sites.Count < 2)
        {
            throw new InputException(
                $"{respondents.Source}: all {respondents.Count:N0} respondents are at one place, so there is no " +
                "distance to learn from. Check the coordinate columns.");
        }

        double diameter = Geometry.Diameter(sites.Points);
        return new(sites, correlation, diameter, priors.Resolve(correlation, diameter, sites.ResidualVariance));
    }

    /// <summary>A nugget of zero needs them.</summary>
    public void RequireDistinctPlaces()
    {
        if (Array.FindIndex(Sites.Noise, noise => noise < 1) is >= 0 and int shared)
        {
            throw new InputException(
                $"{Sites.Respondents.Source}: rows {string.Join(" and ", Sites.FileRowsAt(shared).Take(2))} are at " +
                "the same place, so with a nugget of zero the covariance matrix is not positive definite. " +
                "Let the nugget be above zero.");
        }
    }

    /// <summary>The same model and priors, for other respondents.</summary>
    public KrigingModel Over(Respondents respondents) =>
        Create(respondents, Correlation, new PriorRequest(Priors.Statements));

    /// <summary>The posterior at a position on the two axes.</summary>
    public Conditional At(Position position, SufficientStatistics statistics) =>
        new(this, RangeAxis.ValueAt(position.X), RatioAxis.ValueAt(position.Y), statistics);

    public bool Allows(Position position) => RangeAxis.Contains(position.X) && RatioAxis.Contains(position.Y);
}

/// <summary>Coordinates along the axes of the range and the ratio.</summary>
internal readonly record struct Position(double X, double Y);
