using Krige.Hpc.Host.Figures;
using Krige.Hpc.Models.Election;
using OxyPlot;
using OxyPlot.Axes;

namespace Krige.Hpc.Host.Election;

/// <summary>Each method's error against the share counted.</summary>
internal static class ReplayPlot
{
    public static void Write(string path, Calibration[] errors, string what)
    {
        PlotModel plot = Svg.Plot(
            $"Error as the count goes on: {what}",
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "Electorate counted (%)",
                Minimum = 0,
                Maximum = 1.03 * errors.Max(each => each.Percent),
            },
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "Sum of absolute errors (points)",
                Minimum = 0,
                Maximum = 1.05 * Math.Max(0.1, errors.Max(each => each.Error)),
            });
        plot.Legends.Add(Svg.Key());
        foreach (IGrouping<Method, Calibration> line in errors.GroupBy(each => each.Method))
        {
            plot.Series.Add(
                Palette.Line(
                    (int)line.Key, line.Key.Name(), line.Select(each => new DataPoint(each.Percent, each.Error))));
        }

        Svg.Write(path, plot);
    }
}
