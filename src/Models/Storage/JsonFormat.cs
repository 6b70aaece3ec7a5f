using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Storage;

/// <summary>A stored JSON format, whose files begin with their format and its version.</summary>
/// <param name="Version">The newest that this release reads.</param>
/// <param name="Cure">For a damaged file.</param>
internal sealed record JsonFormat(string Name, int Version, string Cure)
{
    public static void Write<T>(string path, T value, JsonTypeInfo<T> type)
    {
        using FileStream file = File.Create(path);
        using var writer = new Utf8JsonWriter(
            file, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        JsonSerializer.Serialize(writer, value, type);
    }

    public T Read<T>(string path, JsonTypeInfo<T> type)
    {
        try
        {
            using var reader = new StreamReader(InputFile.Open(path));
            using JsonDocument document = JsonDocument.Parse(reader.ReadToEnd());
            if (document.RootElement.GetProperty("format").GetString() != Name)
            {
                throw Damaged(path, $"its format is not {Name}");
            }

            int version = document.RootElement.GetProperty("format_version").GetInt32();
            return version <= Version
                ? document.Deserialize(type)!
                : throw new InputException(
                    $"{path} has format version {version}, and this krige reads up to {Version}. Use a newer krige.");
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException)
        {
            throw Damaged(path, failure.Message.TrimEnd('.'));
        }
    }

    public InputException Damaged(string path, string symptom) => new($"{path} is damaged: {symptom}. {Cure}.");
}
