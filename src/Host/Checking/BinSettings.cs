using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Exploring;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>What all empirical semivariograms have in common: their bins, and their printed table.</summary>
internal static class BinSettings
{
    private const int MostBins = 1000;

    public static readonly Setting
        Bins = new("bins", "N", "Bins of equal width in a semivariogram. Default: 13."),
        Cutoff = new("cutoff", "DISTANCE", "Where those bins end. Default: the largest distance."),
        Edges = new("bin-edges", "D0,D1,...", "Bins of your own, in place of --bins and --cutoff.");

    public static readonly Setting[] Options = [Bins, Cutoff, Edges];

    public static Binning Binning(this Settings settings)
    {
        if (settings.Numbers(Edges) is not { } edges)
        {
            return new(
                settings.Count(Bins, 1, MostBins) ?? 13,
                settings.Number(Cutoff, d => d is > 1e-100 and < 1e100, "a positive distance"));
        }

        if (settings.Has(Bins) || settings.Has(Cutoff))
        {
            throw settings.Invalid(Edges, "it sets the bins by itself. Leave out --bins and --cutoff");
        }

        return edges is [>= 0, _, ..] and [.., > 1e-100] && edges.Length <= MostBins + 1
            && edges.Zip(edges.Skip(1)).All(bin => bin.First < bin.Second)
            ? new(Edges: edges)
            : throw settings.Invalid(
                Edges, $"give 2 to {MostBins + 1} rising distances, from 0 or more, as 0,10,50,200");
    }

    /// <summary>Numbers with commas between them, over any repeats of the option. Null if it was not given.</summary>
    public static double[]? Numbers(this Settings settings, Setting setting) => !settings.Has(setting) ? null :
    [
        .. settings.All(setting).SelectMany(text => text.Split(',')).Select(text =>
            double.TryParse(text, out double value) && double.IsFinite(value)
                ? value
                : throw settings.Invalid(setting, $"'{text}' is not a number. Give numbers with commas between them")),
    ];

    public static void Print(TextWriter output, IReadOnlyList<Semivariogram> terms)
    {
        string[] Row(string limit, Func<Semivariogram, Bin> bin) =>
            [limit, Number(bin(terms[0]).Distance), $"{bin(terms[0]).Pairs:N0}",
                .. terms.Select(term => Number(bin(term).Semivariance))];
        TextColumns.Write(output,
        [
            ["up to", "mean distance", "pairs", .. terms.Select(term => term.Term)],
            .. terms[0].Together.Pairs > 0 ? [Row("0", term => term.Together)] : Array.Empty<string[]>(),
            .. terms[0].Bins.Select((bin, i) => Row(Number(bin.To), term => term.Bins[i])),
        ], leftAligned: 0);
        output.WriteLine();
    }
}
