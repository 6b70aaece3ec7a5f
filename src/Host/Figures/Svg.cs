using OxyPlot;
using OxyPlot.Axes;

namespace Krige.Hpc.Host.Figures;

/// <summary>Plots as SVG, with their text kept as text, so that it can be searched, read aloud and edited.</summary>
internal static class Svg
{
    /// <summary>An empty plot in the house style.</summary>
    public static PlotModel Plot(string title, string subtitle, params Axis[] axes)
    {
        var model = new PlotModel
        {
            Title = title,
            Subtitle = subtitle,
            TitleFontSize = 16,
            SubtitleFontSize = 12,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Background = OxyColors.White,
            PlotAreaBorderThickness = new(1, 0, 0, 1),
        };
        foreach (Axis axis in axes)
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
            (axis.MinorTickSize, axis.AxisTitleDistance) = (0, 10);
            model.Axes.Add(axis);
        }

        return model;
    }

    /// <summary>The same bytes on every platform.</summary>
    public static void Write(string path, PlotModel model, double width = 720, double height = 440)
    {
        // Not every viewer aligns text by its dominant baseline, so the exporter is told to place it itself.
        var exporter = new SvgExporter { Width = width, Height = height, UseVerticalTextAlignmentWorkaround = true };
        File.WriteAllText(path, exporter.ExportToString(model).TrimStart('\uFEFF').ReplaceLineEndings("\n"));
    }
}
