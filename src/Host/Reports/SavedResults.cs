using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host.Reports;

/// <summary>A folder of results: all that a report is drawn from, beside the boundaries of its maps.</summary>
/// <param name="Record">Null for a folder that has none.</param>
/// <param name="Asked">The <see cref="ReportSettings"/> of the command that is drawing.</param>
internal sealed record SavedResults(string Folder, RunRecord? Record, Settings Asked, Session Session)
{
    public bool WritesGeoJson => Asked.Flag(ReportSettings.GeoJson);

    public int Threads => Session.Threads(Asked);

    /// <summary>The last run, and then any earlier ones.</summary>
    public IEnumerable<RunRecord> Records => Record is null ? [] : (Record.Earlier ?? []).Prepend(Record);

    public string PathOf(string name) => Path.Combine(Folder, name);

    public bool Has(string name) => File.Exists(PathOf(name)) && !IsLeftOver(name);

    /// <summary>Whether a file is from an earlier run, and no longer goes with the rest.</summary>
    public bool IsLeftOver(string name) =>
        Record?.Leftovers?.GetValueOrDefault(name) is { } checksum && File.Exists(PathOf(name))
        && Checksum.Of(PathOf(name)) == checksum;

    /// <summary>Null if there is no such file.</summary>
    public SavedTable? Table(string name) => Has(name) ? new(PathOf(name), Session.Cancellation) : null;

    /// <summary>
    /// The files that the run was given for an option, each with where it is now, unchanged, or null.
    /// </summary>
    public IEnumerable<(RecordedInput Input, string? Path)> Inputs(Setting setting) =>
        (Records.FirstOrDefault(record => record.All(setting) is not [])?.Inputs ?? [])
        .Where(input => input.Option == setting.Name).Select(input => (input, input.Find(Folder)));

    /// <summary>
    /// The boundaries to draw: those of --map now, or else those that the run had for that or for the other option.
    /// </summary>
    /// <param name="page">Is told of any that has gone or changed.</param>
    /// <param name="other">Another option of the run that names boundaries, and the one that names their ids.</param>
    public List<(string Path, string? IdProperty)> MapFiles(Page page, (Setting Files, Setting Ids)? other = null)
    {
        List<(string, string?)> found =
        [
            .. Asked.All(ReportSettings.Map)
                .Select((path, i) => (path, Asked.All(ReportSettings.MapId).ElementAtOrDefault(i))),
        ];
        (Setting, Setting)?[] sources = [found is [] ? (ReportSettings.Map, ReportSettings.MapId) : null, other];
        foreach ((Setting files, Setting ids) in sources.OfType<(Setting, Setting)>())
        {
            string[] properties = Records.FirstOrDefault(record => record.All(files) is not [])?.All(ids) ?? [];
            foreach ((int i, (RecordedInput input, string? path)) in Inputs(files).Index())
            {
                if (path is null)
                {
                    page.CannotShow($"The boundaries in {input.Path} have moved or changed. Name them with --map.");
                }
                else
                {
                    found.Add((path, properties.ElementAtOrDefault(i)));
                }
            }
        }

        return found;
    }
}
