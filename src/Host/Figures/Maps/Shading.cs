using OxyPlot;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// The colour of each feature of a map, and the legend. Numbers fall into classes of equal width, of which the first
/// and last are open, so that a few extremes do not wash out the rest. All can be read with colour blindness.
/// </summary>
internal sealed class Shading
{
    public const string Missing = "#c8c8c8";

    private const double Tail = 0.02, LineHeight = 26;

    /// <summary>Dark to light in grey too.</summary>
    private static readonly OxyColor[] Viridis = [.. OxyPalettes.Viridis().Colors.Reverse()];

    /// <summary>Through the palette's blue and vermilion.</summary>
    private static readonly OxyColor[] BlueToRed =
        [.. "#08406B #0072B2 #8CC3E3 #F4F1EC #F2B083 #D55E00 #802F00".Split(' ').Select(OxyColor.Parse)];

    private readonly string title;
    private readonly int[] classes;
    private readonly string[] colours, labels;

    /// <param name="classes">Of each feature; -1 for one with no value.</param>
    /// <param name="labels">One for each colour, or one between each two.</param>
    private Shading(
        string title, IEnumerable<int> classes, IEnumerable<OxyColor> colours, IEnumerable<string> labels) =>
        (this.title, this.classes, this.colours, this.labels) =
            (title, [.. classes], [.. colours.Select(Palette.Hex)], [.. labels]);

    public int Count => classes.Length;

    /// <summary>From light to dark. NaN is grey.</summary>
    /// <param name="scale">The values that set the classes, so that maps can share them. By default, its own.</param>
    public static Shading Sequential(string title, IReadOnlyList<double> values, IEnumerable<double>? scale = null)
    {
        (double low, double high) = Span(scale ?? values);
        if (!IsSpread(low, high))
        {
            return Flat(title, values, low);
        }

        double[] breaks = Ticks.Even(low, high, 8);
        return Classed(title, values, breaks, i => Along(Viridis, 0.03 + (0.92 * i / breaks.Length)));
    }

    /// <summary>Blue below the centre and red above it. NaN is grey.</summary>
    /// <inheritdoc cref="Sequential"/>
    public static Shading Diverging(
        string title, IReadOnlyList<double> values, double centre, IEnumerable<double>? scale = null)
    {
        const int EachSide = 4;
        (double low, double high) = Span(scale ?? values);
        double reach = Math.Max(centre - low, high - centre);
        if (!IsSpread(centre - reach, centre + reach))
        {
            return Flat(title, values, low);
        }

        // The centre is rounded to a tenth of a class, so that the legend's numbers are short and still exact.
        double step = Ticks.Step(reach / (EachSide + 1)), digit = Math.Pow(10, Math.Floor(Math.Log10(step)) - 1);
        int side = Math.Clamp((int)(reach / step), 1, EachSide);
        double middle = Math.Round(centre / digit);
        double[] breaks =
            [.. Enumerable.Range(-side, (2 * side) + 1).Select(i => (middle + (i * Math.Round(step / digit))) * digit)];
        return Classed(title, values, breaks, i => Along(BlueToRed, (i + 0.5) / (breaks.Length + 1)));
    }

    /// <param name="values">Null is grey.</param>
    /// <param name="categories">In the legend's order. Those beyond the palette share one colour, as "others".</param>
    /// <param name="palette">The number of each category's colour, in place of the usual order.</param>
    public static Shading Categorical(
        string title, IReadOnlyList<string?> values, IReadOnlyList<string> categories, int[]? palette = null)
    {
        palette ??=
            [Palette.Blue, Palette.Orange, Palette.Green, Palette.Red, Palette.Pink, Palette.Sky, Palette.Black];
        List<string> all = [.. categories];
        return new(
            title, values.Select(value => value is null ? -1 : Math.Min(all.IndexOf(value), palette.Length - 1)),
            palette.Take(all.Count).Select(Palette.Of),
            all.Count <= palette.Length ? all : [.. all[..(palette.Length - 1)], "others"]);
    }

    public string ColourOf(int feature) => classes[feature] < 0 ? Missing : colours[classes[feature]];

    /// <summary>Draws the legend from the given height down, and gives the height at which it ends.</summary>
    /// <param name="missing">What grey means.</param>
    public double Legend(Markup svg, double top, double width, string missing)
    {
        svg.Add($"<g class=\"legend\" font-size=\"15\" text-anchor=\"middle\">\n");
        svg.Add($"<text x=\"{width / 2}\" y=\"{top + 18}\">{Drawing.Shortened(title, 60)}</text>\n");
        bool isBar = labels.Length < colours.Length;
        double y = isBar ? Bar(svg, top + 28, width) : top + 28;
        List<(string Colour, string Label)> keys = isBar ? [] : [.. colours.Zip(labels)];
        y = Keys(svg, classes.Contains(-1) ? [.. keys, (Missing, missing)] : keys, y, width);
        svg.Add($"</g>\n");
        return y + 4;
    }

    private static bool IsSpread(double low, double high) => high - low > 1e-9 * Math.Max(-low, high);

    private static (double Low, double High) Span(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        int tail = (int)(Tail * sorted.Length);
        return sorted is [] ? (double.NaN, double.NaN)
            : IsSpread(sorted[tail], sorted[^(tail + 1)]) ? (sorted[tail], sorted[^(tail + 1)])
            : (sorted[0], sorted[^1]);
    }

    private static Shading Flat(string title, IReadOnlyList<double> values, double value) => new(
        title, values.Select(each => double.IsFinite(each) ? 0 : -1),
        double.IsNaN(value) ? [] : [Palette.Of(Palette.Sky)],
        double.IsNaN(value) ? [] : [Terminal.TextColumns.Number(value)]);

    private static Shading Classed(
        string title, IReadOnlyList<double> values, double[] breaks, Func<int, OxyColor> colour) => new(
        title, values.Select(value => double.IsFinite(value) ? breaks.Count(each => each <= value) : -1),
        Enumerable.Range(0, breaks.Length + 1).Select(colour), breaks.Select(Ticks.Label));

    private static OxyColor Along(OxyColor[] ramp, double share)
    {
        double at = share * (ramp.Length - 1);
        return OxyColor.Interpolate(ramp[(int)at], ramp[(int)Math.Ceiling(at)], at % 1);
    }

    private static double Keys(Markup svg, List<(string Colour, string Label)> keys, double y, double width)
    {
        // A page sets the text larger on a phone.
        static double Room(string label) => 36 + Drawing.WidthOf(Drawing.Shortened(label, 30), 20);
        while (keys.Count > 0)
        {
            int count = Enumerable.Range(1, keys.Count).Last(n => n == 1 || keys[..n].Sum(k => Room(k.Label)) <= width);
            double x = (width - keys[..count].Sum(key => Room(key.Label)) + 12) / 2;
            foreach ((string colour, string label) in keys[..count])
            {
                svg.Add($"<rect x=\"{x}\" y=\"{y + 2}\" width=\"16\" height=\"16\" fill=\"{colour}\"/>");
                svg.Add($"<text x=\"{x + 22}\" y=\"{y + 16}\" text-anchor=\"start\">");
                svg.Add($"{Drawing.Shortened(label, 30)}</text>\n");
                x += Room(label);
            }

            (keys, y) = (keys[count..], y + LineHeight);
        }

        return y;
    }

    private double Bar(Markup svg, double y, double width)
    {
        double each = Math.Min(80, 0.9 * width / colours.Length), left = (width - (each * colours.Length)) / 2;
        int every = (int)Math.Ceiling((labels.Max(label => Drawing.WidthOf(label, 20)) + 6) / each);
        for (int i = 0; i < colours.Length; i++)
        {
            double x = left + (i * each), before = i == 0 ? 10 : 0, after = i == colours.Length - 1 ? 10 : 0;
            svg.Add(
                $"<path d=\"M{x} {y + 7}l{before} -7H{x + each - after}l{after} 7l{-after} 7H{x + before}z\" " +
                $"fill=\"{colours[i]}\" stroke=\"#ffffff\"/>\n");
            if (i > 0 && (i - 1 - (labels.Length / 2)) % every == 0)
            {
                svg.Add($"<text x=\"{x}\" y=\"{y + 35}\">{labels[i - 1]}</text>\n");
            }
        }

        return y + 42;
    }
}
