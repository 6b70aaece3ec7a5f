namespace Krige.Hpc.Models.Election;

/// <summary>How one method fares at one point of the count, over many orders of arrival.</summary>
/// <param name="Error">The mean of the paper's error.</param>
/// <param name="Coverage">The share of the options' intervals that hold the final result.</param>
/// <param name="Width">The mean of those intervals, in points.</param>
internal sealed record Calibration(
    double Percent, Method Method, double Error, double Coverage, double Width, double TurnoutCoverage)
{
    /// <param name="orders">For each, a point for each percentage.</param>
    public static Calibration[] Of(ReplayPoint[][] orders, double[] final) =>
    [
        .. orders[0].SelectMany((first, at) => Enum.GetValues<Method>().Select(method =>
        {
            double Mean(Func<Figure[], double> value) => orders.Average(order => value(order[at].Shares[(int)method]));
            double Holds(Figure share, int v) => share.Lower <= final[v] && final[v] <= share.Upper ? 1 : 0;
            return new Calibration(
                first.Percent, method, orders.Average(order => order[at].Error(method, final)),
                Mean(shares => shares.SkipLast(1).Select(Holds).Average()),
                Mean(shares => 100 * shares.SkipLast(1).Average(share => share.Upper - share.Lower)),
                Mean(shares => Holds(shares[^1], final.Length - 1)));
        })),
    ];
}
