namespace Krige.Hpc.Data;

/// <summary>Doubts a population, or points to predict, that do not lie where the survey does.</summary>
internal static class Remoteness
{
    /// <summary>Enough for a share and a median.</summary>
    private const int Sampled = 2000;

    /// <summary>An outlying state or two is no cause for doubt.</summary>
    private const double MostFar = 0.25;

    /// <summary>
    /// In degrees for km, or km for metres, a country lies within this share of its size from the origin.
    /// </summary>
    private const double Shrunk = 1.0 / 25;

    private static readonly (string Slip, Func<double, double, (double, double)> Undo)[] Planar =
    [
        ("its two coordinates were swapped", (x, y) => (y, x)),
        ("its coordinates were 1,000 times as large, as metres are to km", (x, y) => (x * 1000, y * 1000)),
        ("its coordinates were 1,000 times as small, as km are to metres", (x, y) => (x / 1000, y / 1000)),
        ("its coordinates were turned from feet to metres", (x, y) => (x * 0.3048, y * 0.3048)),
        ("its coordinates were turned from metres to feet", (x, y) => (x / 0.3048, y / 0.3048)),
    ];

    private static readonly (string Slip, Func<double, double, (double, double)> Undo)[] Spherical =
    [
        ("its longitude and latitude were swapped", (x, y) => (y, x)),
        ("its longitudes had the other sign", (x, y) => (-x, y)),
    ];

    /// <param name="path">The file of the table.</param>
    public static void Check(string path, Places table, Places survey, bool onSphere)
    {
        if (table.Count == 0) return;
        var centre = onSphere ? Places.Degrees(survey.X.Sum(), survey.Y.Sum(), survey.Z.Sum()).Lon : 0;

        // Longitudes are counted on from the survey's middle, so that the 180th meridian parts nothing.
        (double X, double Y) Near((double X, double Y) at) =>
            onSphere ? (centre + Math.IEEERemainder(at.X - centre, 360), at.Y) : at;
        var (given, known) =
            (Sample(table, onSphere, Sampled), Sample(survey, onSphere, survey.Count).ConvertAll(Near));
        var box = known.Aggregate(Extent.Empty, (all, at) => all.With(at.X, at.Y));
        double ShareFar(IEnumerable<(double X, double Y)> places) =>
            places.Select(Near).Average(at => box.DistanceTo(at.X, at.Y) > box.Diagonal ? 1 : 0);
        bool IsShrunk(List<(double X, double Y)> places) =>
            !onSphere && places.Count >= 20
            && places.TrueForAll(at => double.Hypot(at.X, at.Y) < Shrunk * box.Diagonal);

        var far = ShareFar(given);
        if (far <= MostFar && !IsShrunk(given)) return;
        var fitting = (onSphere ? Spherical : Planar).Where(each =>
            given.ConvertAll(at => each.Undo(at.X, at.Y)) is var undone && ShareFar(undone) <= MostFar / 5
            && !IsShrunk(undone));
        var cause = fitting.FirstOrDefault().Slip is { } slip ? $" It would lie among the respondents if {slip}."
            : !onSphere && !box.FitsDegrees && Extent.Core(given).FitsDegrees ? " Its coordinates may be degrees."
            : "";
        Notes.Warn(
            $"{path}: " + (far > MostFar
                ? $"{100 * far:0}% of its places are further from the survey than the survey is wide, where kriging "
                    + "adds little or nothing to the regression."
                : "its places all lie in a speck of the survey's ground, around (0, 0).")
            + $"{cause} Check that both tables have the same unit, projection and order of coordinates.");
    }

    private static List<(double X, double Y)> Sample(Places places, bool onSphere, int most)
    {
        var count = Math.Min(most, places.Count);
        return
        [
            .. from step in Enumerable.Range(0, count)
               let i = (int)((long)step * places.Count / count)
               select onSphere ? Places.Degrees(places.X[i], places.Y[i], places.Z[i]) : (places.X[i], places.Y[i]),
        ];
    }
}
