using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Krige.Hpc.Host.Figures;

/// <summary>Plots as SVG, with their text kept as text, so that it can be searched, read aloud and edited.</summary>
internal static class Svg
{
    /// <summary>An empty plot in the house style.</summary>
    public static PlotModel Plot(string title, params Axis[] axes)
    {
        var model = new PlotModel
        {
            Title = title,
            TitleFontSize = 16,
            TitlePadding = 14,
            Padding = new(14),
            DefaultFont = "Helvetica, Arial, sans-serif",
            Background = OxyColors.White,
            PlotAreaBorderThickness = new(1, 0, 0, 1),
        };
        foreach (Axis axis in axes)
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
            (axis.MinorTickSize, axis.AxisTitleDistance) = (0, 16);
            model.Axes.Add(axis);
        }

        return model;
    }

    /// <summary>A legend under the plot, with room for a viewer whose font is wider than the one measured.</summary>
    public static Legend Key() => new()
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.BottomCenter,
        LegendOrientation = LegendOrientation.Horizontal,
        LegendItemSpacing = 48,
        LegendPadding = 24,
        LegendMargin = 0,
    };
}
