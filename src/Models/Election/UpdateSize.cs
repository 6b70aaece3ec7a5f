using Krige.Hpc.Data;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Election;

/// <summary>The rough size of one forecast, from a fixed model of its costs.</summary>
internal static class UpdateSize
{
    /// <summary>The runtime, the compiled code and the collector's slack.</summary>
    private const double Program = 200e6;

    public static Sizing Of(Returns returns, NightOptions options, double reported)
    {
        double all = returns.Count, areas = returns.Constituencies.Length, variables = returns.Options.Length + 1;
        int unseen = returns.Previous.Count(votes => !(votes?.Sum() > 0));
        unseen = unseen == returns.Count ? 0 : unseen;

        // For each variable, the stations at which the previous election has to be kriged.
        double[] kriged =
        [
            .. returns.Variables.Select((_, v) =>
                options.Models?[v].Cokriging is { } joint && joint.SillSlope != joint.NuggetSlope ? all : unseen),
        ];
        double draws = 32 * areas * variables * options.Draws, nodes = 32 * VariogramLattice.Size * areas * areas;
        double held = Program + draws + nodes + (200 * all * (variables + areas)) + (8 * kriged.Sum(z => z * z));
        double order = kriged.Max() > 0 ? all : reported;
        double factoring = (4 * order * (order + 400)) + (16 * Cokriging.Band * reported) + (48 * kriged.Max() * all);

        // The lattices and both methods factor; flags solve for the inverse, and variances for the pending stations.
        double factorizations = (VariogramLattice.Size * (unseen > 0 ? 2 : 1)) + (2 * variables);
        double tonight = reported * reported * ((factorizations * reported / 3) + (2 * variables * all));
        return new(held, factoring, tonight + kriged.Where(z => z > 0).Sum(z => all * all * ((all / 3) + (4 * z))));
    }
}
