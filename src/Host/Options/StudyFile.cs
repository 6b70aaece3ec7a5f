using System.Text;
using System.Text.RegularExpressions;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Tomlyn;
using Tomlyn.Model;

namespace Krige.Hpc.Host.Options;

/// <summary>
/// Reads a study: a TOML file of settings. It is a stored format, which every later release must read.
/// </summary>
internal static partial class StudyFile
{
    /// <summary>A file that names no version is of version 1.</summary>
    public const string VersionKey = "format-version";

    public const int Version = 1;

    /// <summary>In bytes. A study has a few hundred.</summary>
    private const int Longest = 1 << 18;

    /// <summary>The system that a study names, or null for kriging.</summary>
    public static OtherSystem? SystemOf(string path) => SystemOf(Parse(path), path);

    public static Settings Read(string path)
    {
        TomlTable table = Parse(path);
        Dictionary<string, Setting> keys = (SystemOf(table, path)?.Verb is { } verb
            ? verb.Arguments.Concat(verb.Options)
            : [.. RunCommand.Verb.Options, Known.Data, Known.NewData]).ToDictionary(setting => setting.Name);
        if (table.TryGetValue(VersionKey, out object? version) && $"{version}" != $"{Version}")
        {
            throw new InputException(
                $"{path} has {VersionKey} = {version}, and this krige reads version {Version}. Correct it, or use a " +
                "newer krige.");
        }

        var settings = new Settings();
        foreach ((string key, object value) in table.Where(e => e.Key != VersionKey && e.Key != Known.System.Name))
        {
            Setting setting = keys.GetValueOrDefault(key) ?? throw new InputException(value is TomlTable
                ? $"{path}: [{key}] is a section, and a study has none. Remove that line, and keep the keys under it."
                : $"{path}: there is no key '{key}'. Did you mean '{Wording.Nearest(key, keys.Keys)}'?");
            string[] items = value switch
            {
                TomlArray array => [.. array.Select(item => Scalar(item, path, key))],
                TomlTable pairs when setting == Known.Fix =>
                    [.. pairs.Select(pair => $"{pair.Key}={Scalar(pair.Value, path, key)}")],
                TomlTable files when ReadingSettings.All.Contains(setting) =>
                    [.. files.Select(file => $"{file.Key}={Scalar(file.Value, path, key)}")],
                _ => [Scalar(value, path, key)],
            };
            if (items.Any(setting == ReadingSettings.Delimiter ? string.IsNullOrEmpty : string.IsNullOrWhiteSpace))
            {
                throw new InputException($"{path}: {key} is empty. Give it a value, or remove its line.");
            }

            items = setting.Repeats ? items : [string.Join(',', items)];
            settings.Set(setting, setting.IsPath ? items.Select(item => Beside(path, item)) : items, path);
        }

        return settings;
    }

    /// <summary>A path that is relative to the study file.</summary>
    public static string Beside(string study, string path) => Path.Combine(Path.GetDirectoryName(study) ?? "", path);

    private static OtherSystem? SystemOf(TomlTable table, string path) =>
        table.TryGetValue(Known.System.Name, out object? name)
            ? OtherSystem.Named(new Settings().Set(Known.System, [Scalar(name, path, Known.System.Name)], path)
                .Choice(Known.System, OtherSystem.Names))
            : null;

    private static TomlTable Parse(string path)
    {
        using var file = Unpacked.Open(path);
        byte[] bytes = new byte[Longest + 1];
        int length = Unpacked.Guarded(path, () => file.Content.ReadAtLeast(bytes, bytes.Length, false));
        if (length > Longest)
        {
            throw new InputException(
                $"{path} has over {Longest:N0} bytes, which is the limit for a study. Name the TOML file.");
        }

        string text = Encoding.UTF8.GetString(
            TextEncodings.ToUtf8(path, bytes.AsMemory(0, length), "Save the study in UTF-8.").Span);
        try
        {
            // Old Macs end lines so, and text that is copied from a web page has such spaces around its signs.
            text = CopiedSpace().Replace(text.Replace("\r\n", "\n").Replace('\r', '\n'), "$1 = ");
            var options = new TomlSerializerOptions { MaxDepth = TableLimits.Nesting };
            return TomlSerializer.Deserialize<TomlTable>(text, options) ?? [];
        }
        catch (Exception failure) when (failure is TomlException or ArgumentOutOfRangeException)
        {
            // The second is how the library meets some faulty escapes.
            throw new InputException(
                $"{path} is not valid TOML: {failure.Message.Trim()}\nWrite each setting once, as key = \"text\" or " +
                "key = 123. Put a path with backslashes in single quotes.");
        }
    }

    [GeneratedRegex(@"^[ \t\u00A0]*([\w-]+)[ \t\u00A0]*=[ \t\u00A0]*", RegexOptions.Multiline)]
    private static partial Regex CopiedSpace();

    private static string Scalar(object? value, string path, string key) => value switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        long or double => $"{value}",
        _ => throw new InputException(
            $"{path}: the value of '{key}' must be text in quotes, a number, true or false, or a list of those."),
    };
}
