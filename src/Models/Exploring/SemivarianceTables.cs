using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Exploring;

/// <summary>Empirical and parametric semivariograms, as they are written.</summary>
/// <param name="Parametric">At the distances that were asked for, or else at the bins' upper edges.</param>
/// <param name="Curves">At enough distances to draw them.</param>
internal sealed record SemivarianceTables(
    IReadOnlyList<Semivariogram> Empirical, IReadOnlyList<Trace> Parametric, IReadOnlyList<Trace> Curves)
{
    public const string Raw = "raw", Residual = "residual", Banded = "parametric", PlugIn = "plug-in", Given = "given";

    /// <summary>Figure 4 of Gill and Monogan. Distances are as the fit has stretched them.</summary>
    /// <param name="given">A curve to set beside the fit's, or null.</param>
    public static SemivarianceTables OfFit(
        Fit fit, IReadOnlyList<string> terms, Binning binning, double[]? distances, Curve? given, double interval,
        Engine engine)
    {
        var pairing = new Pairing(fit.Respondents);
        double[] edges = binning.EdgesFor(pairing.Diameter);
        int Column(string variable) => fit.Variables.ToList().IndexOf(variable);
        (int nugget, int sill, int range) = (Column("nugget"), Column("partial_sill"), Column("range"));
        Curve[] draws =
            [.. fit.Draws.Select(draw => new Curve(fit.Correlation, draw[nugget], draw[sill], draw[range]))];
        var atMeans = new Curve(
            fit.Correlation, draws.Average(draw => draw.Nugget), draws.Average(draw => draw.PartialSill),
            draws.Average(draw => draw.Range));
        IEnumerable<Trace> Traces(double[] at)
        {
            if (terms.Contains(Banded))
            {
                yield return Trace.Of(Banded, draws, at, interval, engine);
            }

            if (terms.Contains(PlugIn))
            {
                yield return atMeans.Along(PlugIn, at);
            }

            if (given is not null)
            {
                yield return given.Along(Given, at);
            }
        }

        (string, double[])[] variables =
        [
            .. ((string[])[Raw, Residual]).Where(terms.Contains).Select(term =>
                (term, term == Raw ? fit.Respondents.Outcome : new LeastSquares(fit.Respondents).Residuals())),
        ];
        return new(
            pairing.Bin(variables, edges, engine.Device), [.. Traces(distances ?? edges[1..])],
            [.. Traces(Curve.Distances(Math.Max(edges[^1], distances?.Max() ?? 0)))]);
    }

    public static SemivarianceTables OfCurve(Curve curve, double[] distances) =>
        new([], [curve.Along(Given, distances)], [curve.Along(Given, Curve.Distances(distances.Max()))]);

    public void Write(Func<string, string> pathOf)
    {
        using var table = new CsvWriter(
            pathOf("semivariance.csv"), "term", "distance", "pairs", "semivariance", "bin_from", "bin_to", "lower",
            "upper");
        foreach ((string term, Bin bin) in Empirical.SelectMany(each => each.Bins, (each, bin) => (each.Term, bin)))
        {
            table.Row(term, bin.Distance, bin.Pairs, bin.Semivariance, bin.From, bin.To, "", "");
        }

        foreach ((string term, TracePoint at) in Flat(Parametric))
        {
            table.Row(term, at.Distance, "", at.Semivariance, "", "", at.Lower, at.Upper);
        }

        using var curves =
            new CsvWriter(pathOf("semivariance_curves.csv"), "term", "distance", "semivariance", "lower", "upper");
        foreach ((string term, TracePoint at) in Flat(Curves))
        {
            curves.Row(term, at.Distance, at.Semivariance, at.Lower, at.Upper);
        }
    }

    private static IEnumerable<(string, TracePoint)> Flat(IEnumerable<Trace> traces) =>
        traces.SelectMany(trace => trace.Points, (trace, point) => (trace.Term, point));
}
