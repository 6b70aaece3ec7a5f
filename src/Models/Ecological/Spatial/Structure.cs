using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>Step 2: whether the residuals of the unweighted Goodman regression have spatial structure.</summary>
internal sealed record Structure(SpatialTest[] Tests, double[] LocalG, Autoregression[] Regressions, int Islands)
{
    private const int PermutationsInItem = 50;

    public static Structure Find(Units units, Smoother smoother, EcologicalOptions options, Engine engine)
    {
        (int nearest, int permutations) = options.Tests!;
        var w = new Contiguity(units.Places!, units.Neighbours ?? Nearest.Of(units.Places!, nearest, engine));
        var moran = new Moran(w);
        LeastSquares goodman = Goodman.Fit(units);
        double[] residuals = goodman.Residuals();
        double[][] Statistics(int[][] orders) =>
        [
            .. orders.Zip(GwrVariation.Of(units, residuals, smoother, orders), (order, variation) => (double[])
            [
                moran.Statistic(Array.ConvertAll(order, unit => units.T[unit])),
                moran.Statistic(Array.ConvertAll(order, unit => residuals[unit])), .. variation,
            ]),
        ];

        double[] observed = Statistics([[.. Enumerable.Range(0, units.Count)]])[0];
        double[][] permuted = Replicates.Run(
            engine, "Permuting the units", permutations, PermutationsInItem, repeats => Statistics(
            [
                .. repeats.Select(r =>
                    new RandomStream(options.Sampling.Seed, Purpose.Permutation, r).Permutation(units.Count)),
            ]));
        (string Test, string Variable)[] names = permutations == 0
            ? []
            :
            [
                ("moran-permutation", "outcome"), ("moran-permutation", "residual"), ("gwr-monte-carlo", "beta_b"),
                ("gwr-monte-carlo", "beta_w"), ("gwr-monte-carlo", "residual"),
            ];
        Autoregression[] regressions = engine.Select(2, k => Autoregression.Fit(units, w, k == 1, options.Interval));
        return new(
            [
                moran.UnderNormality("outcome", units.T), moran.UnderRandomisation("outcome", units.T),
                moran.UnderNormality("residual", residuals), moran.UnderRandomisation("residual", residuals),
                moran.OfResiduals("residual", Goodman.Columns(units), goodman),
                .. names.Select((n, k) => SpatialTest.Permuted(n.Test, n.Variable, observed[k], permuted.Column(k))),
                .. regressions.Select(regression => regression.Test),
            ],
            Ecological.LocalG.Of(w, residuals), regressions, w.Neighbours.Count(near => near is []));
    }
}
