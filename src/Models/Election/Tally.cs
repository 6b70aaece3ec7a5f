using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// The count at one moment, and equation 1, which completes it with forecasts for the other stations.
/// </summary>
internal sealed class Tally
{
    private readonly PointGroups groups;

    public Tally(Region region, Returns returns)
    {
        (Region, Returns) = (region, returns);
        Values = Region.ValuesOf(returns.Votes, returns.Electorate, returns.Options.Length);
        IEnumerable<int> all = Enumerable.Range(0, returns.Count);
        Reported = [.. all.Where(j => !double.IsNaN(Values[0, j]))];
        ReportedWithPast = [.. Reported.Where(region.HasPast)];
        Pending =
            [.. all.Where(j => returns.Votes[j] is null && returns.Electorate[j] > 0)
                .OrderBy(j => returns.ConstituencyOf[j])];

        int constituencies = returns.Constituencies.Length;
        (Counted, Voters, Outstanding) =
            (new(constituencies, returns.Options.Length), new double[constituencies], new double[constituencies]);
        foreach ((int j, int constituency) in returns.ConstituencyOf.Index())
        {
            Voters[constituency] += returns.Electorate[j];
            if (returns.Votes[j] is { } votes)
            {
                SmallAlgebra.AddScaled(Counted.Row(constituency), 1, votes);
            }
            else
            {
                Outstanding[constituency] += returns.Electorate[j];
            }
        }

        Open = [.. Enumerable.Range(0, constituencies).Where(constituency => Outstanding[constituency] > 0)];
        Weights = new(Open.Length, returns.Count);
        double[] weights = [.. Pending.Select(j => returns.Electorate[j] / Outstanding[returns.ConstituencyOf[j]])];
        int[] starts = new int[Open.Length + 1];
        foreach ((int i, int j) in Pending.Index())
        {
            int group = Array.BinarySearch(Open, returns.ConstituencyOf[j]);
            (Weights[group, j], starts[group + 1]) = (weights[i], i + 1);
        }

        groups = new(region.Points.Select(Pending), weights, starts);
    }

    public Region Region { get; }

    public Returns Returns { get; }

    /// <summary>A row for each variable, and a column for each station; NaN where it has no votes yet.</summary>
    public Matrix Values { get; }

    /// <summary>The stations that have reported votes. One that reported none says nothing of the others.</summary>
    public int[] Reported { get; }

    public int[] ReportedWithPast { get; }

    /// <summary>The stations with voters that have not reported, by constituency.</summary>
    public int[] Pending { get; }

    /// <summary>The votes so far: a row for each constituency, and a column for each option.</summary>
    public Matrix Counted { get; }

    /// <summary>The electorate of each constituency.</summary>
    public double[] Voters { get; }

    /// <summary>The electorate of each constituency's pending stations.</summary>
    public double[] Outstanding { get; }

    /// <summary>The constituencies that have pending stations.</summary>
    public int[] Open { get; }

    /// <summary>A row for each open constituency: the share of each station in its outstanding electorate.</summary>
    public Matrix Weights { get; }

    /// <summary>Equation 1, in votes: the count, plus electorate × turnout × share at each pending station.</summary>
    /// <param name="forecasts">A row for each pending station, and a column for each variable.</param>
    public Matrix Complete(Matrix forecasts)
    {
        var votes = new Matrix(Counted.Rows, Counted.Columns, [.. Counted.Values]);
        foreach ((int i, int j) in Pending.Index())
        {
            SmallAlgebra.AddScaled(
                votes.Row(Returns.ConstituencyOf[j]), Returns.Electorate[j] * forecasts.Row(i)[^1], forecasts.Row(i));
        }

        return votes;
    }

    /// <summary>
    /// The correlations of each open constituency's outstanding mean with some stations, and with the other means.
    /// </summary>
    public (Matrix Cross, Matrix Among) MeanCorrelations(Points stations, double range, IDevice device)
    {
        if (Open is [])
        {
            return (new(0, stations.Count), new(0, 0));
        }

        using IGroupMap map =
            device.CrossProduct(groups.Units, Weights.SelectColumns(Pending), Region.Correlation, range);
        return (map.Apply(PointGroups.Singly(stations)).Transposed(), map.Apply(groups));
    }

    /// <summary>The nugget of each open constituency's outstanding mean, in nuggets of a typical station.</summary>
    public double[] MeanNoise(double typical) =>
    [
        .. Open.Select((_, group) => Enumerable.Range(groups.Starts[group], groups.SizeOf(group)).Sum(i =>
            groups.Weights[i] * groups.Weights[i] * Variogram.Noise(typical, Returns.Electorate[Pending[i]]))),
    ];
}
