using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>What is known before any station reports: where the stations are, and how they voted last time.</summary>
internal sealed class Region
{
    /// <summary>The pairs among this many stations give a mean semivariance to a few percent.</summary>
    private const int SampledStations = 100;

    /// <summary>Shares that vary less than this differ only by rounding.</summary>
    private const double Constant = 1e-12;

    /// <summary>Of the radius that holds four stations in five.</summary>
    private const double StrayFactor = 30;

    private readonly double[] distances;

    public Region(Returns returns, Correlation correlation)
    {
        (Returns, Correlation, Points) = (returns, correlation, returns.Places.ToPoints());
        Previous = ValuesOf(returns.Previous, returns.PreviousElectorate, returns.Options.Length);
        WithPast = [.. Enumerable.Range(0, returns.Count).Where(HasPast)];
        New = [.. Enumerable.Range(0, returns.Count).Where(j => !HasPast(j) && returns.Electorate[j] > 0)];
        TypicalElectorate = Samples.Quantile(Samples.Sorted([.. returns.Electorate.Where(size => size > 0)]), 0.5);

        // Taken in order of place, so that the order of the rows changes nothing.
        int[] sorted = [.. Enumerable.Range(0, returns.Count).OrderBy(j => (Points.X[j], Points.Y[j], Points.Z[j]))];
        int[] some = [.. Samples.Spaced(sorted.Length, SampledStations).Select(i => sorted[i])];
        double[] apart =
        [
            .. some.SelectMany((i, k) => some.Take(k).Select(j => Points.Distance(i, Points, j)))
                .Where(distance => distance > 0).Order(),
        ];
        distances = apart is [] ? [1] : apart;
        Extent = Samples.Quantile(distances, 0.95);
    }

    public Returns Returns { get; }

    public Correlation Correlation { get; }

    public Points Points { get; }

    /// <summary>A row for each variable, and a column for each station; NaN where it has no past.</summary>
    public Matrix Previous { get; }

    public int Variables => Previous.Rows;

    public int[] WithPast { get; }

    /// <summary>The stations with voters and no past.</summary>
    public int[] New { get; }

    public double TypicalElectorate { get; }

    /// <summary>A distance across the region, which a few misplaced stations do not change.</summary>
    public double Extent { get; }

    /// <summary>About half the distance between neighbours. A shorter range cannot be told from a nugget.</summary>
    public double ShortestRange => Extent / (2 * Math.Sqrt(Returns.Count));

    /// <summary>Each option's share, and then turnout, in rows; NaN for a station that has no votes.</summary>
    public static Matrix ValuesOf(double[]?[] votes, double[] electorate, int options)
    {
        var values = new Matrix(options + 1, votes.Length);
        for (int j = 0; j < votes.Length; j++)
        {
            double cast = electorate[j] > 0 ? votes[j]?.Sum() ?? 0 : 0;
            for (int v = 0; v <= options; v++)
            {
                values[v, j] = cast == 0 ? double.NaN : v < options ? votes[j]![v] / cast : cast / electorate[j];
            }
        }

        return values;
    }

    public bool HasPast(int station) => !double.IsNaN(Previous[0, station]);

    /// <summary>Of the previous values over the stations. It is zero for a new party.</summary>
    public double PreviousVariance(int variable) =>
        WithPast.Length > 1
            && Samples.Variance([.. WithPast.Select(j => Previous[variable, j])]) is > Constant and var variance
            ? variance
            : 0;

    /// <summary>The variance over the region of a field with a partial sill of one.</summary>
    public double Dispersion(double range) => distances.Average(distance => 1 - Correlation.At(distance / range));

    /// <summary>
    /// The stations so far from the middle of the rest that their coordinates are likely to be wrong.
    /// </summary>
    public IEnumerable<int> Strays()
    {
        static double[] Median(double[] values) => [Samples.Quantile(Samples.Sorted(values), 0.5)];
        var middle = new Points(Median(Points.X), Median(Points.Y), Median(Points.Z));
        double[] away = [.. Points.X.Select((_, station) => Points.Distance(station, middle, 0))];
        double most = StrayFactor * Samples.Quantile(Samples.Sorted(away), 0.8);
        return Enumerable.Range(0, away.Length).Where(station => most > 0 && away[station] > most);
    }

    /// <summary>Values from one end to the other, in equal ratios.</summary>
    public static double[] Geometric(double first, double last, int count) =>
        [.. Enumerable.Range(0, count).Select(i => first * Math.Pow(last / first, i / (count - 1.0)))];
}
