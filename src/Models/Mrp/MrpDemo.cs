using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// An invented country of six regions and 120 areas on a grid, the first an island, with a poll that has too many
/// graduates and too few young people. Opinion has a smooth spatial part, which is not drawn from the fitted prior.
/// </summary>
internal static class MrpDemo
{
    public const string Study = """
        # A poll of an invented country. To run it: krige run study.toml
        system = "mrp"
        data = "survey.csv"
        formula = "support ~ age + education + sex"
        area = "area"
        areas = "areas.csv"
        area-predictors = ["last_vote"]
        region = "region"
        adjacency = "adjacency.csv"
        map = "areas.geojson"
        population = "population.csv"
        by = ["region", "region:education"]

        """;

    private const int Across = 12, Down = 10, Respondents = 3000;

    private static readonly (string Level, double Effect, double Response)[]
        Ages = [("18-29", -0.6, 0.5), ("30-44", -0.2, 0.9), ("45-64", 0.2, 1.1), ("65+", 0.7, 1.3)],
        Educations = [("school", 0.4, 0.6), ("college", 0.1, 1), ("degree", -0.6, 2)],
        Sexes = [("female", 0, 1), ("male", 0.3, 1)];

    public static string[] Files { get; } =
        ["survey.csv", "areas.csv", "areas.geojson", "adjacency.csv", "population.csv", "truth.csv"];

    public static void Write(Func<string, string> pathOf, long seed)
    {
        var random = new RandomStream(seed, Purpose.MrpSimulation);
        (double X, double Y, double Phase)[] waves =
            [.. Enumerable.Range(0, 12)
                .Select(_ => (0.4 * random.Normal(), 0.4 * random.Normal(), 2 * Math.PI * random.NextDouble()))];
        double[] regions = [.. Enumerable.Range(0, 6).Select(_ => 0.2 * random.Normal())];
        List<Cell> cells = [];
        using var areas = new CsvWriter(pathOf("areas.csv"), "area", "region", "last_vote");
        using var pairs = new CsvWriter(pathOf("adjacency.csv"), "area_a", "area_b");
        for (int area = 0; area < Across * Down; area++)
        {
            (int y, int x) = Math.DivRem(area, Across);
            (int region, double town, double lastVote) =
                ((x / 4) + (3 * (y / 5)), random.Normal(), Math.Round(0.2 + (0.5 * random.NextDouble()), 3));
            areas.Row(Id(area), $"R{region + 1}", lastVote);
            foreach (int other in new[] { x > 0 ? area - 1 : -1, area - Across }.Where(other => other > 0))
            {
                pairs.Row(Id(other), Id(area));
            }

            double logit = -1.3 + (2.5 * lastVote) + regions[region] + (0.15 * random.Normal())
                + (0.12 * waves.Sum(wave => Math.Cos((wave.X * x) + (wave.Y * y) + wave.Phase)));
            cells.AddRange(
                from age in Ages
                from education in Educations
                from sex in Sexes
                let people =
                    Math.Round(300 * random.Gamma(10) * Math.Exp(-0.5 * town * (age.Effect + education.Effect)))
                select new Cell(
                    Id(area), $"R{region + 1}", age.Level, education.Level, sex.Level, people,
                    1 / (1 + Math.Exp(-(logit + age.Effect + education.Effect + sex.Effect))),
                    people * age.Response * education.Response * sex.Response));
        }

        WriteMap(pathOf("areas.geojson"));
        using var population = new CsvWriter(pathOf("population.csv"), "area", "age", "education", "sex", "population");
        cells.ForEach(cell => population.Row(cell.Area, cell.Age, cell.Education, cell.Sex, cell.People));

        using var survey = new CsvWriter(pathOf("survey.csv"), "area", "age", "education", "sex", "support");
        double[] reach = Samples.Cumulative(cells.Select(cell => cell.Reach));
        for (int i = 0; i < Respondents; i++)
        {
            Cell cell = cells[random.Pick(reach)];
            survey.Row(cell.Area, cell.Age, cell.Education, cell.Sex, random.NextDouble() < cell.Share ? 1 : 0);
        }

        using var truth = new CsvWriter(pathOf("truth.csv"), "level", "district", "value");
        (string, Func<Cell, string>)[] levels =
            [("area", c => c.Area), ("region", c => c.Region), ("region:education", c => $"{c.Region}:{c.Education}")];
        foreach ((string level, Func<Cell, string> id) in levels)
        {
            foreach (IGrouping<string, Cell> district in cells.GroupBy(id).OrderBy(d => d.Key, StringComparer.Ordinal))
            {
                truth.Row(level, district.Key, district.Sum(c => c.People * c.Share) / district.Sum(c => c.People));
            }
        }
    }

    /// <summary>The grid, bent a little and set in the open Atlantic.</summary>
    private static void WriteMap(string path)
    {
        static string Corner(double x, double y) =>
            $"[{-40 + (0.4 * x) + (0.12 * Math.Sin(0.9 * y)) + (0.05 * Math.Sin((2.3 * y) + x)):F3}," +
            $"{30 + (0.35 * y) + (0.1 * Math.Sin(0.7 * x)) + (0.04 * Math.Cos((2.1 * x) + y)):F3}]";
        static string Feature(int area)
        {
            (double y, double x) = area == 0 ? (-0.4, -0.4) : (area / Across, area % Across);
            string ring = string.Join(
                ',', Corner(x, y), Corner(x + 1, y), Corner(x + 1, y + 1), Corner(x, y + 1), Corner(x, y));
            return $$"""{"type":"Feature","properties":{"area":"{{Id(area)}}"},""" +
                $$$""" "geometry":{"type":"Polygon","coordinates":[[{{{ring}}}]]}}""";
        }

        string features = string.Join(",\n", Enumerable.Range(0, Across * Down).Select(Feature));
        File.WriteAllText(path, $"{{\"type\":\"FeatureCollection\",\"features\":[\n{features}]}}\n");
    }

    private static string Id(int area) => $"A{area + 1:000}";

    /// <param name="Reach">How likely the poll is to find someone here.</param>
    private sealed record Cell(
        string Area, string Region, string Age, string Education, string Sex, double People, double Share,
        double Reach);
}
