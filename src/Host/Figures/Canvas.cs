using OxyPlot;

namespace Krige.Hpc.Host.Figures;

/// <summary>
/// Takes OxyPlot's strokes as SVG for a page. Its own exporter numbers its clips from one in every plot, so that two
/// plots cannot share a page, and it drops what a mark says on hover.
/// </summary>
internal sealed class Canvas : ClippingRenderContext
{
    private readonly Markup body = new();
    private string? tip;

    public static Drawing Draw(PlotModel model, double width, double height)
    {
        var canvas = new Canvas();
        ((IPlotModel)model).Update(updateData: true);
        if (model.GetLastPlotException() is null)
        {
            ((IPlotModel)model).Render(canvas, new(0, 0, width, height));
        }

        // OxyPlot would draw the exception's message in place of the plot.
        return model.GetLastPlotException() is { } fault
            ? throw new InvalidOperationException($"A plot failed: {fault.Message}", fault)
            : new(canvas.body, width, height);
    }

    public override void SetToolTip(string text) => tip = text;

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        Path(points, int.MaxValue, "", Paint(OxyColors.Undefined, stroke, thickness, dashArray));

    public override void DrawLineSegments(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        Path(points, 2, "", Paint(OxyColors.Undefined, stroke, thickness, dashArray));

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        Path(points, int.MaxValue, "z", Paint(fill, stroke, thickness, dashArray));

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        body.Add(
            $"<circle cx=\"{rect.Center.X}\" cy=\"{rect.Center.Y}\" r=\"{rect.Width / 2}\"" +
            $"{Paint(fill, stroke, thickness, null)}");
        Close("circle");
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // Not every viewer aligns text by its dominant baseline, so the baseline is placed here.
        double drop = fontSize * (0.35 - (0.6 * (int)verticalAlignment));
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Center => "middle",
            _ => "end",
        };
        body.Add(
            $"<text x=\"{p.X}\" y=\"{p.Y + drop}\" font-size=\"{fontSize}\" text-anchor=\"{anchor}\"" +
            $"{(rotate == 0 ? null : Markup.Of($" transform=\"rotate({rotate} {p.X} {p.Y})\""))}>{text}</text>\n");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Drawing.WidthOf(text, fontSize), 1.2 * fontSize);

    // An inner svg clips what it holds, and needs no id.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        (double x, double y) = (clippingRectangle.Left, clippingRectangle.Top);
        (double width, double height) = (clippingRectangle.Width, clippingRectangle.Height);
        body.Add($"<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" ");
        body.Add($"viewBox=\"{x} {y} {width} {height}\">\n");
    }

    protected override void ResetClip() => body.Add($"</svg>\n");

    private static Markup Paint(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        Markup paint = Markup.Of($" fill=\"{(fill.IsVisible() ? Palette.Hex(fill) : "none")}\"");
        if (fill.A is > 0 and < 255)
        {
            paint.Add($" fill-opacity=\"{fill.A / 255.0}\"");
        }

        if (stroke.IsVisible() && thickness > 0)
        {
            paint.Add($" stroke=\"{Palette.Hex(stroke)}\" stroke-width=\"{thickness}\"");
            if (stroke.A < 255)
            {
                paint.Add($" stroke-opacity=\"{stroke.A / 255.0}\"");
            }

            if (dashes is [_, ..])
            {
                paint.Add($" stroke-dasharray=\"{dashes.Select(dash => Markup.Of($"{dash * thickness} "))}\"");
            }
        }

        return paint;
    }

    /// <param name="run">The points in each unbroken piece.</param>
    private void Path(IList<ScreenPoint> points, int run, string end, Markup paint)
    {
        if (points.Count < 2)
        {
            return;
        }

        body.Add($"<path d=\"");
        for (int i = 0; i < points.Count; i++)
        {
            body.Add($"{(i % run == 0 ? "M" : " ")}{Math.Round(points[i].X, 1)} {Math.Round(points[i].Y, 1)}");
        }

        body.Add($"{end}\"{paint}");
        Close("path");
    }

    private void Close(string element) =>
        _ = string.IsNullOrEmpty(tip) ? body.Add($"/>\n") : body.Add($"><title>{tip}</title></{element}>\n");
}
