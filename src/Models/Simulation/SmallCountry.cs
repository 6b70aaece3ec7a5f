using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Simulation;

/// <summary>The people and the true field of <see cref="SmallDemo"/>, all held in memory.</summary>
internal sealed class SmallCountry
{
    private const double Range = 60, PartialSill = 0.1, Nugget = 0.9;

    private const int Towns = 70, Respondents = 6000;

    /// <summary>Enough waves that the true field is a Gaussian one for any purpose here.</summary>
    private const int TrueWaves = 8192;

    private const double Intercept = 3, RuralEffect = 0.25;

    /// <summary>
    /// Nested areas, each with how many of them make one of the level above. ZIP codes cut across the districts.
    /// </summary>
    private const int States = 6, SeatsPerState = 8, WardsPerSeat = 5, TractsPerWard = 4, BlocksPerTract = 12,
        Zips = 900;

    private const int Blocks = States * SeatsPerState * WardsPerSeat * TractsPerWard * BlocksPerTract;

    private static readonly Trait[] Traits =
    [
        new("age", ["18-34", "35-64", "65+"], [0, 0.2, 0.45]),
        new("educ", ["College", "No college"], [0, 0.3]),
    ];

    private readonly RandomStream random;
    private readonly double[] lon = new double[Blocks], lat = new double[Blocks], sizes = new double[Blocks],
        rural = new double[Blocks];

    /// <summary>
    /// For each trait and block, the people at each level. Age is counted by block, and education by tract.
    /// </summary>
    private readonly double[][][] counts = [new double[Blocks][], new double[Blocks][]];
    private readonly double[] field;
    private readonly int[] zipCentres;

    public SmallCountry(long seed, IDevice device)
    {
        random = new RandomStream(seed, Purpose.Simulation);
        Settle();
        zipCentres = [.. Samples.Systematic(Samples.Cumulative(sizes), Zips)];
        const double Radius = PlacesBuilder.EarthRadius, Degree = Math.PI / 180;
        var places = new Points(
            [.. lon.Zip(lat, (e, n) => Radius * Math.Cos(n * Degree) * Math.Cos(e * Degree))],
            [.. lon.Zip(lat, (e, n) => Radius * Math.Cos(n * Degree) * Math.Sin(e * Degree))],
            [.. lat.Select(n => Radius * Math.Sin(n * Degree))]);

        // Its own seed, so that the truth shares no wave with a draw of the forecast.
        using IGroupMap waves = device.Fields(
            Spectrum.Fields(new(Family.Exponential), TrueWaves, ~random.Next(int.MaxValue), [(0, Range, PartialSill)]));
        field = waves.Apply(PointGroups.Singly(places)).Values;
    }

    /// <summary>The true value of each variable of the fit.</summary>
    public static IReadOnlyDictionary<string, double> Parameters { get; } =
        Traits.SelectMany(trait => trait.Coefficients)
            .Concat([("nugget", Nugget), ("partial_sill", PartialSill), ("range", Range)])
            .Concat([("beta[(Intercept)]", Intercept), ("beta[rural]", RuralEffect)])
            .ToDictionary();

    private static (string Level, Func<int, string> IdOf)[] Levels =>
    [
        ("state", block => $"{State(block):00}"),
        ("cd", block => $"{State(block):00}{1 + (Tract(block) / TractsPerWard / WardsPerSeat % SeatsPerState):00}"),
        ("sldl", block =>
            $"{State(block):00}{1 + (Tract(block) / TractsPerWard % (SeatsPerState * WardsPerSeat)):000}"),
    ];

    /// <summary>The population-weighted mean of Xβ + ω in each district.</summary>
    public IReadOnlyList<TrueDistrict> Truth()
    {
        double Mean(int block) => Intercept + (RuralEffect * rural[block]) + field[block]
            + Traits.Select((trait, t) => trait.Mean(counts[t][block])).Sum();
        return
        [
            .. from level in Levels
               from blocks in Enumerable.Range(0, Blocks).GroupBy(level.IdOf)
               let sum = blocks.Sum(block => sizes[block] * Mean(block))
               select new TrueDistrict(level.Level, blocks.Key, sum / blocks.Sum(block => sizes[block])),
        ];
    }

    /// <summary>Writes survey.csv, zips.csv, blocks.csv and counts_tract.csv.</summary>
    public void Write(Func<string, string> pathOf)
    {
        IEnumerable<CsvCell> Counts(int t, int block) => counts[t][block].Select(count => (CsvCell)count);
        using var blocks = new CsvWriter(
            pathOf("blocks.csv"), ["tract", "lon", "lat", "population", "rural", .. Levels.Select(l => l.Level),
                .. Traits[0].CountColumns]);
        using var tracts = new CsvWriter(pathOf("counts_tract.csv"), ["tract", .. Traits[1].CountColumns]);
        for (int block = 0; block < Blocks; block++)
        {
            string tract = $"{Tract(block):000000}";
            blocks.Row([tract, lon[block], lat[block], sizes[block], rural[block],
                .. Levels.Select(l => (CsvCell)l.IdOf(block)), .. Counts(0, block)]);
            if (block % BlocksPerTract == 0)
            {
                tracts.Row([tract, .. Counts(1, block)]);
            }
        }

        using var zips = new CsvWriter(pathOf("zips.csv"), "zip", "lon", "lat");
        foreach ((int zip, int block) in zipCentres.Index())
        {
            zips.Row($"{zip + 1:00000}", lon[block], lat[block]);
        }

        using var survey = new CsvWriter(
            pathOf("survey.csv"), ["zip", "ideology", .. Traits.Select(trait => trait.Name), "rural"]);
        for (int respondent = 0; respondent < Respondents; respondent++)
        {
            int zip = random.Next(Zips), block = zipCentres[zip];
            int[] levels = [.. counts.Select(trait => random.Pick(Samples.Cumulative(trait[block])))];
            double ideology = Intercept + (RuralEffect * rural[block]) + field[block]
                + (Math.Sqrt(Nugget) * random.Normal())
                + Traits.Zip(levels, (trait, level) => trait.Values[level]).Sum();
            survey.Row([$"{zip + 1:00000}", Math.Round(ideology, 3),
                .. Traits.Zip(levels, (trait, level) => (CsvCell)trait.Levels[level]), rural[block]]);
        }
    }

    /// <summary>Writes each level's boundaries, as LEVEL.geojson.</summary>
    public void WriteBorders(Func<string, string> pathOf)
    {
        var borders = new SmallBorders(lon, lat);
        Array.ForEach(Levels, level => borders.Write(pathOf($"{level.Level}.geojson"), level.Level, level.IdOf));
    }

    private static int Tract(int block) => block / BlocksPerTract;

    private static int State(int block) => 1 + (block / (Blocks / States));

    /// <summary>
    /// Scatters blocks in towns of very unequal size and the land between, and orders them into nested areas.
    /// </summary>
    private void Settle()
    {
        (double Lon, double Lat) Anywhere() => (-104 + (14 * random.NextDouble()), 35 + (7 * random.NextDouble()));
        (double Lon, double Lat)[] towns = [.. Enumerable.Range(0, Towns).Select(_ => Anywhere())];
        double[] pull = Samples.Cumulative(Enumerable.Range(1, Towns).Select(rank => Math.Pow(rank, -0.7)));
        var blocks = new (double Lon, double Lat, double Rural)[Blocks];
        for (int i = 0; i < Blocks; i++)
        {
            bool country = random.NextDouble() < 0.3;
            (double e, double n) = country ? Anywhere() : towns[random.Pick(pull)];
            blocks[i] = (Math.Round(e + (0.17 * random.Normal()), 5), Math.Round(n + (0.13 * random.Normal()), 5),
                country ? 1 : 0);
        }

        // Cutting each area in equal parts across its longer side gives compact areas that are runs of blocks.
        int length = Blocks;
        foreach (int parts in (ReadOnlySpan<int>)[3, 2, 2, 2, 2, WardsPerSeat, 2, 2])
        {
            blocks = [.. blocks.Chunk(length).SelectMany(area =>
                0.8 * (area.Max(b => b.Lon) - area.Min(b => b.Lon)) > area.Max(b => b.Lat) - area.Min(b => b.Lat)
                    ? area.OrderBy(b => b.Lon)
                    : area.OrderBy(b => b.Lat))];
            length /= parts;
        }

        double[] Split(double people, params double[] weights) =>
            [.. weights.Select(w => 1 + Math.Round(people * w / weights.Sum()))];
        double Vary() => Math.Exp(0.4 * random.Normal());
        for (int i = 0; i < Blocks; i++)
        {
            (lon[i], lat[i], rural[i]) = blocks[i];
            counts[0][i] = Split(300 * Vary(), Vary(), 2, Vary() * (1 + rural[i]));
            counts[1][i] = i % BlocksPerTract == 0 ? Split(3000, Vary(), 1.5 + rural[i]) : counts[1][i - 1];
            sizes[i] = counts[0][i].Sum();
        }
    }
}
