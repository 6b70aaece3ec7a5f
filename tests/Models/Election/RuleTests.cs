using CsCheck;
using Krige.Hpc.Models.Election;

namespace Krige.Hpc.Models.Tests.Election;

public class RuleTests
{
    /// <summary>At the nearest point the free shares have all moved by one multiple of their variances.</summary>
    [Fact]
    public void TheSumToOneRuleGivesTheNearestValidShares() =>
        Gen.Select(Gen.Double[-0.4, 1.3], Gen.Double[1e-4, 1]).Array[3, 10].Sample(
            given =>
            {
                double[] values = [.. given.Select(each => each.Item1)];
                SumToOne.Apply(values, [.. given.Select(each => each.Item2)]);
                Assert.Equal(Math.Clamp(given[^1].Item1, 0, 1), values[^1]);
                Assert.Equal(1, values[..^1].Sum(), 1e-12);
                int top = Array.IndexOf(values, values[..^1].Max());
                double multiple = (values[top] - given[top].Item1) / given[top].Item2;
                Assert.All(given[..^1], (each, k) =>
                    Assert.Equal(Math.Max(0, each.Item1 + (multiple * each.Item2)), values[k], 1e-9));
            },
            seed: "0N0XIzNsQ0O2", iter: 300, threads: 1);

    [Fact]
    public void SeatsGoToTheHighestQuotients() =>
        Gen.Select(Gen.Int[0, 40].Array[2, 7], Gen.Int[1, 25], Gen.Bool, Gen.Int[0, 20]).Sample(
            (votes, seats, isDHondt, percent) =>
            {
                // The last option counts towards the threshold, and wins nothing.
                IEnumerable<int> parties = Enumerable.Range(0, votes.Length - 1);
                List<int> winners =
                [
                    .. parties.Where(k => votes[k] > 0 && 100 * votes[k] >= percent * votes.Sum())
                        .SelectMany(_ => Enumerable.Range(1, seats), (k, seat) =>
                            (Party: k, Divisor: isDHondt ? seat : (2 * seat) - 1))
                        .OrderByDescending(each => ((decimal)votes[each.Party] / each.Divisor, votes[each.Party]))
                        .Take(seats).Select(each => each.Party),
                ];
                var parliament =
                    new Parliament([seats], isDHondt ? Allocation.DHondt : Allocation.SainteLague, percent / 100.0, []);
                Assert.Equal(
                    parties.Select(k => winners.Count(winner => winner == k)),
                    parliament.Allocate([.. votes.Select(count => (double)count)], votes.Length - 1, seats));
            },
            seed: "0N0XIzNsQ0O2", iter: 500, threads: 1);
}
