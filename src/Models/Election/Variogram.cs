using Krige.Hpc.Data;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Between two stations h apart, γ = nugget + partial sill · (1 − correlation(h / range)). The nugget belongs to the
/// station and not to the place, so stations may share a building.
/// </summary>
/// <param name="TypicalElectorate">
/// The size at which the nugget holds: half of it is sampling noise, and goes as one over the size. NaN for the same
/// nugget at every station.
/// </param>
internal sealed record Variogram(double Range, double Nugget, double PartialSill, double TypicalElectorate = double.NaN)
{
    public double Ratio => Nugget / PartialSill;

    /// <summary>A station's nugget, over that of a typical one.</summary>
    public static double Noise(double typical, double electorate) =>
        double.IsNaN(typical) ? 1 : (1 + (typical / Math.Max(1, electorate))) / 2;

    public double[] Noise(Returns returns, int[] stations) =>
        [.. stations.Select(station => Noise(TypicalElectorate, returns.Electorate[station]))];

    /// <summary>Factors the covariance of some stations, which only a fixed model can make singular.</summary>
    public IFactor Factor(ICovarianceSystem system, Returns returns, int[] stations, int variable)
    {
        try
        {
            return system.Factor(Range, Ratio);
        }
        catch (NotPositiveDefiniteException failure)
        {
            throw new InputException(
                $"The model of '{returns.Variables[variable]}' cannot tell station " +
                $"{Cells.Show(returns.Ids[stations[failure.Site]])} from its neighbours. Give it larger nuggets, or " +
                "a smaller cross_nugget.", failure);
        }
    }
}

/// <summary>
/// A linear model of coregionalization, in the form that is valid whatever its numbers: the current value is a multiple
/// of the previous one's spatial part, plus a multiple of its nugget, plus an independent swing.
/// </summary>
internal sealed record Coregionalization(Variogram Previous, double SillSlope, double NuggetSlope, Variogram Swing)
{
    public double CrossNugget => NuggetSlope * Previous.Nugget;

    public double CrossSill => SillSlope * Previous.PartialSill;

    public double CurrentNugget => (NuggetSlope * CrossNugget) + Swing.Nugget;

    public double CurrentSill => (SillSlope * CrossSill) + Swing.PartialSill;
}

/// <summary>What the user has fixed for one variable. The rest is fitted.</summary>
internal sealed record FixedModel(Variogram? Kriging = null, Coregionalization? Cokriging = null);
