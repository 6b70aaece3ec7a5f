using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Exploring;

/// <summary>What is learnt of a survey before any fit: the first steps of Gill and Monogan's Figure 1.</summary>
/// <param name="Chosen">The trend with the lowest spatial BIC, of those that a fit could add.</param>
/// <param name="Fitted">The finer bins to which curves were fitted, of the residuals from that trend.</param>
/// <param name="Families">From the best on, each with that trend.</param>
/// <param name="Neighbours">Those of Vecchia's likelihood; null if the likelihoods are exact.</param>
internal sealed record Exploration(
    int Respondents, IReadOnlyList<OlsCoefficient> Coefficients, IReadOnlyList<TrendOrder> Trends, TrendOrder Chosen,
    IReadOnlyList<Semivariogram> Semivariograms, Semivariogram Fitted, IReadOnlyList<FamilyFit> Families,
    int? Neighbours)
{
    /// <summary>
    /// Families differ at short distances, which equal bins blur. So theirs widen by equal factors, from a thousandth
    /// of the cutoff.
    /// </summary>
    private const int FineBins = 30;

    /// <summary>Far pairs come from the map's edges alone, so by default curves are not fitted to them.</summary>
    private const double ShareOfDiameter = 1.0 / 3;

    /// <summary>Whether any family does better than a nugget alone.</summary>
    public bool ShowsCorrelation => Families[0].Aic < Chosen.Quality.Aic;

    /// <summary>The rough size of the job: three binnings, and a few hundred likelihoods.</summary>
    public static double Flops(int sites) => (3 * Pairing.Flops(sites)) + (400 * Likelihoods.Flops(sites));

    public static Exploration Of(Respondents respondents, int mostTrend, Binning binning, Engine engine)
    {
        var pairing = new Pairing(respondents);
        var model = new LeastSquares(respondents);
        OlsCoefficient[] coefficients = model.Coefficients();
        List<TrendOrder> trends = TrendOrder.Compare(model, respondents.Places, mostTrend);
        var likelihoods = new Likelihoods(model.Spanning(trends[^1].Quality.Coefficients), pairing.Diameter, engine);
        var peaks = new Peak[trends.Count];
        using (IProgressTask progress = engine.Progress.Begin("Comparing trends", trends.Count))
        {
            for (int order = 0; order < trends.Count; order++)
            {
                int count = trends[order].Quality.Coefficients;
                peaks[order] = likelihoods.Climb(new(Family.Exponential), count, likelihoods.Scan);
                trends[order] = trends[order] with
                {
                    SpatialBic =
                    (Math.Log(respondents.Count) * (count + 3)) - (2 * peaks[order].LogLikelihood)
                };
                progress.Advance(1);
            }
        }

        TrendOrder chosen = trends.Where(trend => trend.IsWhole).MinBy(trend => trend.SpatialBic)!;
        (string, double[])[] variables =
        [
            (SemivarianceTables.Raw, respondents.Outcome), (SemivarianceTables.Residual, trends[0].Residuals),
            .. chosen.Order > 0 ? [("detrended", chosen.Residuals)] : Array.Empty<(string, double[])>(),
        ];
        double cutoff = Math.Min(pairing.Diameter, binning.Limit ?? (ShareOfDiameter * pairing.Diameter));
        double[] fine = [0,
            .. Enumerable.Range(-FineBins, FineBins + 1).Select(i => cutoff * Math.Pow(1000, (double)i / FineBins))];
        Semivariogram fitted = pairing.Bin(variables[^1..], fine, engine.Device)[0];
        return new(
            respondents.Count, coefficients, trends, chosen,
            pairing.Bin(variables, binning.EdgesFor(pairing.Diameter), engine.Device), fitted,
            FamilyFit.Rank(
                likelihoods, chosen.Quality.Coefficients, peaks[chosen.Order].Curve, [.. Used(fitted)],
                respondents.Count, engine),
            likelihoods.Neighbours);
    }

    public void Write(Func<string, string> pathOf)
    {
        double[] distances = Curve.Distances(Fitted.Bins[^1].To);
        Trace[] curves =
        [
            .. Families.Select(fit => fit.Peak.Curve.Along(fit.Covariance, distances)),
            .. Families.Select(fit => fit.Binned?.Curve.Along($"binned {fit.Covariance}", distances)).OfType<Trace>(),
        ];
        new SemivarianceTables(Semivariograms, [], curves).Write(pathOf);

        using var ols = new CsvWriter(pathOf("ols.csv"), "variable", "estimate", "se", "t", "p");
        foreach (OlsCoefficient each in Coefficients)
        {
            ols.Row($"beta[{each.Name}]", each.Estimate, each.Se, each.T, each.P);
        }

        using var trends = new CsvWriter(
            pathOf("trends.csv"), "order", "coefficients", "r_squared", "adjusted_r_squared", "sigma", "aic", "bic",
            "f", "p", "spatial_bic");
        foreach ((int order, OlsQuality q, double f, double p, _, _) in Trends)
        {
            trends.Row(
                order, q.Coefficients, q.RSquared, q.AdjustedRSquared, q.Sigma, q.Aic, q.Bic, f, p,
                Trends[order].SpatialBic);
        }

        using var families = new CsvWriter(
            pathOf("families.csv"), "covariance", "rank", "log_likelihood", "aic", "nugget", "partial_sill", "range",
            "binned_nugget", "binned_partial_sill", "binned_range", "binned_misfit");
        static CsvCell[] Three(Curve? curve) =>
            curve is null ? ["", "", ""] : [curve.Nugget, curve.PartialSill, curve.Range];
        foreach ((int i, (string name, Peak peak, double aic, CurveFit? binned)) in Families.Index())
        {
            families.Row(
                [name, i + 1, peak.LogLikelihood, aic, .. Three(peak.Curve), .. Three(binned?.Curve), binned?.Misfit
                    ?? double.NaN]);
        }

        using var bins = new CsvWriter(
            pathOf("family_bins.csv"), "term", "distance", "pairs", "semivariance", "bin_from", "bin_to", "weight");
        foreach (Bin bin in Used(Fitted))
        {
            bins.Row(
                Fitted.Term, bin.Distance, bin.Pairs, bin.Semivariance, bin.From, bin.To,
                CurveFit.Weight(bin, Respondents));
        }
    }

    /// <summary>Pairs who share a place measure the nugget directly.</summary>
    private static IEnumerable<Bin> Used(Semivariogram fine) =>
        fine.Bins.Prepend(fine.Together).Where(bin => bin.Pairs > 0);
}
