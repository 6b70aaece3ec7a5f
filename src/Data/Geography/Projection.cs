using System.Text.RegularExpressions;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace Krige.Hpc.Data;

/// <summary>
/// A map projection from degrees to a plane, in kilometres unless a PROJ string names another unit. The degrees are
/// taken to be on the projection's own datum. Any thread may use it.
/// </summary>
internal sealed partial class Projection
{
    private const string Cure =
        "Give albers, utm:ZONE (as utm:17 or utm:33s), a known EPSG code, a PROJ string, or the text of a .prj file";

    private const string UsAlbers = "+proj=aea +lat_1=29.5 +lat_2=45.5 +lon_0=-96";

    private static readonly Dictionary<string, string> Named = new(StringComparer.OrdinalIgnoreCase)
    {
        ["albers"] = $"{UsAlbers} +lat_0=37.5",
        ["ESRI:102003"] = $"{UsAlbers} +lat_0=37.5",
        ["EPSG:5070"] = $"{UsAlbers} +lat_0=23",
        ["EPSG:3310"] = "+proj=aea +lat_1=34 +lat_2=40.5 +lon_0=-120 +y_0=-4000000",
        ["EPSG:3338"] = "+proj=aea +lat_1=55 +lat_2=65 +lat_0=50 +lon_0=-154",
        ["EPSG:3577"] = "+proj=aea +lat_1=-18 +lat_2=-36 +lon_0=132",
        ["EPSG:3035"] = "+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000",
        ["EPSG:2154"] = "+proj=lcc +lat_1=49 +lat_2=44 +lat_0=46.5 +lon_0=3 +x_0=700000 +y_0=6600000",
    };

    private static readonly Dictionary<string, string> Methods = new()
    {
        ["aea"] = "Albers_Conic_Equal_Area",
        ["laea"] = "Lambert_Azimuthal_Equal_Area",
        ["lcc"] = "Lambert_Conformal_Conic_2SP",
        ["tmerc"] = "Transverse_Mercator",
        ["utm"] = "Transverse_Mercator",
    };

    /// <summary>The semi-major axis in metres, and the inverse flattening.</summary>
    private static readonly Dictionary<string, (double, double)> Ellipsoids = new()
    {
        ["GRS80"] = (6378137, 298.257222101),
        ["NAD83"] = (6378137, 298.257222101),
        ["WGS84"] = (6378137, 298.257223563),
    };

    private static readonly Dictionary<string, double> MetresIn =
        new() { ["km"] = 1000, ["m"] = 1, ["ft"] = 0.3048, ["us-ft"] = 1200.0 / 3937, ["mi"] = 1609.344 };

    private readonly MathTransform transform;
    private readonly double meridian, scale;

    public Projection(string crs)
    {
        try
        {
            var (text, metres) = crs.TrimStart().StartsWith("PROJCS", StringComparison.Ordinal)
                ? (crs, 1000)
                : FromProj(Spelt(crs.Trim()));

            // The library never returns from text that ends within a name or a list.
            if (!WellKnownText().IsMatch(text)) throw new FormatException("its quotes or brackets do not pair up");
            var system = (ProjectedCoordinateSystem)new CoordinateSystemFactory().CreateFromWkt(text);
            transform = new CoordinateTransformationFactory()
                .CreateFromCoordinateSystems(system.GeographicCoordinateSystem, system).MathTransform;
            meridian = (system.Projection.GetParameter("central_meridian")
                ?? system.Projection.GetParameter("longitude_of_center"))?.Value ?? 0;
            (scale, UnitsPerKm) = (system.LinearUnit.MetersPerUnit / metres, 1000 / metres);
            if (scale is not (> 0 and < double.PositiveInfinity)) throw new FormatException("its unit has no length");
            ReachesOnly = system.Projection.ClassName.Equals("Transverse_Mercator", StringComparison.OrdinalIgnoreCase)
                ? 15
                : 180;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // The library meets faulty text with exceptions of any kind.
            var problem = e is NullReferenceException ? "a part of it is missing" : e.GetBaseException().Message;
            throw new InputException($"--crs {Cells.Show(crs)}: {problem.TrimEnd('.')}. {Cure}.", e);
        }
    }

    public double UnitsPerKm { get; }

    /// <summary>Degrees of longitude from the centre. Beyond 15, transverse Mercator's series is a metre off.</summary>
    public double ReachesOnly { get; }

    /// <summary>NaN where the projection does not reach.</summary>
    public (double X, double Y) Apply(double lon, double lat)
    {
        var fromCentre = Math.IEEERemainder(lon - meridian, 360);
        if (Math.Abs(fromCentre) > ReachesOnly) return (double.NaN, double.NaN);
        try
        {
            var (x, y) = transform.Transform(meridian + fromCentre, lat);
            return (x * scale, y * scale);
        }
        catch (ArgumentException)
        {
            return (double.NaN, double.NaN);
        }
    }

    private static string Spelt(string crs)
    {
        if (crs.StartsWith('+')) return crs;
        if (crs.Split(' ', 2) is [var name, var terms]) return $"{Spelt(name)} {terms}";
        if (Named.TryGetValue(crs, out var known)) return known;
        var utm = Utm().Match(crs);
        return utm.Success
            ? $"+proj=utm +zone={utm.Groups["zone"].Value}{(utm.Groups["south"].Success ? " +south" : "")}"
            : throw new FormatException($"it is none of {string.Join(", ", Named.Keys)}, nor a UTM zone");
    }

    /// <summary>The well-known text of a PROJ string, in metres, and the metres in its unit.</summary>
    private static (string Text, double Metres) FromProj(string proj)
    {
        var terms =
            proj.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(term => term.TrimStart('+').Split('='))
            .ToDictionary(term => term[0], term => term.ElementAtOrDefault(1) ?? "");
        string? Take(string name) => terms.Remove(name, out var value) ? value : null;
        double Number(string name, double otherwise) => Take(name) is not { } text ? otherwise
            : Cells.TryNumber(text, out var value) ? value
            : throw new FormatException($"+{name}={text} is not a number");
        T OneOf<T>(Dictionary<string, T> choices, string? name) => choices.TryGetValue(name ?? "", out var value)
            ? value
            : throw new FormatException($"'{name}' is not one of {string.Join(", ", choices.Keys)}");

        var kind = Take("proj");
        var (method, metres) = (OneOf(Methods, kind), OneOf(MetresIn, Take("units") ?? "km"));
        var (datum, ellipsoid) = (Take("datum"), Take("ellps"));
        var (axis, flattening) = OneOf(Ellipsoids, datum ?? ellipsoid ?? "GRS80");
        var parameters = new Dictionary<string, double>
        {
            ["latitude_of_origin"] = Number("lat_0", 0),
            ["central_meridian"] = Number("lon_0", 0),
            ["false_easting"] = Number("x_0", 0),
            ["false_northing"] = Number("y_0", 0),
        };
        if (kind is "aea" or "lcc")
        {
            var first = parameters["standard_parallel_1"] = terms.ContainsKey("lat_1")
                ? Number("lat_1", 0)
                : throw new FormatException($"+proj={kind} needs a standard parallel, +lat_1");
            parameters["standard_parallel_2"] = Number("lat_2", first);
        }
        else if (kind == "utm")
        {
            var zone = Number("zone", 0);
            if (zone is < 1 or > 60 || !double.IsInteger(zone)) throw new FormatException("UTM zones are 1 to 60");
            (parameters["central_meridian"], parameters["scale_factor"]) = ((6 * zone) - 183, 0.9996);
            (parameters["false_easting"], parameters["false_northing"]) = (5e5, Take("south") is null ? 0 : 1e7);
        }
        else if (kind == "tmerc")
        {
            parameters["scale_factor"] = Number("k", Number("k_0", 1));
        }

        // These say nothing of the map itself.
        return terms.Keys.Except(["no_defs", "type", "towgs84"]).FirstOrDefault() is { } stray
            ? throw new FormatException($"+{stray} is not understood here")
            : ($"PROJCS[\"\",GEOGCS[\"\",DATUM[\"\",SPHEROID[\"\",{axis},{flattening}]],PRIMEM[\"Greenwich\",0],"
                + $"UNIT[\"degree\",{Math.PI / 180:R}]],PROJECTION[\"{method}\"],"
                + string.Concat(parameters.Select(each => $"PARAMETER[\"{each.Key}\",{each.Value:0.#############}],"))
                + "UNIT[\"metre\",1]]", metres);
    }

    /// <summary>A keyword with a list, in which are names in quotes, bare words or numbers, and more lists.</summary>
    [GeneratedRegex(
        """^\s*PROJCS\s*\[(?>"[^"]*"|[^\[\]"]+|(?<open>\[)|(?<-open>\]))*(?(open)(?!))\]\s*\z""")]
    private static partial Regex WellKnownText();

    /// <summary>utm:17n, or the EPSG code of a zone on WGS 84, NAD 83 or ETRS 89.</summary>
    [GeneratedRegex(
        @"^(utm:(?<zone>\d+)(n|(?<south>s))?|epsg:(326|(?<south>327))(?<zone>\d\d)"
        + @"|epsg:269(?<zone>[01]\d|2[0-3])|epsg:258(?<zone>2[89]|3[0-8]))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Utm();
}
