using Krige.Hpc.Data;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Kriging;

internal static class RemotePlaces
{
    /// <summary>Warns if a table's places do not lie where the fit's respondents do.</summary>
    /// <param name="places">Null on a process that has not read the table.</param>
    public static void DoubtRemote(this Fit fit, string? path, Places? places, bool onSphere)
    {
        if (path is null || places is null)
        {
            return;
        }

        Points survey = fit.Anisotropy?.Undo(fit.Respondents.Places) ?? fit.Respondents.Places;
        Remoteness.Check(path, places, new(survey.X, survey.Y, survey.Z), onSphere);
    }
}
