using Krige.Hpc.Data;
using Krige.Hpc.Models.Splines;

namespace Krige.Hpc.Models.Storage;

/// <summary>A smoother's file. It has none of the survey's rows. Every later release must read it.</summary>
internal sealed record StoredSmoother(
    string Format, int FormatVersion, string Program, DesignRecipe Design, CoordinateColumns Coordinates,
    LookUp? LookUp,
    Smoother Smoother)
{
    private static readonly JsonFormat Json = new("krige-smoother", 1, "Restore it, or run krige smooth again");

    public static StoredSmoother Of(Smoother smoother, FitOrigin origin, string program) =>
        new(Json.Name, Json.Version, program, origin.Design, origin.Coordinates, origin.LookUp, smoother);

    /// <summary>Whether a path that may also be a fit's is meant for a smoother.</summary>
    public static bool IsAt(string path)
    {
        if (!File.Exists(path) || Path.GetFileName(path) == StoredFit.ManifestFile)
        {
            return false;
        }

        using var reader = new StreamReader(InputFile.Open(path));
        return reader.Read() == '{';
    }

    public static StoredSmoother Read(string path) => Json.Read(path, FitJson.Default.StoredSmoother, Soundness.Fault);

    public void Write(string path) => JsonFormat.Write(path, this, FitJson.Default.StoredSmoother);
}
