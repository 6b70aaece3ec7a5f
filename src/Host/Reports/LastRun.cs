using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;

namespace Krige.Hpc.Host.Reports;

/// <summary>What a system's last run in a folder was asked to do, as far as the folder's record tells.</summary>
internal sealed class LastRun(SavedResults saved, string system)
{
    private readonly RunRecord? record = saved.Records.FirstOrDefault(each => each.System == system);

    public bool IsKnown => record is not null;

    /// <summary>Whether the places are degrees; null if there is no record.</summary>
    public bool? LonLat => IsKnown ? Had(Known.LonLat) : null;

    public string? Text(Setting setting) => record?.Text(setting);

    public bool Had(Setting setting) =>
        record?.All(setting) is [var value, ..] && !value.Equals("false", StringComparison.OrdinalIgnoreCase);

    /// <summary>A table that only this option writes; null if it is left over from an earlier run.</summary>
    public SavedTable? TableOf(Setting setting, string name) => !IsKnown || Had(setting) ? saved.Table(name) : null;

    /// <summary>The probability of an interval; NaN if there is no record.</summary>
    public double Level(double byDefault) =>
        Text(Known.Interval) is { } given ? double.Parse(given) : IsKnown ? byDefault : double.NaN;

    /// <summary>Such as "90% interval".</summary>
    public string IntervalName(double byDefault) =>
        IsKnown ? $"{TextColumns.Percent(Level(byDefault))} interval" : "interval";
}
