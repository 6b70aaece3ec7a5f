using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Exploring;

/// <summary>A family, fitted twice: to the respondents by likelihood, and to the bins of their semivariogram.</summary>
/// <param name="Covariance">As --covariance takes it.</param>
/// <param name="Binned">Null if there were too few bins.</param>
internal sealed record FamilyFit(string Covariance, Peak Peak, double Aic, CurveFit? Binned)
{
    /// <summary>The six families, each with those of its shapes that are tried. None repeats another family.</summary>
    private static readonly string[][] Candidates =
    [
        ["exponential"], ["gaussian"], ["spherical"], ["wave"], ["powered:0.5", "powered:1.5"],
        ["matern:0.25", "matern:1", "matern:2.5"],
    ];

    /// <summary>The six families, from the lowest AIC on.</summary>
    /// <param name="exponential">That family's peak, near which the others start.</param>
    public static FamilyFit[] Rank(
        Likelihoods likelihoods, int coefficients, Curve exponential, IReadOnlyList<Bin> bins, int respondents,
        Engine engine)
    {
        string[] names = [.. Candidates.SelectMany(shapes => shapes)];
        Dictionary<string, CurveFit?> binned =
            names.Zip(engine.Select(names.Length, i => CurveFit.Of(Covariances.Parse(names[i]), bins, respondents)))
                .ToDictionary();
        using IProgressTask progress = engine.Progress.Begin("Fitting the families", names.Length);
        FamilyFit Fit(string name)
        {
            Correlation correlation = Covariances.Parse(name);
            double alike = exponential.Range * Math.Log(2) / HalfWay(correlation);
            Peak peak = likelihoods.Climb(correlation, coefficients,
            [
                .. new[] { 0.3, 1, 3 }.Select(factor => (factor * alike, exponential.Nugget / exponential.PartialSill)),
                .. new[] { binned[name]?.Curve }.OfType<Curve>()
                .Select(curve => (curve.Range, curve.Nugget / curve.PartialSill)),
            ]);
            progress.Advance(1);
            return new(
                name, peak, 2 * (coefficients + (correlation.Shape > 0 ? 4 : 3) - peak.LogLikelihood), binned[name]);
        }

        return [.. Candidates.Select(shapes => shapes.Select(Fit).MinBy(fit => fit.Aic)!).OrderBy(fit => fit.Aic)];
    }

    /// <summary>Roughly the distance, in ranges, at which the correlation falls to a half.</summary>
    private static double HalfWay(Correlation correlation) =>
        Enumerable.Range(1, 1000).Select(i => i / 100.0).First(u => correlation.At(u) < 0.5);
}
