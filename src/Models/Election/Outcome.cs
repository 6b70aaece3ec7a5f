using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>A forecast and its interval, which is stretched to hold it if need be. What is not known is NaN.</summary>
internal readonly record struct Figure(double Value, double Lower, double Upper);

/// <summary>The result in one constituency, or in all.</summary>
/// <param name="Shares">Of each option, and then turnout.</param>
/// <param name="Leads">Each party's chance of having the most votes.</param>
/// <param name="Seats">Of each party, if seats are filled here.</param>
internal sealed record AreaResult(Figure[] Shares, double[] Leads, Figure[]? Seats);

/// <summary>The seats of a party or a coalition, and its chance of more than half of them.</summary>
internal sealed record Bloc(string Name, Figure Seats, double Majority);

/// <summary>
/// What one method says of the election: from its votes, and draws of them, to shares, chances and seats.
/// </summary>
internal sealed class Outcome
{
    private readonly Tally tally;
    private readonly Method method;
    private readonly NightOptions options;

    /// <param name="votes">Of each constituency and option.</param>
    /// <param name="draws">The method's own; for the historical regression, those of cokriging.</param>
    public Outcome(Tally tally, Method method, Matrix votes, Matrix[] draws, NightOptions options)
    {
        (this.tally, this.method, this.options) = (tally, method, options);
        int[] all = [.. Enumerable.Range(0, votes.Rows)];
        Matrix[] results = [votes, .. draws];
        Parliament? parliament = options.Parliament;
        int[][][]? seats = parliament?.Seats.Select((count, area) => results.Take(HasChances ? results.Length : 1)
            .Select(each => parliament.Allocate(Sum(each, parliament.Seats.Length == 1 ? all : [area]), Parties, count))
            .ToArray()).ToArray();
        int[][]? totals = seats?.Aggregate((a, b) => [.. a.Zip(b, (x, y) => x.Zip(y, (m, n) => m + n).ToArray())]);

        Whole = Area(results, all, totals);
        Constituencies = tally.Returns.Constituencies is [""]
            ? []
            : [.. all.Select(area => Area(results, [area], seats?.Length == all.Length ? seats[area] : null))];
        Blocs = parliament is null ? [] :
        [
            .. Enumerable.Range(0, Parties).Select(k => new Coalition(tally.Returns.Options[k], [k]))
                .Concat(parliament.Coalitions).Select(bloc =>
                {
                    int[] won = Array.ConvertAll(totals!, each => bloc.Parties.Sum(k => each[k]));
                    return new Bloc(bloc.Name, Seats(won), Chance(won, count => count >= parliament.Majority ? 1 : 0));
                }),
        ];
    }

    public AreaResult Whole { get; }

    /// <summary>Empty if none were named.</summary>
    public AreaResult[] Constituencies { get; }

    /// <summary>The parties, and then the coalitions. Empty if there are no seats.</summary>
    public Bloc[] Blocs { get; }

    private int Parties => tally.Returns.Parties;

    private bool HasChances => method is Method.Kriging or Method.Cokriging;

    private static double[] Sum(Matrix votes, int[] areas)
    {
        double[] sum = new double[votes.Columns];
        foreach (int area in areas)
        {
            SmallAlgebra.AddScaled(sum, 1, votes.Row(area));
        }

        return sum;
    }

    /// <param name="results">The forecast, and then the draws. So are the seats.</param>
    private AreaResult Area(Matrix[] results, int[] areas, int[][]? seats)
    {
        double[][] votes = Array.ConvertAll(results, each => Sum(each, areas));
        double[] cast = Array.ConvertAll(votes, each => each.Sum()), counted = Sum(tally.Counted, areas);
        double voters = areas.Sum(area => tally.Voters[area]), open = areas.Sum(area => tally.Outstanding[area]);
        double most = counted.Sum() + open, turningOut = method == Method.Provisional ? voters - open : voters;
        Figure[] shares =
        [
            .. counted.Select(
                (least, k) => Share([.. votes.Select((each, i) => each[k] / cast[i])], least, open, most)),
            Share([.. cast.Select(each => Math.Min(1, each / turningOut))], counted.Sum(), open, voters),
        ];

        IEnumerable<int> parties = Enumerable.Range(0, Parties);
        (double Votes, int Tied)[] tops = Array.ConvertAll(votes, each =>
            each[..Parties].Max() is var top ? (top, each.AsSpan(0, Parties).Count(top)) : default);
        int[] indices = [.. Enumerable.Range(0, votes.Length)];
        return new(
            shares,
            [.. parties.Select(k => Chance(indices, i => votes[i][k] == tops[i].Votes ? 1.0 / tops[i].Tied : 0))],
            seats is null ? null : [.. parties.Select(k => Seats(Array.ConvertAll(seats, each => each[k])))]);
    }

    /// <summary>
    /// The count has all that arithmetic still allows. The regression's own model ignores the correlation between
    /// stations, so its interval is the shortest about it that holds enough of cokriging's draws.
    /// </summary>
    private Figure Share(double[] values, double counted, double open, double whole)
    {
        double value = values[0], least = counted / whole, most = (counted + open) / whole;
        double[] draws = [.. values.Skip(1).Where(draw => !double.IsNaN(draw))];
        if (draws is [])
        {
            return new(value, least, most);
        }

        if (HasChances)
        {
            Estimate spread = Estimate.OfDraws(draws, options.Interval);
            return new(value, Math.Min(value, spread.Lower), Math.Max(value, spread.Upper));
        }

        double margin =
            Samples.Quantile(Samples.Sorted([.. draws.Select(draw => Math.Abs(draw - value))]), options.Interval);
        return new(value, Math.Max(least, value - margin), Math.Min(most, value + margin));
    }

    private Figure Seats(int[] won)
    {
        int[] sorted = [.. won.Skip(1).Order()];
        int tail = (int)((sorted.Length - 1) * (1 - options.Interval) / 2);
        return HasChances
            ? new(won[0], Math.Min(won[0], sorted[tail]), Math.Max(won[0], sorted[^(tail + 1)]))
            : new(won[0], double.NaN, double.NaN);
    }

    private double Chance(int[] results, Func<int, double> holds) =>
        HasChances ? results.Skip(1).Average(holds) : double.NaN;
}
