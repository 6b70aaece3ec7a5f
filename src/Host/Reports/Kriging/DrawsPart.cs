using Krige.Hpc.Data;
using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>The trace and density of each of a fit's variables.</summary>
internal static class DrawsPart
{
    private const int MostCoefficients = 60;

    public static void Draw(Fit fit, Page page, Section section)
    {
        if (fit.Sampling.IsEstimate)
        {
            page.CannotShow("Traces, densities and the posterior surface, since the fit is a point estimate.");
            return;
        }

        int[] chains = [.. fit.Sampling.Layout().Select(at => at.Chain)];
        var varying = fit.Variables.Select((name, j) => (Name: name, Draws: Array.ConvertAll(fit.Draws, d => d[j])))
            .Where(each => each.Name != "decay" && each.Draws.Min() < each.Draws.Max())
            .ToLookup(each => each.Name.StartsWith("beta[", StringComparison.Ordinal));
        void Show(Section within, (string Name, double[] Draws) variable) => within.Figure(
            $"trace-{variable.Name}", variable.Name, "", TracePlot.Draw(variable.Name, variable.Draws, chains));

        section.Text(
            $"{Wording.Count(fit.Draws.Length, "draw")} in {Wording.Count(fit.Sampling.Chains, "chain")}, end to " +
            "end, with their density on the right. " +
            (fit.Parts.Count > 1
                ? "Each subsample has its own chains, so they differ by design."
                : "Chains that have mixed look alike, with no drift.") +
            (fit.Draws.Length > TracePlot.MostPoints ? $" A trace shows {TracePlot.MostPoints:N0} of them." : ""));
        varying[false].ToList().ForEach(variable => Show(section, variable));
        if (varying[true].Count() is > 0 and var count)
        {
            section.Folded(
                count > MostCoefficients
                    ? $"The first {MostCoefficients} of {count:N0} coefficients"
                    : "The coefficients",
                inner => varying[true].Take(MostCoefficients).ToList().ForEach(variable => Show(inner, variable)));
        }
    }
}
