using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// A segregated city, where turnout is high in the very quarters that the group lives in. Goodman's regression takes
/// that for a difference between the groups. Every voter is simulated, so the true rates are known.
/// </summary>
internal static class DemoCity
{
    public const string UnitsFile = "precincts.csv", TruthFile = "truth.csv", Whole = "all";

    public const string Study = """
        # A synthetic city. Run it with: krige run study.toml
        system = "ecological"
        data = "precincts.csv"
        coords = ["east", "north"]
        group = "group"
        outcome = "voted"
        size = "registered"

        # The group's voters, which real precincts do not report. They are used only to score the methods.
        truth = "group_voted"

        """;

    private const int Precincts = 200;

    public static void Write(Func<string, string> pathOf, long seed)
    {
        using var units = new CsvWriter(
            pathOf(UnitsFile), "id", "east", "north", "registered", "group", "voted", "group_voted");
        using var truth = new CsvWriter(pathOf(TruthFile), "level", "district", "value");
        double[] people = new double[2], voters = new double[2];
        for (int precinct = 0; precinct < Precincts; precinct++)
        {
            var random = new RandomStream(seed, Purpose.EcologicalSimulation, precinct, 2);
            int Count(int of, double logit) =>
                Enumerable.Range(0, of).Count(_ => random.NextDouble() < LogitModel.Logistic(logit));
            double east = Math.Round(10 * random.NextDouble(), 3), north = Math.Round(10 * random.NextDouble(), 3);
            double quarter = Math.Sin(0.9 * east) + Math.Cos(0.8 * north), ridge = Math.Sin(0.5 * (east + north));
            int size = 400 + random.Next(1200), members = Count(size, -0.5 + (0.7 * quarter) + random.Normal());
            int[] sizes = [members, size - members];
            int[] voted =
            [
                Count(sizes[0], -0.4 + (0.35 * quarter) + (0.1 * ridge) + (0.05 * random.Normal())),
                Count(sizes[1], 0.4 + (0.35 * quarter) - (0.1 * ridge) + (0.05 * random.Normal())),
            ];
            string id = $"P{precinct + 1:000}";
            units.Row(id, east, north, size, members, voted.Sum(), voted[0]);
            for (int g = 0; g < 2; g++)
            {
                truth.Row(Units.Groups[g], id, (double)voted[g] / sizes[g]);
                (people[g], voters[g]) = (people[g] + sizes[g], voters[g] + voted[g]);
            }
        }

        for (int g = 0; g < 2; g++)
        {
            truth.Row(Units.Groups[g], Whole, voters[g] / people[g]);
        }
    }
}
