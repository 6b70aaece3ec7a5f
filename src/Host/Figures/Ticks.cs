namespace Krige.Hpc.Host.Figures;

/// <summary>Round numbers for axes and legends.</summary>
internal static class Ticks
{
    /// <summary>The smallest of 1, 2, 2.5 and 5 times a power of ten that is at least this.</summary>
    public static double Step(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * Array.Find([1, 2, 2.5, 5, 10], factor => factor * power >= least * (1 - 1e-9));
    }

    /// <summary>At most that many, evenly spaced, from one number to a larger one.</summary>
    public static double[] Even(double from, double to, int most)
    {
        double step = Step((to - from) / most * (1 + 1e-6)), first = Math.Ceiling(from / step);
        return [.. Enumerable.Range(0, most).Select(i => (first + i) * step).Where(tick => tick <= to)];
    }

    public static double[] Logarithmic(double from, double to)
    {
        const int Most = 7;
        if (to < 8 * from)
        {
            return to > from ? Even(from, to, 7) : [from];
        }

        int first = (int)Math.Floor(Math.Log10(from)), decades = (int)Math.Ceiling(Math.Log10(to)) - first;
        double[] Multiples(params double[] factors) =>
        [
            .. Enumerable.Range(first, decades + 1).SelectMany(power => factors.Select(f => f * Math.Pow(10, power)))
                .Where(tick => tick >= from && tick <= to),
        ];
        double[] ticks = new[] { Multiples(1, 2, 5), Multiples(1, 3) }.FirstOrDefault(each => each.Length <= Most)
            ?? Multiples(1);
        return [.. ticks.Where((_, i) => i % (((ticks.Length - 1) / Most) + 1) == 0)];
    }

    /// <summary>To two significant digits.</summary>
    public static string Rough(double value) => Label(double.Parse($"{value:G2}"));

    public static string Label(double tick) => (Math.Abs(tick) switch
    {
        0 => "0",
        >= 1e-4 and < 1e7 => tick.ToString("#,0.##########"),
        _ => tick.ToString("0.#####e0"),
    }).Replace('-', '−');
}
