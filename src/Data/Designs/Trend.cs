namespace Krige.Hpc.Data;

/// <summary>
/// A polynomial in a row's final place, after any projection, jitter and move. Its variables are the distances east and
/// north of a centre over a common scale; on the sphere they are in degrees. A fit stores this.
/// </summary>
internal sealed record Trend(int Degree, bool OnSphere, double East, double North, double Scale)
{
    public const int MostDegree = 6;

    /// <summary>Centred on the places, and scaled by their root mean square distance from there.</summary>
    public static Trend Around(Places places, int degree, bool onSphere)
    {
        var (x, y, z) = (places.X.Average(), places.Y.Average(), places.Z.Average());
        var (east, north) = onSphere ? Places.Degrees(x, y, z) : (x, y);
        var unscaled = new Trend(degree, onSphere, east, north, 1);
        var squares = Enumerable.Range(0, places.Count).Select(i => unscaled.At(places.X[i], places.Y[i], places.Z[i]))
            .Average(at => (at.East * at.East) + (at.North * at.North));
        return squares > 0 ? unscaled with { Scale = Math.Sqrt(squares) } : unscaled;
    }

    /// <summary>By rising degree, and within one from east to north.</summary>
    public IEnumerable<string> Names() =>
        from total in Enumerable.Range(1, Degree)
        from north in Enumerable.Range(0, total + 1)
        select $"trend({string.Join('*', Power("east", total - north).Concat(Power("north", north)))})";

    /// <summary>Puts the terms at a place into the end of its design row.</summary>
    public void Fill(Span<double> row, double x, double y, double z)
    {
        var (east, north) = At(x, y, z);
        var terms = row[^(Degree * (Degree + 3) / 2)..];
        (terms[0], terms[1]) = (east, north);
        for (int total = 2, lower = 0, next = 2; total <= Degree; lower += total++)
        {
            for (var k = 0; k < total; k++) terms[next++] = east * terms[lower + k];
            terms[next++] = north * terms[lower + total - 1];
        }
    }

    /// <summary>Likewise for a design matrix, row-major.</summary>
    public void Fill(double[] rows, Places places)
    {
        for (int i = 0, width = rows.Length / Math.Max(1, places.Count); i < places.Count; i++)
        {
            Fill(rows.AsSpan(i * width, width), places.X[i], places.Y[i], places.Z[i]);
        }
    }

    private static string[] Power(string name, int power) => power switch
    {
        0 => [],
        1 => [name],
        _ => [$"{name}^{power}"],
    };

    private (double East, double North) At(double x, double y, double z)
    {
        if (!OnSphere) return ((x - East) / Scale, (y - North) / Scale);
        var (lon, lat) = Places.Degrees(x, y, z);
        return (Math.IEEERemainder(lon - East, 360) / Scale, (lat - North) / Scale);
    }
}
