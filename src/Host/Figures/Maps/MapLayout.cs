using NetTopologySuite.Geometries;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// From the world to the page. Degrees go through Lambert's azimuthal equal-area projection about their own centre. If
/// all are in the United States, each outlying part is an inset under the rest.
/// </summary>
internal sealed class MapLayout
{
    public const double Width = 720;

    private const double MostHeight = 560, Margin = 12, LabelHeight = 22;

    private static readonly Envelope Contiguous = new(-126, -66, 24, 49.6);

    /// <summary>Longitudes run west past the 180th meridian. Room is the inset's largest width and height.</summary>
    private static readonly (string Name, Envelope Box, double Room)[] Outlying =
    [
        ("Alaska", new(-189, -129, 51, 72), 170), ("Hawaii", new(-179.5, -154, 18, 29), 100),
        ("Puerto Rico", new(-68.5, -64, 17, 19), 70), ("Marianas", new(-216, -213, 13, 21), 60),
        ("Samoa", new(-172, -168, -15, -10), 60),
    ];

    /// <summary>Hawaii's uninhabited atolls, which would shrink its inset to a quarter.</summary>
    private static readonly Envelope Atolls = new(-179.5, -161, 22, 29);

    private readonly Panel?[] panels;

    /// <param name="parts">Each polygon's shell, or each point. A part is never split between insets.</param>
    public MapLayout(IReadOnlyList<Coordinate[]> parts, bool lonLat)
    {
        int[] regions = [.. parts.Select(part => lonLat ? RegionOf(part[0]) : 0)];
        if (regions.Contains(-1) || !regions.Contains(0))
        {
            Array.Clear(regions);
        }

        int[] atolls = [.. Enumerable.Range(0, parts.Count).Where(i => regions[i] > 0 && Atolls.Contains(parts[i][0]))];
        Array.ForEach(atolls, part => regions[part] = -1);
        SortedDictionary<int, Panel> byRegion = new(parts.Zip(regions).Where(each => each.Second >= 0)
            .GroupBy(each => each.Second, each => each.First)
            .ToDictionary(own => own.Key, own => new Panel([.. own.SelectMany(part => part)], lonLat)));
        panels = [.. regions.Select(region => byRegion.GetValueOrDefault(region))];
        if (byRegion.Remove(0, out Panel? main))
        {
            main.Fit(Width - (2 * Margin), MostHeight, double.PositiveInfinity);
            (main.Left, main.Top) = ((Width - main.Width) / 2, Margin);
            Height = main.Top + main.Height + Margin;
            PlaceInsets(main, byRegion, lacksAtolls: atolls is not []);
        }
    }

    public double Height { get; private set; }

    /// <summary>The name of each inset, with its scale if that is not the map's, and where to write it.</summary>
    public List<(string Text, double X, double Y)> Labels { get; } = [];

    public bool Shows(int part) => panels[part] is not null;

    public Coordinate OnPage(int part, Coordinate point) => panels[part]!.OnPage(point);

    /// <summary>0 for the contiguous states, then those outlying, or -1.</summary>
    private static int RegionOf(Coordinate point)
    {
        double west = point.X > 0 ? point.X - 360 : point.X;
        return Contiguous.Contains(west, point.Y) ? 0
            : Array.FindIndex(Outlying, region => region.Box.Contains(west, point.Y)) is >= 0 and var i ? i + 1
            : -1;
    }

    private void PlaceInsets(Panel main, SortedDictionary<int, Panel> insets, bool lacksAtolls)
    {
        (double left, double bottom) = (Margin, Height - Margin);
        foreach ((int region, Panel inset) in insets)
        {
            (string name, _, double room) = Outlying[region - 1];
            name += name == "Hawaii" && lacksAtolls ? " (main islands)" : "";
            inset.Fit(room, 0.7 * room, main.Scale);
            string text = inset.Scale < 0.995 * main.Scale ? $"{name} (scale {inset.Scale / main.Scale:0%})" : name;
            double width = Math.Max(inset.Width, Drawing.WidthOf(text, 13));

            // It is tucked under whatever the main map has above it.
            double above = main.LowestBetween(left - Margin, left + width + Margin);
            (inset.Left, inset.Top) =
                (left + ((width - inset.Width) / 2), Math.Max(above + Margin, bottom - inset.Height));
            Height = Math.Max(Height, inset.Top + inset.Height + LabelHeight);
            Labels.Add((text, left + (width / 2), inset.Top + inset.Height + LabelHeight - 6));
            left += width + Margin;
        }
    }

    private sealed class Panel
    {
        private readonly (double Lon, double Sin, double Cos)? centre;
        private readonly Coordinate[] plane;
        private readonly Envelope box;

        public Panel(Coordinate[] points, bool lonLat)
        {
            if (lonLat)
            {
                // Longitudes are measured from the first, so that a map may cross the 180th meridian.
                double[] east = [.. points.Select(point => Math.IEEERemainder(point.X - points[0].X, 360))];
                (double sin, double cos) = double.SinCosPi((points.Min(p => p.Y) + points.Max(p => p.Y)) / 360);
                centre = (points[0].X + ((east.Min() + east.Max()) / 2), sin, cos);
            }

            plane = Array.ConvertAll(points, Projected);
            box = new(plane);
        }

        public double Scale { get; private set; }

        public double Left { get; set; }

        public double Top { get; set; }

        public double Width => box.Width * Scale;

        public double Height => box.Height * Scale;

        public void Fit(double width, double height, double mostScale)
        {
            double scale = Math.Min(mostScale, Math.Min(width / box.Width, height / box.Height));
            Scale = double.IsFinite(scale) ? scale : 1;
        }

        public Coordinate OnPage(Coordinate point) => Placed(Projected(point));

        public double LowestBetween(double left, double right) =>
            plane.Select(Placed).Where(at => at.X >= left && at.X <= right).Select(at => at.Y).Append(0).Max();

        private Coordinate Placed(Coordinate at) =>
            new(Left + ((at.X - box.MinX) * Scale), Top + ((box.MaxY - at.Y) * Scale));

        private Coordinate Projected(Coordinate point)
        {
            if (centre is not var (lon, sin0, cos0))
            {
                return point;
            }

            (double sin, double cos) = double.SinCosPi(point.Y / 180);
            (double sinEast, double cosEast) = double.SinCosPi((point.X - lon) / 180);
            double k = Math.Sqrt(2 / Math.Max(1e-12, 1 + (sin0 * sin) + (cos0 * cos * cosEast)));
            return new(k * cos * sinEast, k * ((cos0 * sin) - (sin0 * cos * cosEast)));
        }
    }
}
