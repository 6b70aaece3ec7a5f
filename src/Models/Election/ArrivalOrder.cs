using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// A simulated order of arrival, biased as real ones are: small stations, and those on one side of the region, tend to
/// report first. No vote enters it.
/// </summary>
internal static class ArrivalOrder
{
    /// <summary>Of size, where place and chance have one each, in standard deviations.</summary>
    private const double SizeWeight = 0.7;

    /// <param name="bearing">The early side, in degrees clockwise from north; null for a random one.</param>
    public static int[] Draw(Returns returns, long seed, int number, double? bearing)
    {
        var random = new RandomStream(seed, Purpose.ElectionArrival, number);
        double any = 360 * random.NextDouble();
        (double east, double north) = double.SinCosPi((bearing ?? any) / 180);
        Places places = returns.Places;
        (double x, double y, double z) = (east, north, 0);
        if (returns.IsLonLat)
        {
            // The same direction, in the plane that touches the globe at the region's middle.
            (double midX, double midY) = (places.X.Average(), places.Y.Average());
            (double sinLon, double cosLon) = Math.SinCos(Math.Atan2(midY, midX));
            (double sinLat, double cosLat) = Math.SinCos(Math.Atan2(places.Z.Average(), double.Hypot(midX, midY)));
            (x, y, z) = (
                (-east * sinLon) - (north * sinLat * cosLon), (east * cosLon) - (north * sinLat * sinLon),
                north * cosLat);
        }

        double[] along =
            Standard([.. places.X.Select((_, j) => (x * places.X[j]) + (y * places.Y[j]) + (z * places.Z[j]))]);
        double[] delays =
            [.. Standard(returns.Electorate).Select((size, j) => (SizeWeight * size) - along[j] + random.Normal())];
        return [.. Enumerable.Range(0, returns.Count).OrderBy(station => delays[station])];
    }

    private static double[] Standard(double[] values)
    {
        double mean = Samples.Mean(values), sd = Math.Sqrt(Samples.Variance(values));
        return [.. values.Select(value => sd > 0 ? (value - mean) / sd : 0)];
    }
}
