using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Ecological;

/// <summary>The settings of ecological inference. Add to them, and never rename one.</summary>
internal static class EcologicalSettings
{
    public static readonly Setting
        Table = new("data", "UNITS", "A row for each precinct or other unit: CSV, xlsx, dta, Arrow or Parquet.")
        { IsPath = true, IsArgument = true },
        Group = new("group", "COLUMN", "The share or count of a unit's people who are in group b. The rest are w."),
        Outcome = new("outcome", "COLUMN", "The share or count of a unit's people who have the outcome."),
        Size = new("size", "COLUMN", "The number of people in a unit."),
        Values = new(
            "values", "auto|shares|counts",
            "What --group and --outcome hold. auto takes a column of whole numbers for counts, and says so."),
        Id = new("id", "COLUMN", "The units' ids. Default: a column named id, or else the row numbers."),
        Truth = new(
            "truth", "B,W|COUNT",
            "Scores the methods by columns of the true rates, or of the count who are in b and have the outcome."),
        MethodList = new("methods", "A,B", $"Among {string.Join(", ", Methods.All)}. Default: all."),
        Kernel =
            new("kernel", "gaussian|bisquare", "The distance weights: exp(-(d/H)^2), the default, or (1-(d/H)^2)^2."),
        Width = new(
            "bandwidth", "H", "A distance, or with --adaptive a number of neighbours. Default: by cross-validation."),
        Adaptive = new("adaptive", null, "Makes each unit's bandwidth the distance to its Hth nearest neighbour."),
        Weighted = new("weighted", null, "Counts units by their sizes in the local regressions and the spatial term."),
        Term = new(
            "spatial-term", "mean|slope|reverse",
            "The local mean of the residuals (default), their local slope on the fitted values, or the reverse slope."),
        Passes = new("passes", "N", "Passes of the spatial term's steps. Default: until the rates settle."),
        Project = new("project", null, "Moves gw-goodman's local rates to the nearest point of each tomography line."),
        Pairs = new("adjacency", "FILE", "Pairs of contiguous units' ids, for the tests. Default: nearest neighbours.")
        { IsPath = true },
        Near = new("neighbours", "K", "The nearest units that the tests take as contiguous. Default: 8."),
        Permutations = new("permutations", "N", "For the permutation tests; 0 leaves those out. Default: 199."),
        NoTests =
            new("no-tests", null, "Leaves out the tests for spatial structure, and the lag and error regressions."),
        Covariates = new("covariates", "A,B", "Numeric columns on which both means of king and gw-king depend."),
        CovariatesB = new("covariates-b", "A,B", "The same for group b's mean alone."),
        CovariatesW = new("covariates-w", "A,B", "The same for group w's mean alone."),
        KingPriors = new(
            "king-prior", "NAME=SCALE,...",
            "The scales of King's priors. Default: sd=0.5,rho=0.5,mean=0.5,slope=flat."),
        Starts = new("starts", "N", "Starts of the search for King's modes. Default: 8."),
        Power = new(
            "power", "K", "spatial-logit's correlation is exp(-(decay*d)^K), for K above 0 and below 2. Default: 1."),
        FieldNeighbours = new(
            "field-neighbours", "K", "More bring spatial-logit's fields nearer to exact, and take longer. Default: 6."),
        SaveDraws = new("save-draws", null, "Also writes every unit's posterior draws, to unit_draws.arrow."),
        Simulations = new("simulations", "N", "Simulated cities. Default: 500."),
        UnitCount = new("units", "N", "Units in each city. Default: 100.");

    public const double UsualInterval = 0.9;

    private const int MostDraws = 1_000_000;

    public static Setting[] Smoothing => [Kernel, Width, Adaptive, Weighted, Term, Passes];

    public static Setting[] Sampling(int draws, int chains, int burnIn) =>
    [
        Known.Draws.ByDefault(draws), Known.Chains.ByDefault(chains), Known.BurnIn.ByDefault(burnIn), Known.Thin,
        Known.Seed.ByDefault(1), Known.Interval.ByDefault(UsualInterval),
    ];

    public static Setting[] Running => [.. Known.Running.Except([Known.DryRun])];

    public static PrecinctRequest Request(Settings settings, EcologicalOptions options) => new(
        settings.Required(Table), settings.Required(Group), settings.Required(Outcome), settings.Required(Size),
        IsPlaced(settings) ? settings.Coordinates() : null)
    {
        LookUp = settings.LookUp(),
        OmitMissing = settings.OmitsMissing(),
        Id = settings.Text(Id),
        AreCounts = settings.Choice(Values, "auto", "shares", "counts") is var kind and not "auto"
            ? kind == "counts"
            : null,
        Covariates = [.. options.King.Covariates.SelectMany(names => names).Distinct()],
        Truth = Listed(settings, Truth) is { Length: <= 2 } truth
            ? truth
            : throw settings.Invalid(Truth, "give two columns of rates, or one of counts"),
        Adjacency = settings.Text(Pairs),
    };

    public static EcologicalOptions Analysis(Settings settings)
    {
        string[] named = settings.Text(MethodList)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)
            ?? [.. Methods.All];
        if (named.Except(Methods.All).FirstOrDefault() is { } stray)
        {
            throw settings.Invalid(
                MethodList, $"there is no method '{stray}'. Use any of: {string.Join(", ", Methods.All)}");
        }

        if (!IsPlaced(settings) && named.FirstOrDefault(Methods.NeedsPlaces) is { } spatial)
        {
            throw new InputException(
                $"{spatial} needs the units' places. Give --coords X,Y or --lonlat LON,LAT, or use --methods " +
                $"{string.Join(',', Methods.All.Where(method => !Methods.NeedsPlaces(method)))}.");
        }

        void Needs(string[] methods, params Setting[] idle)
        {
            if (!named.Intersect(methods).Any())
            {
                settings.Forbid($"--methods {string.Join(" or ", methods)}", idle);
            }
        }

        bool tests = IsPlaced(settings) && !settings.Flag(NoTests);
        if (!tests)
        {
            settings.Forbid(
                IsPlaced(settings) ? "the tests, which --no-tests leaves out" : "--coords or --lonlat", Pairs, Near,
                Permutations);
            Needs([Methods.GwGoodman, Methods.GwKing], Smoothing);
        }

        if (settings.Has(Pairs) && settings.Has(Near))
        {
            throw settings.Invalid(Near, "--adjacency says which units are neighbours already. Give one of the two");
        }

        Needs([Methods.GwGoodman, Methods.GwKing], Term, Passes);
        Needs([Methods.GwGoodman], Project);
        Needs([Methods.King, Methods.GwKing], Covariates, CovariatesB, CovariatesW, KingPriors, Starts);
        Needs([Methods.SpatialLogit], Power, FieldNeighbours);
        Needs([Methods.King, Methods.GwKing, Methods.SpatialLogit], SaveDraws);
        (TestOptions testing, FieldOptions fields) = (new(), new());
        return Shared(settings, [.. Methods.All.Intersect(named)], draws: 1000, chains: 4, burnIn: 100) with
        {
            Tests = tests
                ? new(
                    settings.Count(Near, 1, 1000) ?? testing.Neighbours,
                    settings.Count(Permutations, 0, MostDraws) ?? testing.Permutations)
                : null,
            Fields = new(
                settings.Number(Power, k => k is > 0 and < 2, "a number above 0 and below 2") ?? fields.Power,
                settings.Count(FieldNeighbours, 1, 1000) ?? fields.Neighbours),
        };
    }

    /// <summary>What an analysis and the experiment have in common, with the defaults of either.</summary>
    public static EcologicalOptions Shared(
        Settings settings, IReadOnlyList<string> methods, int draws, int chains, int burnIn)
    {
        draws = settings.Count(Known.Draws, 2, MostDraws) ?? draws;
        bool adaptive = settings.Flag(Adaptive);
        string[] both = Listed(settings, Covariates);
        var sampling = new Sampling(
            Method.Mcmc, draws, settings.Count(Known.Chains, 1, Math.Min(draws, 1024)) ?? Math.Min(chains, draws),
            settings.Count(Known.BurnIn, 0, MostDraws) ?? burnIn,
            settings.Count(Known.Thin, 1, 1_000_000_000 / draws) ?? 1,
            settings.Seed() ?? 1);
        return new(methods, sampling, settings.Share(Known.Interval) ?? UsualInterval)
        {
            Smoothing = new(
                settings.Choice(Kernel, "gaussian", "bisquare") == "gaussian" ? Window.Gaussian : Window.Bisquare,
                adaptive,
                adaptive
                    ? settings.Count(Width, 1, int.MaxValue)
                    : settings.Number(Width, h => h > 1e-100, "a distance above 0"),
                settings.Flag(Weighted),
                Enum.Parse<TermKind>(settings.Choice(Term, "mean", "slope", "reverse"), ignoreCase: true),
                settings.Count(Passes, 1, 10_000)),
            Project = settings.Flag(Project),
            King = new(settings.Count(Starts, 1, 10_000) ?? new KingOptions().Starts)
            {
                Prior = Prior(settings),
                Covariates =
                    [[.. both.Union(Listed(settings, CovariatesB))], [.. both.Union(Listed(settings, CovariatesW))]],
            },
        };
    }

    /// <summary>An adaptive bandwidth counts other units.</summary>
    public static void CheckBandwidth(Settings settings, EcologicalOptions options, int units)
    {
        if (options.Smoothing is { Adaptive: true, Bandwidth: double count } && count >= units)
        {
            throw settings.Invalid(Width, $"with --adaptive, give a number of neighbours below the {units:N0} units");
        }
    }

    private static bool IsPlaced(Settings settings) =>
        settings.Has(Known.Coords) || settings.Has(Known.LonLat) || settings.Has(Known.Locate);

    private static string[] Listed(Settings settings, Setting setting) =>
        settings.Has(setting) ? settings.Names(setting) : [];

    private static KingPrior Prior(Settings settings)
    {
        var prior = new KingPrior();
        foreach (string pair in settings.Text(KingPriors)?.Split(',') ?? [])
        {
            string[] parts = pair.Split('=', StringSplitOptions.TrimEntries);
            double scale = double.TryParse(parts[^1], out double value) && value is >= 1e-3 and <= 1e6
                ? value
                : double.NaN;
            prior = (parts, scale) switch
            {
                (["sd", _], > 0) => prior with { Sd = scale },
                (["rho", _], > 0) => prior with { Rho = scale },
                (["mean", _], > 0) => prior with { Mean = scale },
                (["slope", _], > 0) => prior with { Slope = scale },
                (["slope", "flat"], _) => prior with { Slope = double.PositiveInfinity },
                _ => throw settings.Invalid(
                    KingPriors,
                    $"'{pair}' is not NAME=SCALE, with sd, rho, mean or slope, and a number from 0.001 to 1e6"),
            };
        }

        return prior;
    }
}
