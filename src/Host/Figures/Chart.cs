using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// A plot for a report, of the size of a journal's column. Each method adds a layer over those before. A colour is a
/// number in the <see cref="Palette"/>, a layer with a title is in the legend, and a point that is not finite is not
/// drawn. The caption belongs to the page.
/// </summary>
internal sealed class Chart
{
    public const double Width = 480, Height = 340;

    public Chart(string xTitle, string yTitle, bool logX = false, bool logY = false)
    {
        (X, Y) = (AxisAt(AxisPosition.Bottom, xTitle, logX), AxisAt(AxisPosition.Left, yTitle, logY));
        Model = Svg.Plot("", X, Y);
        (Model.DefaultFontSize, Model.Padding) = (13, new(4, 10, 16, 4));
        (X.AxisTitleDistance, Y.AxisTitleDistance, X.IntervalLength, Y.IntervalLength) = (6, 8, 80, 50);
        var key = Svg.Key();
        (key.LegendItemSpacing, key.LegendPadding, key.LegendFontSize, key.LegendSymbolLength) = (16, 6, 13, 22);
        Model.Legends.Add(key);
    }

    /// <summary>For whatever the methods here do not offer.</summary>
    public PlotModel Model { get; }

    public Axis X { get; }

    public Axis Y { get; }

    public Chart Line(
        IEnumerable<(double X, double Y)> points, int colour = 0, string? title = null, bool dashed = false,
        double thickness = 2)
    {
        var line = new LineSeries
        {
            Title = Legend(title),
            Color = Palette.Of(colour),
            StrokeThickness = thickness,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MinimumSegmentLength = 0.5,
        };
        line.Points.AddRange(Finite(points));
        return With(line);
    }

    /// <summary>A shaded interval about a line.</summary>
    public Chart Band(IEnumerable<(double X, double Lower, double Upper)> points, int colour = 0, string? title = null)
    {
        var band = new AreaSeries
        {
            Title = Legend(title),
            Fill = OxyColor.FromAColor(56, Palette.Of(colour)),
            Color = OxyColors.Transparent,
            MinimumSegmentLength = 0.5,
        };
        foreach ((double x, double lower, double upper) in points.Where(p => double.IsFinite(p.X + p.Lower + p.Upper)))
        {
            band.Points.Add(new(x, lower));
            band.Points2.Add(new(x, upper));
        }

        return With(band);
    }

    /// <summary>Marks, whose shape follows their colour. The more they are, the smaller and fainter.</summary>
    /// <param name="hover">What the point of each index says.</param>
    public Chart Points(
        IEnumerable<(double X, double Y)> points, int colour = 0, string? title = null, Func<int, string>? hover = null,
        double? size = null)
    {
        var marks = new Marks { Title = Legend(title), MarkerType = Palette.MarkerOf(colour) };
        marks.Points.AddRange(points.Index().Where(each => double.IsFinite(each.Item.X + each.Item.Y))
            .Select(each => new ScatterPoint(each.Item.X, each.Item.Y, tag: hover?.Invoke(each.Index))));
        (double usual, byte alpha) = marks.Points.Count switch
        {
            <= 100 => (3.5, (byte)230),
            <= 1000 => (2.5, (byte)160),
            _ => (1.6, (byte)100),
        };
        (marks.MarkerSize, marks.MarkerFill) = (size ?? usual, OxyColor.FromAColor(alpha, Palette.Of(colour)));
        return With(marks);
    }

    /// <summary>Separate straight lines, such as error bars.</summary>
    public Chart Segments(
        IEnumerable<((double X, double Y) From, (double X, double Y) To)> segments, int colour = 0,
        string? title = null, double thickness = 1, double opacity = 1)
    {
        var lines = new LineSeries
        {
            Title = Legend(title),
            Color = OxyColor.FromAColor((byte)(255 * opacity), Palette.Of(colour)),
            StrokeThickness = thickness,
            MinimumSegmentLength = 0,
        };
        lines.Points.AddRange(segments.Select(each => Finite([each.From, each.To]).ToArray())
            .Where(ends => ends.Length == 2).SelectMany(ends => ends.Append(DataPoint.Undefined)));
        return With(lines);
    }

    /// <summary>A dashed line across the plot, such as y = 0 or y = x. It does not widen the axes.</summary>
    public Chart Guide(double intercept, double slope = 0) => With(slope == 0
        ? new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = intercept }
        : new LineAnnotation { Type = LineAnnotationType.LinearEquation, Intercept = intercept, Slope = slope });

    public Chart Upright(double x) => With(new LineAnnotation { Type = LineAnnotationType.Vertical, X = x });

    /// <summary>Fixes the ends of the axes. The data set any that is left out.</summary>
    public Chart Within(
        double left = double.NaN, double right = double.NaN, double bottom = double.NaN, double top = double.NaN)
    {
        (X.Minimum, X.Maximum, Y.Minimum, Y.Maximum) = (left, right, bottom, top);
        return this;
    }

    public Drawing Draw(double width = Width, double height = Height) => Canvas.Draw(Model, width, height);

    private static string? Legend(string? title) => title is null ? null : Drawing.Shortened(title, 40);

    private static IEnumerable<DataPoint> Finite(IEnumerable<(double X, double Y)> points) =>
        points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => new DataPoint(point.X, point.Y));

    private static Axis AxisAt(AxisPosition position, string title, bool isLog)
    {
        Axis axis = isLog ? new RoundLogAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.LabelFormatter) = (position, Drawing.Shortened(title, 56), Ticks.Label);
        (axis.MinimumPadding, axis.MaximumPadding, axis.ClipTitle) = (0.03, 0.03, false);
        return axis;
    }

    private Chart With(Series series)
    {
        Model.Series.Add(series);
        return this;
    }

    private Chart With(LineAnnotation guide)
    {
        (guide.Color, guide.LineStyle, guide.StrokeThickness) = (Palette.Of(Palette.Grey), LineStyle.Dash, 1.2);
        Model.Annotations.Add(guide);
        return this;
    }

    /// <summary>Each point says its tag on hover.</summary>
    private sealed class Marks : ScatterSeries
    {
        public override void Render(IRenderContext rc)
        {
            foreach (ScatterPoint point in Points)
            {
                rc.SetToolTip($"{point.Tag}");
                Mark(rc, Transform(new DataPoint(point.X, point.Y)), MarkerSize, MarkerFill);
            }

            rc.SetToolTip("");
        }

        public override void RenderLegend(IRenderContext rc, OxyRect legendBox) =>
            Mark(rc, legendBox.Center, 4, OxyColor.FromAColor(255, MarkerFill));

        private void Mark(IRenderContext rc, ScreenPoint at, double size, OxyColor fill) =>
            rc.DrawMarker(at, MarkerType, null, size, fill, OxyColors.Undefined, 0, EdgeRenderingMode);
    }

    /// <summary>OxyPlot's own may have no tick at all within a decade.</summary>
    private sealed class RoundLogAxis : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            majorLabelValues = majorTickValues = Ticks.Logarithmic(ClipMinimum, ClipMaximum);
            minorTickValues = [];
        }
    }
}
