using System.Text.Json;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Running;

/// <summary>All that a job's results depend on. A checkpoint resumes only a job with the same identity.</summary>
internal static class Identity
{
    /// <summary>Raise this in any release that changes what a stage's items compute, or their layout.</summary>
    private const int StagesVersion = 1;

    /// <param name="device">Its kind, since kinds round differently.</param>
    public static Dictionary<string, string> Of(
        string verb, Settings settings, string device, FitManifest? fit, bool isMemoryBound)
    {
        var identity = new Dictionary<string, string>
        {
            ["the command"] = verb,
            ["the version of the stages"] = $"{StagesVersion}",
            ["--device"] = device,
        };

        // A study counts by its settings, and a file by its contents, so either may be moved.
        foreach (Setting setting in settings.Given.Except(
            [.. Known.Running, .. Reports.ReportSettings.All, Known.Study, Known.FitFolder]))
        {
            IEnumerable<string> values = settings.All(setting);
            identity[setting.IsArgument ? setting.Name : $"--{setting.Name}"] =
                string.Join("; ", setting.IsPath ? values.Select(Contents) : values);
        }

        if (isMemoryBound)
        {
            identity["--memory"] = settings.Required(Known.Memory);
        }

        if (fit is not null)
        {
            // A script that is run again repeats its fit, which differs only in the time that it took.
            byte[] json = JsonSerializer.SerializeToUtf8Bytes(
                fit with { Origin = fit.Origin with { Seconds = 0, Device = "" } }, FitJson.Default.FitManifest);
            identity["the fit"] = Checksum.OfBytes(json);
        }

        return identity;
    }

    /// <summary>
    /// A pipe can be read only once, and that is left to the command. It then matches no other input.
    /// </summary>
    public static string Contents(string path) =>
        InputFile.IsPipe(path) ? $"a pipe, {Guid.NewGuid():N}" : Checksum.Of(path);
}
