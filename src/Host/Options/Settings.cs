using Krige.Hpc.Data;

namespace Krige.Hpc.Host.Options;

/// <summary>The settings that were given, as text, and their checked values.</summary>
internal sealed class Settings
{
    private readonly Dictionary<Setting, (string[] Values, string? File)> given = [];

    public IEnumerable<Setting> Given => given.Keys;

    /// <param name="file">The study file that gave it, or null for the command line.</param>
    public Settings Set(Setting setting, IEnumerable<string> values, string? file = null)
    {
        given[setting] = ([.. values], file);
        return this;
    }

    /// <summary>
    /// These settings, with those of the other in place of any that both have. What each says of how to read a file is
    /// kept, since they may speak of different files.
    /// </summary>
    public Settings OverriddenBy(Settings other)
    {
        var merged = new Settings();
        foreach ((Setting setting, var value) in given.Concat(other.given))
        {
            merged.given[setting] = ReadingSettings.All.Contains(setting)
                ? ([.. merged.All(setting), .. value.Values], value.File)
                : value;
        }

        return merged;
    }

    /// <summary>Those that were given under the names of these, which may be another command's.</summary>
    public Settings Only(IEnumerable<Setting> settings)
    {
        var kept = new Settings();
        foreach ((Setting setting, var value) in settings.Join(
            given, s => s.Name, g => g.Key.Name, (s, g) => (s, g.Value)))
        {
            kept.given[setting] = value;
        }

        return kept;
    }

    public bool Has(Setting setting) => given.ContainsKey(setting);

    public IReadOnlyList<string> All(Setting setting) => given.TryGetValue(setting, out var entry) ? entry.Values : [];

    public string? Text(Setting setting) => All(setting) is [var only] ? only : null;

    public string Required(Setting setting) =>
        Text(setting) ?? throw new InputException(
            $"{(setting.IsArgument ? setting.Name : $"--{setting.Name} {setting.Value}")} is needed. {setting.Help}");

    public bool Flag(Setting setting) => Choice(setting, "false", "true") == "true";

    /// <summary>One of the choices; the first if none was given.</summary>
    public string Choice(Setting setting, params string[] choices)
    {
        string text = Text(setting)?.ToLowerInvariant() ?? choices[0];
        return choices.Contains(text) ? text : throw Invalid(setting, $"use one of: {string.Join(", ", choices)}");
    }

    /// <summary>Names with commas between them.</summary>
    public string[] Names(Setting setting)
    {
        string[] names = Required(setting).Split(',', StringSplitOptions.TrimEntries);
        return names.Contains("") || names.Distinct().Count() < names.Length
            ? throw Invalid(setting, $"give different column names with commas between them, as {setting.Value}")
            : names;
    }

    public long? Whole(Setting setting, long least, long most) => Text(setting) switch
    {
        null => null,
        string text when long.TryParse(text, out long value) && value >= least && value <= most => value,
        _ => throw Invalid(setting, $"give a whole number from {least} to {most}"),
    };

    public int? Count(Setting setting, int least, int most) => (int?)Whole(setting, least, most);

    /// <param name="rule">What <paramref name="holds"/> asks for, to follow "give".</param>
    public double? Number(Setting setting, Func<double, bool> holds, string rule) => Text(setting) switch
    {
        null => null,
        string text when double.TryParse(text, out double value) && double.IsFinite(value) && holds(value) => value,
        _ => throw Invalid(setting, $"give {rule}"),
    };

    public double? Share(Setting setting) =>
        Number(setting, value => value is > 0 and < 1, "a number above 0 and below 1");

    /// <summary>Refuses settings that mean nothing without another.</summary>
    public void Forbid(string needs, params Setting[] settings)
    {
        if (settings.FirstOrDefault(Has) is { } stray)
        {
            throw Invalid(stray, $"it has no effect without {needs}. Add that, or leave this out");
        }
    }

    public InputException Invalid(Setting setting, string cure)
    {
        (string[] values, string? file) = given[setting];
        string shown = string.Join(", ", values.Select(value => $"'{value}'"));
        return new InputException(
            file is null ? $"--{setting.Name} {shown}: {cure}." : $"{file}: {setting.Name} = {shown}: {cure}.");
    }
}
