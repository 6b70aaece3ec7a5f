using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Two elections in an invented city, 16 km across. Support varies smoothly on a log scale, and every ballot is drawn,
/// so none of the forecasting models is true of it. Stations share buildings, a few are new, and so is one party.
/// </summary>
internal static class SimulatedCity
{
    private const double Radius = 8000, NewShare = 0.02, SharingShare = 0.3;
    private const int Waves = 48;

    /// <summary>
    /// Each option's support then and now, and how it leans along the city's one divide. The last row is turnout's
    /// odds.
    /// </summary>
    private static readonly (string Name, double Before, double Now, double Lean)[] Options =
    [
        ("red", 0.31, 0.27, -0.35), ("blue", 0.27, 0.28, 0.4), ("green", 0.12, 0.13, -0.2),
        ("orange", 0.14, 0.07, 0.15),
        ("purple", 0.08, 0.08, -0.3), ("yellow", 0.04, 0.07, 0.2), ("teal", 0, 0.06, 0), ("other", 0.04, 0.04, 0),
        (Returns.Turnout, 2.8, 2.3, 0.25),
    ];

    private static readonly string[] Constituencies = ["north-east", "north-west", "south-east", "south-west"];

    /// <summary>The finished count, with an order of arrival.</summary>
    public static Returns Create(int stations, long seed)
    {
        var random = new RandomStream(seed, Purpose.ElectionSimulation);
        var places = new Places(new double[stations], new double[stations], new double[stations]);
        for (int j = 0; j < stations; j++)
        {
            double distance = Radius * Math.Pow(random.NextDouble(), 0.65);
            (double sin, double cos) = double.SinCosPi(2 * random.NextDouble());
            (places.X[j], places.Y[j]) = j > 0 && random.NextDouble() < SharingShare
                ? (places.X[j - 1], places.Y[j - 1])
                : (Math.Round(distance * sin), Math.Round(distance * cos));
        }

        double[] divide = Field(places, 4000, random);
        SmallAlgebra.AddScaled(divide, 1 / Radius, places.Y);
        double[][] lasting = [.. Options.Select(_ => Field(places, 2500, random))];
        double[][] swing = [.. Options.Select(_ => Field(places, 3000, random))];
        var (electorate, before) = (new double[stations], new double[stations]);
        var (votes, previous) = (new double[]?[stations], new double[]?[stations]);
        for (int j = 0; j < stations; j++)
        {
            electorate[j] = Math.Round(700 * Math.Exp((0.3 * random.Normal()) + (0.05 * divide[j])));
            before[j] = Math.Round(electorate[j] * (0.98 + (0.02 * random.Normal())));
            double[] local = [.. Options.Select((option, k) =>
                Math.Exp((option.Lean * divide[j]) + (0.15 * lasting[k][j]) + (0.08 * random.Normal())))];
            votes[j] = Ballots(
                electorate[j], [.. Options.Select((option, k) => option.Now * local[k] * Math.Exp(0.06 * swing[k][j]))],
                random);
            previous[j] = random.NextDouble() < NewShare
                ? null
                : Ballots(before[j], [.. Options.Select((option, k) => option.Before * local[k])], random);
        }

        var city = new Returns(
            "the simulated city", [.. Enumerable.Range(1, stations).Select(number => $"S{number:D4}")], places,
            electorate, [.. Options.SkipLast(1).Select(option => option.Name)], votes, previous, before)
        {
            HasOther = true,
            Constituencies = Constituencies,
            ConstituencyOf = [.. places.X.Select((x, j) => (places.Y[j] < 0 ? 2 : 0) + (x < 0 ? 1 : 0))],
            Seats = [11, 12, 10, 12],
        };
        return city with { Arrival = ArrivalOrder.Draw(city, seed, 0, bearing: 180) };
    }

    /// <summary>A field of unit variance with an exponential correlation, as a sum of waves.</summary>
    private static double[] Field(Places places, double range, RandomStream random)
    {
        double[] field = new double[places.Count];
        for (int wave = 0; wave < Waves; wave++)
        {
            double scale = range * Math.Abs(random.Normal()), phase = 2 * Math.PI * random.NextDouble();
            double east = random.Normal() / scale, north = random.Normal() / scale;
            for (int j = 0; j < field.Length; j++)
            {
                field[j] += Math.Sqrt(2.0 / Waves) * Math.Cos(phase + (east * places.X[j]) + (north * places.Y[j]));
            }
        }

        return field;
    }

    /// <param name="support">For each option, and then the odds of voting.</param>
    private static double[] Ballots(double voters, double[] support, RandomStream random)
    {
        double[] cumulative = Samples.Cumulative([.. support[..^1], support[..^1].Sum() / support[^1]]);
        double[] counts = new double[support.Length];
        for (int voter = 0; voter < voters; voter++)
        {
            counts[random.Pick(cumulative)]++;
        }

        return counts[..^1];
    }
}
