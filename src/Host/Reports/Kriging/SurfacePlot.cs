using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;
using OxyPlot;
using OxyPlot.Series;

namespace Krige.Hpc.Host.Reports.Kriging;

/// <summary>
/// The posterior of range and ratio, as its regions of highest density. Each subsample has its own cells, so all are
/// first shared out over one raster.
/// </summary>
internal static class SurfacePlot
{
    private const int Side = 96;

    private static readonly (double Share, string Colour)[] Regions =
        [(0.99, "#DCECF6"), (0.95, "#9CCBE7"), (0.8, "#3E94C5"), (0.5, "#08406B")];

    public static void Draw(StoredFit stored, Section section)
    {
        IReadOnlyList<FitPart> parts = stored.Fit.Parts;
        Scale across = new(parts, point => point.Range), up = new(parts, point => point.Ratio);
        if (stored.Fit.Sampling.IsEstimate || (across.IsFixed && up.IsFixed))
        {
            return;
        }

        double[] mass = Raster(parts, across, up);
        (string range, string ratio) = (ModelPart.Distance("Range", stored.Manifest), "Nugget / partial sill");
        if (across.IsFixed || up.IsFixed)
        {
            Scale free = across.IsFixed ? up : across;
            double[] heights = across.IsFixed ? [.. mass.Chunk(Side).Select(row => row[0])] : mass[..Side];
            section.Figure(
                "surface", $"The posterior of the {(across.IsFixed ? "ratio" : "range")}",
                $"The {(across.IsFixed ? "range" : "ratio")} is fixed.",
                new Chart(across.IsFixed ? ratio : range, "Density, against its peak", free.IsLog)
                    .Band(heights.SelectMany((height, i) => new[] { i, i + 1 }
                        .Select(edge => (free.Edge(edge), 0.0, height / heights.Max()))), Palette.Blue)
                    .Within(bottom: 0).Draw());
            return;
        }

        Chart chart = new Chart(range, ratio, across.IsLog, up.IsLog)
            .Within(across.Edge(-4), across.Edge(Side + 4), up.Edge(-4), up.Edge(Side + 4));
        double[] falling = [.. mass.OrderDescending()], total = Samples.Cumulative(falling);
        foreach ((double share, string colour) in Regions)
        {
            double least = falling[Samples.IndexAt(total, Math.Min(1, share / total[^1]))];
            chart.Model.Series.Add(Region(mass, least, across, up, $"{100 * share:0}%", OxyColor.Parse(colour)));
        }

        section.Figure(
            "surface", "The posterior of range and ratio",
            "The smallest regions, on these axes, that hold each share of the probability. A ridge means that the " +
            "data settle the two only together." + (parts.Count > 1 ? " The subsamples are pooled." : ""),
            chart.Draw());
    }

    /// <summary>The probability in each cell of the raster, row by row.</summary>
    public static double[] Raster(IReadOnlyList<FitPart> parts, Scale across, Scale up)
    {
        double[] mass = new double[Side * Side];
        foreach (FitPart part in parts)
        {
            var (columns, rows) = (across.Shares(part), up.Shares(part));
            foreach (SurfacePoint point in part.Surface)
            {
                foreach ((int row, double tall) in rows[point.Ratio])
                {
                    foreach ((int column, double wide) in columns[point.Range])
                    {
                        mass[(row * Side) + column] += point.Probability * tall * wide / parts.Count;
                    }
                }
            }
        }

        return mass;
    }

    /// <summary>A rectangle for each run of cells in a row. The outline hides the seams between rows.</summary>
    private static RectangleBarSeries Region(
        double[] mass, double least, Scale across, Scale up, string title, OxyColor colour)
    {
        var region = new RectangleBarSeries
        {
            Title = title,
            FillColor = colour,
            StrokeColor = colour,
            StrokeThickness = 1,
        };
        for (int row = 0; row < Side; row++)
        {
            for (int column = 0, first = 0; column <= Side; column++)
            {
                if (column == Side || mass[(row * Side) + column] is var own && (own == 0 || own < 0.999999 * least))
                {
                    if (column > first)
                    {
                        region.Items.Add(new(across.Edge(first), up.Edge(row), across.Edge(column), up.Edge(row + 1)));
                    }

                    first = column + 1;
                }
            }
        }

        return region;
    }

    /// <summary>One axis of the raster. It spans all but the last thousandth of the probability at each end.</summary>
    internal sealed class Scale
    {
        private readonly Func<SurfacePoint, double> value;
        private readonly double from, to;

        public Scale(IReadOnlyList<FitPart> parts, Func<SurfacePoint, double> value)
        {
            var margin = parts.SelectMany(part => part.Surface).GroupBy(value, point => point.Probability)
                .OrderBy(same => same.Key).ToList();
            (this.value, IsFixed, IsLog) = (value, margin.Count == 1, margin[0].Key > 0);
            double[] total = Samples.Cumulative(margin.Select(same => same.Sum()));
            (double low, double high) = (
                Placed(margin[Samples.IndexAt(total, 0.001)].Key), Placed(margin[Samples.IndexAt(total, 0.999)].Key));
            (double From, double To)[] spans =
            [
                .. parts.SelectMany(Spans).Where(each => Placed(each.Key) >= low && Placed(each.Key) <= high)
                    .Select(each => each.Value),
            ];
            (from, to) = (spans.Min(span => span.From), spans.Max(span => span.To));
        }

        public bool IsFixed { get; }

        public bool IsLog { get; }

        public double Edge(int index) => (from + ((to - from) * index / Side)) is var at && IsLog ? Math.Exp(at) : at;

        /// <summary>For each of a part's values, the share of its cell that lies in each step of the raster.</summary>
        public Dictionary<double, (int Index, double Share)[]> Shares(FitPart part) =>
            Spans(part).ToDictionary(each => each.Key, each =>
            {
                double Step(double at) => Side * (at - from) / (to - from);
                (double start, double end) = (Step(each.Value.From), Step(each.Value.To));
                return Enumerable.Range(0, Side).Where(i => i + 1 > start && i < end)
                    .Select(i => (i, (Math.Min(end, i + 1) - Math.Max(start, i)) / (end - start))).ToArray();
            });

        private double Placed(double at) => IsLog ? Math.Log(at) : at;

        /// <summary>A cell reaches half way to its neighbours, but not across the gap between two modes.</summary>
        private Dictionary<double, (double From, double To)> Spans(FitPart part)
        {
            double[] values = [.. part.Surface.Select(value).Distinct().Order()], at = Array.ConvertAll(values, Placed);
            double Gap(int i) => at.Length == 1 ? 0.02 : at[i = Math.Clamp(i, 1, at.Length - 1)] - at[i - 1];
            return values.Index().ToDictionary(each => each.Item, each =>
            {
                (double before, double after) = (Gap(each.Index), Gap(each.Index + 1));
                return (at[each.Index] - Math.Min(before / 2, after), at[each.Index] + Math.Min(after / 2, before));
            });
        }
    }
}
