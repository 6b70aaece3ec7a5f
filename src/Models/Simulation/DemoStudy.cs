using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Simulation;

/// <summary>The population-weighted mean of Xβ + ω in a district.</summary>
internal sealed record TrueDistrict(string Level, string District, double Value);

/// <summary>
/// An invented country, its census and a survey of it, as the ordinary files that a user would have. The true value of
/// every district is known, because the field and the coefficients are.
/// </summary>
internal abstract class DemoStudy
{
    public const string StudyFile = "study.toml";

    private const string TruthFile = "truth.csv";

    /// <summary>The text of the study file.</summary>
    public string Text => Maps is [] ? Unmapped : $"{Unmapped}map = [\"{string.Join("\", \"", Maps)}\"]\n";

    /// <summary>The names of the files that <see cref="Write"/> makes.</summary>
    public IEnumerable<string> Files => [.. Tables, .. Maps, TruthFile, StudyFile];

    /// <summary>The true value of each variable of the fit.</summary>
    public abstract IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The settings of the study file.</summary>
    protected abstract string Keys { get; }

    protected abstract IEnumerable<string> Tables { get; }

    /// <summary>The files of boundaries, for the report.</summary>
    protected virtual IReadOnlyList<string> Maps => [];

    private string Unmapped => $"""
        # An invented survey and census. {TruthFile} has each district's true value.
        # Every option of krige fit and krige forecast can be a key here. Paths are relative to this file.
        format-version = 1

        {Keys}

        """;

    /// <summary>The files that go with a study file, if this demo wrote it in any release; or null.</summary>
    public IEnumerable<string>? FilesOf(string? text) =>
        text == Text ? Files : text == Unmapped ? Files.Except(Maps) : null;

    /// <summary>Writes the same bytes for any number of threads, and returns the truth.</summary>
    public IReadOnlyList<TrueDistrict> Write(
        Func<string, string> pathOf, long seed, int threads, IProgressLog log, CancellationToken cancellation)
    {
        IReadOnlyList<TrueDistrict> districts = WriteTables(pathOf, seed, threads, log, cancellation);
        using var truth = new CsvWriter(pathOf(TruthFile), "level", "district", "value");
        foreach ((string level, string district, double value) in districts)
        {
            truth.Row(level, district, value);
        }

        File.WriteAllText(pathOf(StudyFile), Text);
        return districts;
    }

    protected abstract IReadOnlyList<TrueDistrict> WriteTables(
        Func<string, string> pathOf, long seed, int threads, IProgressLog log, CancellationToken cancellation);
}
