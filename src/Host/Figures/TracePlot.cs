using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Host.Figures;

/// <summary>A variable's draws, chain after chain, with their density beside them.</summary>
internal static class TracePlot
{
    public const int MostPoints = 1000;

    private const int Steps = 80;

    /// <param name="chains">That of each draw. A chain's draws stand together.</param>
    public static Drawing Draw(string name, double[] draws, int[] chains)
    {
        double[] sorted = Samples.Sorted(draws);
        bool isLog = sorted[0] > 0 && sorted[^1] > 20 * sorted[0] && sorted[^1] > 4 * sorted[sorted.Length / 2];
        var chart = new Chart("Draw", Drawing.Shortened(name, 22), logY: isLog);
        foreach (var chain in Samples.Spaced(draws.Length, MostPoints).GroupBy(i => chains[i]))
        {
            int colour = chain.Key % 2 == 0 ? Palette.Blue : Palette.Orange;
            var points = chain.Select(i => (i + 1.0, draws[i]));
            _ = chain.Count() > 1
                ? chart.Line(points, colour, thickness: 0.6)
                : chart.Points(points, colour, size: 1.5);
        }

        // The density stands on its side past the last draw, where the axis has no ticks.
        double foot = 1.04 * draws.Length, reach = 0.25 * draws.Length;
        (double At, double Height)[] density = Density(isLog ? Array.ConvertAll(sorted, Math.Log) : sorted);
        (double, double)[] outline =
            [.. density.Select(each => (foot + (reach * each.Height), isLog ? Math.Exp(each.At) : each.At))];
        (double, double) low = (foot, outline[0].Item2), high = (foot, outline[^1].Item2);
        chart.Line([low, .. outline, high, low], Palette.Black, thickness: 1.2);
        (chart.X.MajorGridlineStyle, chart.X.TickStyle) = (OxyPlot.LineStyle.None, OxyPlot.Axes.TickStyle.None);
        chart.X.MajorStep = chart.X.MinorStep = Math.Ceiling(Ticks.Step(draws.Length / 4.0));
        chart.X.LabelFormatter = tick => tick <= draws.Length ? Ticks.Label(tick) : "";
        chart.Y.IntervalLength = 36;
        return chart.Within(0, foot + (1.05 * reach)).Draw(height: 210);
    }

    /// <summary>
    /// A Gaussian kernel with R's usual bandwidth, as a share of its peak. It is reflected at both ends, so that it
    /// does not sag at a prior's bound.
    /// </summary>
    public static (double At, double Height)[] Density(double[] sorted)
    {
        double sd = Math.Sqrt(Samples.Variance(sorted)), step = (sorted[^1] - sorted[0]) / Steps;
        double quartiles = (Samples.Quantile(sorted, 0.75) - Samples.Quantile(sorted, 0.25)) / 1.34;
        if (step == 0)
        {
            return [(sorted[0], 1)];
        }

        double width = Math.Max(1, 0.9 * Math.Min(sd, quartiles) * Math.Pow(sorted.Length, -0.2) / step);
        double[] counts = new double[Steps], heights = new double[Steps];
        foreach (double value in sorted)
        {
            counts[Math.Min(Steps - 1, (int)((value - sorted[0]) / step))]++;
        }

        double[] kernel = [.. Enumerable.Range(0, 2 * Steps).Select(gap => Math.Exp(-0.5 * Math.Pow(gap / width, 2)))];
        for (int i = 0; i < Steps; i++)
        {
            for (int j = 0; j < Steps; j++)
            {
                heights[i] +=
                    counts[j] * (kernel[Math.Abs(i - j)] + kernel[i + j + 1] + kernel[(2 * Steps) - 1 - i - j]);
            }
        }

        double peak = heights.Max();
        return [.. heights.Select((height, i) => (sorted[0] + ((i + 0.5) * step), height / peak))];
    }
}
