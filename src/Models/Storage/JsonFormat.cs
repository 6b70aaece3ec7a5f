using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Storage;

/// <summary>A stored JSON format, whose files begin with their format and its version.</summary>
/// <param name="Version">The newest that this release reads.</param>
/// <param name="Cure">For a damaged file.</param>
internal sealed record JsonFormat(string Name, int Version, string Cure)
{
    /// <summary>The last entry, over all the others. The first releases wrote none.</summary>
    private const string ChecksumKey = "checksum";

    public static void Write<T>(string path, T value, JsonTypeInfo<T> type)
    {
        using FileStream file = File.Create(path);
        using var writer = new Utf8JsonWriter(
            file, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        JsonNode record = JsonSerializer.SerializeToNode(value, type)!;
        record[ChecksumKey] = ChecksumOf(record);
        record.WriteTo(writer);
    }

    /// <param name="fault">Says what is wrong with a record, or gives null.</param>
    public T Read<T>(string path, JsonTypeInfo<T> type, Func<T, string?>? fault = null)
    {
        using var reader = new StreamReader(InputFile.Open(path));
        string text = reader.ReadToEnd();
        JsonObject record = Guarded(path, () => JsonNode.Parse(text)?.AsObject() ?? []);
        (string? format, int? version) =
            Guarded(path, () => ((string?)record["format"], (int?)record["format_version"]));
        if (format != Name || version is not > 0)
        {
            throw Damaged(path, $"it does not start with the format {Name} and a version");
        }

        if (version > Version)
        {
            throw new InputException(
                $"{path} has format version {version}, and this krige reads up to {Version}. Use a newer krige.");
        }

        return Guarded(path, () =>
        {
            T value = HasGap(record) ? throw new FormatException("a list has a null") : record.Deserialize(type)!;
            if (fault?.Invoke(value) is { } symptom)
            {
                throw new FormatException(symptom);
            }

            if (record.Remove(ChecksumKey, out JsonNode? written) && (string?)written != ChecksumOf(record))
            {
                Notes.Warn(
                    $"{path} has changed since krige wrote it, and is used as it is. {Cure}, unless you meant that.");
            }

            return value;
        });
    }

    public InputException Damaged(string path, string symptom) => new($"{path} is damaged: {symptom}. {Cure}.");

    /// <summary>It does not depend on the layout or the line ends.</summary>
    private static string ChecksumOf(JsonNode record) =>
        Checksum.OfBytes(Encoding.UTF8.GetBytes(record.ToJsonString()));

    /// <summary>The serializer checks members for null, but not the items of a list.</summary>
    private static bool HasGap(JsonNode? node) => node switch
    {
        JsonArray items => items.Any(item => item is null || HasGap(item)),
        JsonObject members => members.Any(member => HasGap(member.Value)),
        _ => false,
    };

    private T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or FormatException
            or ArgumentException or InputException)
        {
            throw Damaged(path, failure.Message.Split('\n')[0].TrimEnd('.'));
        }
    }
}
