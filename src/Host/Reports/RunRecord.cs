using System.Text.Json.Serialization;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Reports;

/// <summary>
/// run.json: how the results in a folder were made. This is a stored format, which every later release must read: add
/// optional fields, and rename or remove none without a new version.
/// </summary>
/// <param name="System">kriging, election, ecological or mrp.</param>
/// <param name="Command">The words after "krige".</param>
/// <param name="Options">All that were given, on the command line or in a study file.</param>
/// <param name="Seconds">By the clock, from the start until the results were written.</param>
internal sealed record RunRecord(
    string Format, int FormatVersion, string System, string Program, IReadOnlyList<string> Command,
    DateTimeOffset Started, IReadOnlyDictionary<string, string[]> Options, IReadOnlyList<RecordedInput> Inputs,
    string? Device, int Ranks, int Threads, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings,
    IReadOnlyList<StepTime> Times, double Seconds)
{
    public const string File = "run.json";

    public static JsonFormat Json { get; } = new("krige-run", 1, "Restore it, or delete it");

    /// <summary>Null if nothing was random.</summary>
    public long? Seed { get; init; }

    public string? Solver { get; init; }

    /// <summary>A sentence on each approximation, with its error as measured.</summary>
    public IReadOnlyList<string>? Accuracy { get; init; }

    /// <summary>Older results in the folder that no longer go with the rest, and their checksums.</summary>
    public IReadOnlyDictionary<string, string>? Leftovers { get; init; }

    /// <summary>The last run of each other command that wrote to this folder.</summary>
    public IReadOnlyList<RunRecord>? Earlier { get; init; }

    /// <summary>Of the command so far. Set what only it knows with <c>with</c>.</summary>
    /// <param name="folder">Where its results are.</param>
    public static RunRecord Of(string system, Settings settings, Session session, string folder)
    {
        RunLog log = session.Log;
        return new(
            Json.Name, Json.Version, system, Cli.Version, log.Words,
            DateTimeOffset.FromUnixTimeSeconds(log.Started.ToUnixTimeSeconds()),
            settings.Given.ToDictionary(setting => setting.Name, setting => settings.All(setting).ToArray()),
            [.. RecordedInput.All(settings, log, folder)], log.Device, session.Job.Size, session.Threads(settings),
            [.. log.Notes], [.. log.Warnings.Distinct()], [.. log.Times], Math.Round(log.Elapsed.TotalSeconds, 2));
    }

    /// <summary>Null for a folder that has none.</summary>
    public static RunRecord? In(string folder) => Path.Combine(folder, File) is var path && Path.Exists(path)
        ? Json.Read(path, RunJson.Default.RunRecord)
        : null;

    /// <summary>The record that a new one is about to replace. Null too if it cannot be read.</summary>
    public static RunRecord? Replaced(string folder)
    {
        try
        {
            return In(folder);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The values of an option; none if it was not given.</summary>
    public string[] All(Setting setting) => Options.GetValueOrDefault(setting.Name) ?? [];

    public string? Text(Setting setting) => All(setting) is [var only] ? only : null;

    public void Write(string folder)
    {
        using StagedOutput output = StagedOutput.Folder(folder);
        JsonFormat.Write(output.PathOf(File), this with { Earlier = Before(folder) }, RunJson.Default.RunRecord);
        output.Commit();
    }

    // A study replaces all that it would show.
    private RunRecord[]? Before(string folder) => Command is not ["run" or "demo", ..] && Replaced(folder) is { } last
        ? [.. (last.Earlier ?? []).Prepend(last with { Earlier = null })
            .Where(other => !other.Command.Take(1).SequenceEqual(Command.Take(1)))]
        : null;
}

internal sealed record StepTime(string Step, double Seconds);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RunRecord))]
internal sealed partial class RunJson : JsonSerializerContext;
