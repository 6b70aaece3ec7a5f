using NetTopologySuite.Geometries;
using NetTopologySuite.Simplify;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// Features that are projected and simplified once, and can then be drawn in any <see cref="Shading"/>.
/// </summary>
internal sealed class Map
{
    /// <summary>
    /// Paths are in whole steps of a twentieth of a point, which is 300 m on a map of the United States.
    /// </summary>
    private const int Grain = 20;

    /// <summary>How far, in those steps, a simplified border may stray.</summary>
    private const double Tolerance = 2;

    private readonly MapLayout layout;
    private readonly Markup[] paths;

    /// <summary>The diameter of each feature's dots, in points. Null for polygons.</summary>
    private readonly double[]? dots;

    private Map(MapLayout layout, Markup[] paths, double[]? dots) =>
        (this.layout, this.paths, this.dots) = (layout, paths, dots);

    /// <param name="features">The polygons of each, as rings: the shell and then the holes.</param>
    /// <param name="lonLat">Whether the coordinates are degrees.</param>
    public static Map OfPolygons(IReadOnlyList<IReadOnlyList<Coordinate[][]>> features, bool lonLat)
    {
        var layout = new MapLayout([.. features.SelectMany(polygons => polygons).Select(rings => rings[0])], lonLat);
        var paths = new Markup[features.Count];
        for (int feature = 0, part = 0; feature < paths.Length; part += features[feature++].Count)
        {
            int first = part;
            Coordinate[][] rings =
            [
                .. from polygon in features[feature].Index()
                   where layout.Shows(first + polygon.Index)
                   from ring in polygon.Item
                   select Array.ConvertAll(ring, point => Snapped(layout.OnPage(first + polygon.Index, point))),
            ];

            // A feature too small to outlast simplifying keeps what shape it has.
            Coordinate[][] simple =
            [
                .. rings.Where(ring => ring.Length > 3)
                    .Select(ring => DouglasPeuckerLineSimplifier.Simplify(ring, Tolerance)).Where(r => r.Length > 3),
            ];
            paths[feature] = Markup.Of($"{(simple is [] ? rings.Take(1) : simple).Select(Ring)}");
        }

        return new(layout, paths, null);
    }

    /// <summary>A dot for each feature. One whose place is not finite is not drawn.</summary>
    /// <param name="sizes">If given, a dot's area follows its size.</param>
    public static Map OfPoints(
        IReadOnlyList<(double X, double Y)> places, bool lonLat, IReadOnlyList<double>? sizes = null) =>
        OfDots([.. places.Select(place => new[] { place })], lonLat, sizes);

    /// <summary>Any number of dots for each feature, such as the census units of a district.</summary>
    /// <inheritdoc cref="OfPoints"/>
    public static Map OfDots(
        IReadOnlyList<IReadOnlyList<(double X, double Y)>> features, bool lonLat, IReadOnlyList<double>? sizes = null)
    {
        Coordinate[][] places =
        [
            .. features.Select(own =>
                own.Where(at => double.IsFinite(at.X + at.Y)).Select(at => new Coordinate(at.X, at.Y)).ToArray()),
        ];
        Coordinate[][] parts = [.. places.SelectMany(own => own).Select(at => new[] { at })];
        var layout = new MapLayout(parts, lonLat);
        var paths = new Markup[places.Length];
        for (int feature = 0, part = 0; feature < paths.Length; part += places[feature++].Length)
        {
            paths[feature] = new();
            foreach (int own in Enumerable.Range(part, places[feature].Length).Where(layout.Shows))
            {
                // A line of next to no length, whose round ends make a dot.
                Coordinate at = Snapped(layout.OnPage(own, parts[own][0]));
                paths[feature].Add($"M{(int)at.X} {(int)at.Y}h1");
            }
        }

        double usual = Math.Clamp(0.6 * Math.Sqrt(MapLayout.Width * layout.Height / (parts.Length + 1)), 2.5, 14);
        double mean = sizes?.Where(size => size > 0).DefaultIfEmpty(1).Average() ?? 1;
        return new(layout, paths,
        [
            .. places.Select((_, i) => sizes is null ? usual
                : Math.Clamp(usual * Math.Sqrt(sizes[i] > 0 ? sizes[i] / mean : 0), 2, 24)),
        ]);
    }

    /// <param name="hover">What the feature of each index says.</param>
    /// <param name="missing">What the legend calls a feature with no value.</param>
    public Drawing Draw(Shading shading, Func<int, string> hover, string missing = "no estimate")
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shading.Count, paths.Length);
        double height = Math.Ceiling(layout.Height), border = Math.Clamp(8 / Math.Sqrt(paths.Length), 0.08, 1);
        Markup svg = Markup.Of(
            $"<svg class=\"land\" width=\"{MapLayout.Width}\" height=\"{height}\" " +
            $"viewBox=\"0 0 {Grain * MapLayout.Width} {Grain * height}\">\n");
        _ = dots is null
            ? svg.Add($"<g fill-rule=\"evenodd\" stroke=\"#ffffff\" stroke-width=\"{Grain * border}\">\n")
            : svg.Add($"<g fill=\"none\" stroke-linecap=\"round\">\n");

        // Small dots go over large ones, and all over those with no value.
        foreach (int i in Enumerable.Range(0, paths.Length)
            .OrderByDescending(i => (dots is not null && shading.ColourOf(i) == Shading.Missing, dots?[i])))
        {
            Markup paint = dots is null
                ? Markup.Of($"fill=\"{shading.ColourOf(i)}\"")
                : Markup.Of($"stroke=\"{shading.ColourOf(i)}\" stroke-width=\"{(int)(Grain * dots[i])}\"");
            svg.Add($"<path {paint} d=\"{paths[i]}\"><title>{hover(i)}</title></path>\n");
        }

        svg.Add($"</g>\n");
        foreach ((string text, double x, double y) in layout.Labels)
        {
            svg.Add($"<text x=\"{Grain * x}\" y=\"{Grain * y}\" font-size=\"{Grain * 12}\" text-anchor=\"middle\">");
            svg.Add($"{text}</text>\n");
        }

        svg.Add($"</svg>\n");
        return new(svg, MapLayout.Width, shading.Legend(svg, height, MapLayout.Width, missing));
    }

    private static Coordinate Snapped(Coordinate at) => new(Math.Round(Grain * at.X), Math.Round(Grain * at.Y));

    private static Markup Ring(Coordinate[] ring)
    {
        Markup path = Markup.Of($"M{(int)ring[0].X} {(int)ring[0].Y}l0 0");
        for (int i = 1; i < ring.Length; i++)
        {
            (int dx, int dy) = ((int)(ring[i].X - ring[i - 1].X), (int)(ring[i].Y - ring[i - 1].Y));
            path.Add($"{(dx < 0 ? "" : " ")}{dx}{(dy < 0 ? "" : " ")}{dy}");
        }

        return path.Add($"z");
    }
}
