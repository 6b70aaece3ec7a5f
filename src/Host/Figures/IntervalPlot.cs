using OxyPlot;
using OxyPlot.Axes;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Figures;

/// <param name="Colour">A number in the <see cref="Palette"/>.</param>
internal sealed record Interval(string Label, double Mean, double Lower, double Upper, int Colour = Palette.Blue)
{
    public override string ToString() =>
        $"{Label}: {Number(Mean)}{(double.IsFinite(Lower + Upper) ? $" ({Number(Lower)} to {Number(Upper)})" : "")}";
}

/// <summary>Estimates with their intervals.</summary>
internal static class IntervalPlot
{
    /// <summary>Up to this many are named one by one.</summary>
    public const int MostNamed = 60;

    /// <summary>A row for each, from the top, in the order given.</summary>
    /// <param name="guide">Where to draw a dashed line, such as at zero or the truth.</param>
    public static Drawing Named(string title, IReadOnlyList<Interval> rows, double guide = double.NaN)
    {
        var chart = new Chart(title, "");
        string Label(double y) => Drawing.Shortened(rows.ElementAtOrDefault((int)Math.Round(-y))?.Label ?? "", 26);
        (chart.Y.MajorStep, chart.Y.MinorStep, chart.Y.LabelFormatter) = (1, 1, Label);
        (chart.Y.MajorGridlineStyle, chart.Y.TickStyle) = (LineStyle.Dot, TickStyle.None);
        foreach (var same in rows.Index().GroupBy(each => each.Item.Colour))
        {
            (int Index, Interval Item)[] own = [.. same];
            chart.Segments(
                own.Select(each => ((each.Item.Lower, -1.0 * each.Index), (each.Item.Upper, -1.0 * each.Index))),
                same.Key, thickness: 2);
            chart.Points(
                own.Select(each => (each.Item.Mean, -1.0 * each.Index)), same.Key, hover: i => $"{own[i].Item}");
        }

        if (double.IsFinite(guide))
        {
            chart.Segments([((guide, 0.6), (guide, 0.4 - rows.Count))], Palette.Grey);
        }

        return chart.Within(bottom: 0.4 - rows.Count, top: 0.6)
            .Draw(height: 64 + (rows.Count * (rows.Count > 25 ? 14 : 22)));
    }

    /// <summary>In order of their means: named if they are few, and otherwise side by side.</summary>
    /// <param name="things">What they are, in the plural.</param>
    public static Drawing Ranked(string title, string things, IEnumerable<Interval> all, double guide = double.NaN)
    {
        Interval[] rows = [.. all.Where(row => double.IsFinite(row.Mean)).OrderBy(row => row.Mean)];
        if (rows.Length <= MostNamed)
        {
            return Named(title, [.. Enumerable.Reverse(rows)], guide);
        }

        Chart chart = new Chart($"{things}, from the lowest to the highest", title)
            .Segments(
                rows.Select((row, i) => ((i + 1.0, row.Lower), (i + 1.0, row.Upper))), Palette.Sky,
                thickness: Math.Clamp(300.0 / rows.Length, 0.15, 2))
            .Line(rows.Select((row, i) => (i + 1.0, row.Mean)), Palette.Blue);
        return (double.IsFinite(guide) ? chart.Guide(guide) : chart).Draw();
    }
}
