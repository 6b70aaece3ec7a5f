using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Splines;

/// <summary>A smoother against kriging, at places that it was not fitted to.</summary>
/// <param name="SurfaceSd">The sd of the kriged field among those places.</param>
/// <param name="KrigingSd">The root mean square of kriging's own posterior sd there.</param>
internal sealed record SmoothingError(int Places, double Rms, double Largest, double SurfaceSd, double KrigingSd);

/// <summary>
/// The smoother that section 6 of Gill and Monogan proposes: the mean coefficients, and a thin-plate spline in place of
/// the kriged field.
/// </summary>
internal sealed record Smoother(double[] Coefficients, Anisotropy? Anisotropy, ThinPlate Spline, SmoothingError Error)
{
    public const int FewestKnots = 5, MostKnots = 2000, DefaultKnots = 500;

    /// <summary>
    /// Places at which the field is kriged, for each knot. One in five of them is kept for the error.
    /// </summary>
    private const int PlacesPerKnot = 20, Folds = 5;

    /// <summary>The sds are only a yardstick, and the means do not depend on the draws.</summary>
    private const int Draws = 100;

    /// <param name="coefficients">Their posterior means.</param>
    /// <param name="count">Null for the default, or every site if there are fewer.</param>
    /// <returns>Null on any process but the lead.</returns>
    public static Smoother? Of(Fit fit, double[] coefficients, int? count, bool onSphere, Engine engine)
    {
        (Points sites, int[] siteOf) = Geometry.Distinct(fit.Respondents.Places);
        RequireSites(count, sites.Count);

        // Half of the places are near respondents and half further out, so that the spline is tied down between towns.
        Points knots = Knots.Among(sites, count ?? Math.Min(DefaultKnots, sites.Count), engine);
        int[] respondentOf = [.. siteOf.Index().DistinctBy(each => each.Item).Select(each => each.Index)];
        var random = new RandomStream(fit.Sampling.Seed, Purpose.Knots);
        int[] sources =
            [.. Enumerable.Range(0, PlacesPerKnot * knots.Count).Select(_ => respondentOf[random.Next(sites.Count)])];
        Points near = fit.Respondents.Places.Select(sources);
        double[] spacings = engine.Select(near.Count, i => Knots.SpacingAt(knots, near, i));
        Points places = Places.Of(
        [
            .. spacings.Select((spacing, i) => Jitter.Apply(
                (near.X[i], near.Y[i], near.Z[i]), spacing / (i % 2 == 0 ? 10 : 1), onSphere,
                (random.NextDouble(), random.NextDouble()))),
            .. knots.X.Zip(knots.Y, knots.Z),
        ]).ToPoints();
        Matrix rows = fit.Respondents.Design.SelectRows([.. sources, .. sources.Take(knots.Count)]);
        if (Predictor.Run(fit, () => (places, rows), withNugget: false, new(Math.Max(Draws, fit.Parts.Count)), engine)
            is not { Estimates: var kriged })
        {
            return null;
        }

        double[] field = [.. kriged.Zip(rows.Times(coefficients), (estimate, mean) => estimate.Mean - mean)];
        ILookup<bool, int> isHeldOut =
            Enumerable.Range(0, places.Count).ToLookup(i => i < near.Count && i % Folds == 0);
        (int[] fitted, int[] held) = ([.. isHeldOut[false]], [.. isHeldOut[true]]);
        var spline = ThinPlate.Fit(knots, places.Select(fitted), Array.ConvertAll(fitted, i => field[i]), engine);
        double[] errors = [.. spline.At(places.Select(held), engine).Zip(held, (value, i) => value - field[i])];
        return new(coefficients, fit.Anisotropy, spline, new(
            held.Length, Math.Sqrt(errors.Average(e => e * e)), errors.Max(Math.Abs),
            Math.Sqrt(Samples.Variance(Array.ConvertAll(held, i => field[i]))),
            Math.Sqrt(held.Average(i => kriged[i].Sd * kriged[i].Sd))));
    }

    public static void RequireSites(int? knots, int sites)
    {
        if ((knots ?? FewestKnots) > sites)
        {
            throw new InputException(
                $"The survey has {Wording.Count(sites, "site")}, too few for {knots ?? FewestKnots} knots. Lower " +
                "--knots.");
        }
    }

    public double[] Predict(Points places, Matrix rows, Engine engine) =>
        [.. Spline.At(Anisotropy?.Apply(places) ?? places, engine)
            .Zip(rows.Times(Coefficients), (field, mean) => field + mean)];
}
