using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>How one method's rates for one group compare with the true ones.</summary>
/// <param name="Rmse">Over the units that have the group.</param>
/// <param name="WeightedRmse">The same, with each unit counted by its members of the group.</param>
/// <param name="Coverage">The share of those units whose interval holds the truth.</param>
internal sealed record Score(
    string Method, int Group, double Truth, Estimate Estimate, double Rmse, double WeightedRmse, double Coverage)
{
    public double Error => Estimate.Mean - Truth;

    public static IEnumerable<Score> Of(Units units, MethodResult result) => units.Truth!.Select((truth, group) =>
    {
        Estimate[] local = result.Local[group];
        double Squared(int unit) => Math.Pow(local[unit].Mean - truth[unit], 2);
        double Mean(Func<int, double> value) => units.With(group).Select(value).DefaultIfEmpty(double.NaN).Average();
        return new Score(
            result.Method, group, units.Overall(group, unit => truth[unit]), result.Overall[group],
            Math.Sqrt(Mean(Squared)), Math.Sqrt(units.Overall(group, Squared)),
            Mean(unit => local[unit].Excludes(truth[unit]) ? 0 : 1));
    });
}
