namespace Krige.Hpc.Host.Options;

/// <summary>Every setting. Scripts and study files rely on these names: add to them, and never rename one.</summary>
internal static class Known
{
    public static readonly Setting
        Data =
            new("data", "DATA", "The survey: CSV, xlsx, dta, Arrow or Parquet.") { IsPath = true, IsArgument = true },
        FitFolder = new("fit", "FIT", "The folder that krige fit wrote.") { IsPath = true, IsArgument = true },
        NewData = new("newdata", "NEWDATA", "Points to predict. Default: the respondents.")
        { IsPath = true, IsArgument = true },
        Study = new("study", "STUDY", "A TOML file whose keys are these options, and data.")
        { IsPath = true, IsArgument = true },
        Out = new("out", "PATH", "Where the results go.") { IsPath = true },
        Formula = new("formula", "FORMULA", "In R's notation, such as 'log(y) ~ x + factor(g) + a*b'."),
        Coords = new("coords", "X,Y", "Columns of planar coordinates, in any unit."),
        LonLat = new("lonlat", "LON,LAT", "Columns of degrees. Distances are then chordal km."),
        Crs = new(
            "crs", "CRS",
            "Projects degrees to km: albers (the R package's), utm:ZONE, an EPSG code, a PROJ string or well-known " +
            "text."),
        Locate = new("locate", "FILE", "Takes the coordinates from this table of ZIP codes or other areas.")
        { IsPath = true },
        Key = new("key", "COLUMN", "The column that joins the data to the --locate table; A=B if it has two names."),
        Jitter = new(
            "jitter", "AREA_COLUMN", "Scatters each respondent over a disc of this area, in square km for degrees."),
        Trend = new("trend", "DEGREE", "Adds a polynomial in the places to the formula."),
        Relocate = new(
            "relocate", "COLUMN=VALUE:X,Y:X,Y",
            "Repeatable: fits without a region, then slides its centre along this path to where it is predicted best.")
        { Repeats = true },
        RelocateStep = new("relocate-step", "DISTANCE", "Between the places tried. Default: a fiftieth of the path."),
        RelocateGap = new(
            "relocate-gap", "DISTANCE",
            "The least between a relocated region and the rest. Default: 1% of the extent."),
        Footprint = new("footprint", "FILE", "More places that must not overlap, such as the population table.")
        { IsPath = true },
        Missing = new("missing", "omit|fail", "What to do with an incomplete row. Default: omit it, and say so."),
        Covariance =
            new("covariance", "NAME", "exponential (default), gaussian, powered:P, spherical, wave or matern:NU."),
        Prior = new(
            "prior", "NAME~DIST",
            "Repeatable. NAME: beta, beta[x], partial_sill, nugget, ratio, range, decay. DIST: flat, " +
            "normal(mean,sd), reciprocal, uniform(a,b), invgamma(shape,scale), gamma(shape,rate), " +
            "lognormal(mu,sigma), grid(from,to,count). Or just krige, for the R package's prior.")
        { Repeats = true },
        SpatialShare =
            new("spatial-share", "SHARE", "With --prior krige: the spatial share of the variance. Default: 0.5."),
        RangeShare =
            new("range-share", "SHARE", "With --prior krige: the range as a share of the extent. Default: 0.5."),
        RangeTol =
            new("range-tol", "CORRELATION", "With --prior krige: the correlation that counts as none. Default: 0.05."),
        BetaVar = new("beta-var", "VARIANCE", "With --prior krige: the variance of each coefficient. Default: 10."),
        TotVar = new(
            "tot-var", "VARIANCE",
            "With --prior krige: the total variance. Default: that of the least-squares residuals."),
        Fix = new("fix", "NAME=VALUE,...", "Holds parameters fixed, as in range=50,partial_sill=0.05,nugget=1.05.")
        { Repeats = true },
        Method = new(
            "method", "auto|grid|mcmc|mode|ml|reml",
            "grid integrates, and is what auto takes; mcmc is exact Metropolis-Hastings; the rest are point " +
            "estimates."),
        Start = new(
            "start", "NAME=VALUE,...", "Repeatable: where chains, in turn, or climbs begin, as in range=50,ratio=20.")
        { Repeats = true },
        ExportDraws = new("export-draws", null, "Also writes the draws as draws.csv."),
        Solver = new(
            "solver", "auto|dense|low-rank|vecchia",
            "dense is exact, low-rank has a bound, vecchia approximates. Default: by cost and accuracy, or the fit's."),
        Anisotropy = new(
            "anisotropy", "ANGLE,RATIO|auto",
            "With --coords: the longest range's direction in degrees clockwise from north, and the shortest range " +
            "over it."),
        Draws = new("draws", "N", "Kept draws over all chains. Default: 1000, or as many as the fit has."),
        Chains = new("chains", "C", "Default: 4, or 1 for each subsample."),
        BurnIn = new("burn-in", "N", "MCMC iterations discarded at the start of each chain. Default: 100."),
        Thin = new("thin", "N", "Keeps every Nth MCMC iteration. Default: 1."),
        Seed = new("seed", "S", "Default: 1, or the fit's."),
        Subsamples = new("subsamples", "N", "Fits this many random subsamples and pools them: the paper's bootstrap."),
        Fraction = new("fraction", "SHARE", "The share of respondents in a subsample. Default: 0.05."),
        Interval = new("interval", "LEVEL", "The probability of an interval. Default: 0.9, or the fit's."),
        Target = new(
            "target", "observation|surface", "Predict a new observation, nugget included (default), or the surface."),
        Population = new("population", "FILE", "Census units, with coordinates, a size, district ids and predictors.")
        { IsPath = true },
        By = new("by", "A,B", "The population table's columns of district ids."),
        Size = new("size", "COLUMN", "The population table's weight. Default: population."),
        Counts =
            new("counts", "FILE", "Repeatable: coarser count tables, finest first, each joined on its first column.")
            { IsPath = true, Repeats = true },
        Boundaries =
            new("boundaries", "GEOJSON", "Repeatable: new districts as polygons, a level named after the file.")
            { IsPath = true, Repeats = true },
        BoundaryId = new("boundary-id", "PROPERTY", "For each --boundaries: the property that has the ids.")
        { Repeats = true },
        Assign =
            new("assign", "FILE", "Repeatable: new districts, as a column of unit ids and then one for each level.")
            { IsPath = true, Repeats = true },
        Crosswalk = new("crosswalk", "FILE", "Repeatable: a column of district ids, then their new names or mergers.")
        { IsPath = true, Repeats = true },
        Overlaps = new("overlaps", null, "Lets --assign and --crosswalk give one key several districts."),
        Citizens = new("citizens", "N", "Also simulates this many citizens, as the paper does."),
        UnitArea = new("unit-area", "COLUMN", "Scatters citizens over a disc of this area, in square km for degrees."),
        SaveCitizens = new("save-citizens", null, "Writes each citizen to citizens.csv."),
        Exact =
            new("exact", null, "Takes no shortcut: every unit is summed, and each draw uses its own range and ratio."),
        Device = new(
            "device", "auto|cpu|cuda[:N]|opencl[:N]",
            "auto takes a GPU only where it is faster. A named one never falls back."),
        Threads = new("threads", "N", "Default: this process's share of the cores."),
        Memory = new(
            "memory", "SIZE",
            "The most that each process may use, such as 4G or 500M. Default: its share of the cgroup's limit."),
        DryRun = new("dry-run", null, "Prints the solver, the memory and the rough time, and writes nothing."),
        TimeLimit =
            new("time-limit", "TIME", "Starts no work item after this, and exits with 75: 90m, 2h, 45s or H:MM:SS."),
        Restart = new("restart", null, "Discards the checkpoint of an earlier run."),
        Part = new("part", "K/N", "Does share K of N, as a task of a job array. The command without it merges them."),
        Trace = new("trace", "FILE", "Writes the time of every work item, as JSON.") { IsPath = true },
        Benchmark = new("benchmark", null, "Also measures fill, factor and weights on each device."),
        DemoSize = new("size", "small|national", "small takes seconds; national has 11 million census blocks."),
        System = new("system", "kriging|election|ecological|mrp", "Which kind of study. Default: kriging."),
        NoRun = new("no-run", null, "Only writes the study's files.");

    public static readonly Setting[] Places = [Coords, LonLat, Crs, Locate, Key, Missing];

    /// <summary>What a likelihood and a prior rest on.</summary>
    public static readonly Setting[] Modelling =
    [
        Formula, .. Places, Jitter, Trend, Covariance, Anisotropy, Prior, SpatialShare, RangeShare, RangeTol, BetaVar,
        TotVar, Fix, Solver,
    ];

    public static readonly Setting[] Fitting =
    [
        .. Modelling, Method, Start, Draws, Chains, BurnIn, Thin, Seed, Subsamples, Fraction, Interval, ExportDraws,
        Relocate, RelocateStep, RelocateGap, Footprint,
    ];

    public static readonly Setting[] Forecasting =
    [
        Population, By, Size, Counts, Boundaries, BoundaryId, Assign, Crosswalk, Overlaps, Citizens, UnitArea,
        SaveCitizens, Exact,
    ];

    /// <summary>Where and how a job runs. None of these changes which problem is solved.</summary>
    public static readonly Setting[] Running = [Out, Device, Threads, Memory, DryRun, TimeLimit, Restart, Part, Trace];

    /// <summary>Those of a job that is neither sized beforehand nor divided among the tasks of an array.</summary>
    public static readonly Setting[] Computing = [.. Running.Except([DryRun, Part])];
}
