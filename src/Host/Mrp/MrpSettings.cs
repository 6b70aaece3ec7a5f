using Krige.Hpc.Data;
using Krige.Hpc.Host.Checking;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Validation;

namespace Krige.Hpc.Host.Mrp;

/// <summary>The settings of <c>krige mrp</c>. Scripts and study files rely on these names: never rename one.</summary>
internal static class MrpSettings
{
    public static readonly Setting
        Formula = Known.Formula with
        {
            Help = "A yes/no outcome and the respondents' traits, such as 'vote ~ age + sex + race*educ'.",
        },
        Area = new("area", "COLUMN", "The area ids, in the survey, the population and the --areas table."),
        Areas = new("areas", "FILE", "A row for each area, with its predictors, its region and any --by columns.")
        { IsPath = true },
        AreaPredictors =
            new("area-predictors", "A,B", "Numbers that describe each area, in --areas or else in the population."),
        AreaCoords = new("area-coords", "X,Y", "Planar columns of --areas, for a map with a dot at each area."),
        AreaLonLat = new("area-lonlat", "LON,LAT", "The same in degrees."),
        Region =
            new("region", "COLUMN", "Each area's region, for a pooled effect; in --areas or else in the population."),
        Adjacency =
            new("adjacency", "FILE", "For a spatial effect: a table of pairs of neighbours, or GeoJSON polygons.")
            { IsPath = true },
        NoIndependent = new("no-independent", null, "Leaves out the independent effect of each area."),
        Boundaries = new("boundaries", "FILE", "GeoJSON polygons, which give each respondent's area from their place.")
        { IsPath = true },
        BoundaryId =
            new("boundary-id", "PROPERTY", "The GeoJSON property with the area ids. Default: the --area name."),
        Snap = new(
            "snap", "DISTANCE",
            "A respondent this near to the --boundaries takes the nearest area; in km with --lonlat. Default: 0."),
        Population = Known.Population with
        {
            Help = "The people of each area: joint cells, or census units with count columns such as sex=male.",
        },
        By = Known.By with { Help = "More levels to estimate: groupings, subgroups, or crosses such as region:sex." },
        Prior = Known.Prior with
        {
            Help = "Repeatable. NAME: beta or beta[x], with flat or normal(mean,sd); or sd, sd[age], spatial_sd or " +
                "independent_sd, with uniform(a,b), normal(mean,sd), gamma(shape,rate), invgamma(shape,scale), " +
                "lognormal(mu,sigma) or fixed(value).",
        },
        Draws = Known.Draws.ByDefault(4000),
        Chains = Known.Chains.ByDefault(4),
        BurnIn = Known.BurnIn.ByDefault(200),
        Interval = Known.Interval.ByDefault(0.95),
        CrossValidate = CrossValidationStep.Schemes with
        {
            Help = $"Scores the model on held-out answers. With commas, any of: {string.Join(", ", MrpSchemes.All)}.",
        };

    private const int MostDraws = ModelSettings.MostDraws, MostChains = 1024;

    public static Setting[] All =>
    [
        Formula, Area, Areas, AreaPredictors, Region, Adjacency, NoIndependent, Population, Known.Size, Known.Counts,
        By, Boundaries, BoundaryId, Snap, .. Known.Places, Prior, Draws, Chains, BurnIn, Known.Thin,
        Known.Seed.ByDefault(1), Interval, CrossValidate, FoldSettings.Folds, CrossValidationStep.BlockSize,
        AreaCoords, AreaLonLat, .. ReportSettings.All, .. Known.Running,
    ];

    public static MrpRequest Request(Settings settings)
    {
        bool placed = settings.Has(Boundaries) || Schemes(settings).Names.Contains(CrossValidation.ByBlocks);
        settings.Forbid(
            "--boundaries or --cross-validate blocks", placed ? [] : [Known.Coords, Known.LonLat, Known.Crs]);
        if (!settings.Has(Boundaries))
        {
            settings.Forbid("--boundaries", Snap);
            settings.Forbid("--boundaries or --adjacency", settings.Has(Adjacency) ? [] : [BoundaryId]);
        }

        string[][] by = [.. Names(By).Select(level => level.Split(':', StringSplitOptions.TrimEntries))];
        if (by.Any(parts => parts.Contains("")))
        {
            throw settings.Invalid(By, "give a column's name on each side of a colon, as in region:sex");
        }

        string area = settings.Required(Area);
        if (settings.Text(Region) == area)
        {
            throw settings.Invalid(Region, "that is the --area column. Name a larger grouping");
        }

        return new(settings.Required(Known.Data), settings.Required(Formula), area, settings.Required(Population))
        {
            Size = settings.Text(Known.Size) ?? "population",
            Counts = settings.All(Known.Counts),
            By = by,
            Areas = settings.Text(Areas),
            AreaPredictors = Names(AreaPredictors),
            Region = settings.Text(Region),
            Adjacency = settings.Text(Adjacency),
            Boundaries = settings.Text(Boundaries),
            BoundaryId = settings.Text(BoundaryId),
            Snap = settings.Number(Snap, distance => distance >= 0, "a distance that is not negative") ?? 0,
            Coordinates = placed ? settings.Coordinates() : null,
            LookUp = settings.LookUp(),
            OmitMissing = settings.OmitsMissing(),
        };

        string[] Names(Setting setting) => settings.Has(setting) ? settings.Names(setting) : [];
    }

    /// <summary>The columns that place each area, if any were named.</summary>
    public static CoordinateColumns? AreaCoordinates(Settings settings)
    {
        settings.Forbid("--areas", settings.Has(Areas) ? [] : [AreaCoords, AreaLonLat]);
        return Array.FindAll([AreaCoords, AreaLonLat], settings.Has) switch
        {
            [] => null,
            [var given] => settings.Names(given) is [var x, var y]
                ? new(x, y, given == AreaLonLat)
                : throw settings.Invalid(given, $"give two column names, as {given.Value}"),
            _ => throw settings.Invalid(AreaLonLat, "--area-coords places the areas already. Give one of the two"),
        };
    }

    public static MrpSchemes Schemes(Settings settings)
    {
        string? text = settings.Text(CrossValidate)?.ToLowerInvariant();
        string[] names = [.. text?.Split(',', StringSplitOptions.TrimEntries).Distinct() ?? []];
        if (names.Except(MrpSchemes.All).Any())
        {
            throw settings.Invalid(CrossValidate, $"give one or more of: {string.Join(", ", MrpSchemes.All)}");
        }

        Setting size = CrossValidationStep.BlockSize;
        settings.Forbid("--cross-validate blocks", names.Contains(CrossValidation.ByBlocks) ? [] : [size]);
        settings.Forbid(
            "--cross-validate respondents, areas or blocks",
            names is [] or [CrossValidation.LeaveOneOut] ? [FoldSettings.Folds] : []);
        return new(names, settings.FoldCount(), settings.Number(size, side => side > 0, "a positive distance"));
    }

    public static Sampling Sampling(Settings settings)
    {
        int draws = settings.Count(Draws, 2, MostDraws) ?? 4000;
        return new(
            Method.Mcmc, draws, settings.Count(Chains, 1, Math.Min(draws, MostChains)) ?? Math.Min(4, draws),
            settings.Count(BurnIn, 0, MostDraws) ?? 200, settings.Count(Known.Thin, 1, 1_000_000_000 / draws) ?? 1,
            settings.Seed() ?? 1);
    }
}
