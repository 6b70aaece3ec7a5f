using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Election;

/// <summary>In the order of every table. The numbers key random streams.</summary>
internal enum Method
{
    Provisional,
    Kriging,
    Cokriging,
    Historical,
}

internal static class MethodNames
{
    public static string Name(this Method method) => $"{method}".ToLowerInvariant();
}

/// <param name="Interval">The probability of an interval.</param>
internal sealed record NightOptions(Correlation Correlation, double Interval = 0.9, int Draws = 1000, long Seed = 1)
{
    /// <summary>For each variable; null to fit them all.</summary>
    public FixedModel[]? Models { get; init; }

    public Parliament? Parliament { get; init; }

    /// <summary>How many sds from its forecast a station must be to be flagged; null not to look.</summary>
    public double? OutlierLimit { get; init; }
}

/// <summary>Kriging or cokriging of one variable.</summary>
/// <param name="Swing">Its variogram; for kriging, that of the variable itself.</param>
/// <param name="Swings">What the previous election leaves unexplained at each reported station.</param>
internal sealed record SpatialForecast(
    Variogram Swing, StationForecast Stations, double[] Swings, ErrorSource Errors, Outlier[] Outliers)
{
    /// <summary>Null for kriging.</summary>
    public Coregionalization? Model { get; init; }
}

/// <param name="Stations">For each variable. The provisional count has none.</param>
/// <param name="Shares">Those after the sum-to-one rule, with a row for each pending station.</param>
internal sealed record MethodForecast(Method Method, Outcome Outcome, StationForecast[] Stations, Matrix Shares);

/// <summary>All that is said at one moment of the night.</summary>
/// <param name="Outliers">The farthest first.</param>
/// <param name="Notes">Where a method had too little to go on, and what it did instead.</param>
internal sealed record NightForecast(
    Tally Tally, MethodForecast[] Methods, Variogram[] Kriging, Coregionalization?[] Cokriging, Outlier[] Outliers,
    IReadOnlyList<string> Notes)
{
    public MethodForecast this[Method method] => Methods[(int)method];
}
