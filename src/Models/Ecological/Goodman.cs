using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Goodman's regression of T on X and 1 − X (equation 3): every unit has the same two rates.</summary>
internal static class Goodman
{
    public static double[][] Columns(Units units) => [units.X, Array.ConvertAll(units.X, x => 1 - x)];

    public static LeastSquares Fit(Units units, bool weighted = false) =>
        new(Columns(units), units.T, weighted ? units.N : null);

    public static MethodResult Result(Units units, bool weighted, double interval)
    {
        Parameter[] parameters = Fit(units, weighted).Summary(["beta_b", "beta_w"], interval);
        Estimate[] rates = [parameters[0].Estimate, parameters[1].Estimate];
        return new(
            weighted ? Methods.GoodmanWeighted : Methods.Goodman, rates,
            MethodResult.ByUnit(units, (group, _) => rates[group]))
        {
            Parameters = parameters,
        };
    }
}
