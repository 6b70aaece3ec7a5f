using Krige.Hpc.Host.Options;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Splines;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Makes a fit's thin-plate smoother, and writes and prints it.</summary>
internal sealed class SmoothStep(Settings settings)
{
    public const string File = "smoother.json";

    public static readonly Setting Knots =
        new("knots", "K", $"Knots of the thin-plate smoother. Default: {Smoother.DefaultKnots}, or every site.");

    private readonly int? knots = settings.Count(Knots, Smoother.FewestKnots, Smoother.MostKnots);
    private StoredSmoother? result;

    public static string Accuracy(SmoothingError error) =>
        $"At {error.Places:N0} places that it was not fitted to, the smoother is {Number(error.Rms)} from kriging " +
        $"(root mean square), and at most {Number(error.Largest)}. The kriged field's sd among them is " +
        $"{Number(error.SurfaceSd)}, and kriging's own sd at one is {Number(error.KrigingSd)}.";

    public void Check(FitStep fitting) => Smoother.RequireSites(knots, fitting.Respondents.CountPlaces());

    public void Run(Fit fit, IReadOnlyList<VariableSummary> summary, FitOrigin origin, Engine engine)
    {
        double[] coefficients = [.. summary.Skip(Draw.Scales).Select(row => row.Estimate.Mean)];
        result = Smoother.Of(fit, coefficients, knots, origin.Coordinates.OnSphere, engine) is { } smoother
            ? StoredSmoother.Of(smoother, origin, Cli.Version)
            : null;
    }

    public void Write(string path) => result!.Write(path);

    public void Print(TextWriter output) => output.WriteLine(
        $"A thin-plate spline with {result!.Smoother.Spline.Knots.Length:N0} knots. " +
        $"{Accuracy(result.Smoother.Error)}\n");
}
