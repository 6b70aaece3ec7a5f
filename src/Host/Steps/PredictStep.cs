using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Splines;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Steps;

/// <summary>
/// Predicts at new points, or at the respondents' own, and writes the predictions beside the input's columns.
/// </summary>
/// <param name="fitted">How the survey was placed.</param>
internal sealed class PredictStep(
    Settings settings, Streams streams, (CoordinateColumns Columns, LookUp? LookUp) fitted, double interval)
{
    private readonly ForecastOptions options = settings.Forecast(interval);
    private readonly bool withNugget = settings.PredictsObservation();
    private NewPoints? points;
    private Prediction? prediction;
    private Estimate[] estimates = [];

    private IReadOnlyList<Estimate> Estimates => prediction?.Estimates ?? estimates;

    /// <summary>Reads the new points, once. Null if the respondents are to be predicted.</summary>
    public NewPoints? Read(Design design, CancellationToken cancellation)
    {
        if (points is null && settings.Text(Known.NewData) is { } path)
        {
            CoordinateColumns columns = settings.Coordinates(fitted.Columns);
            points = NewPoints.Read(
                new(path, columns, LookUpFor(path, columns), settings.OmitsMissing()), design, cancellation);
            FitStep.NoteOmissions(streams, $"{path}: no prediction for", points.Source.RowCount, points.Omissions);
        }

        return points;
    }

    public Sizing Plan(FitShape fit, Design design, Engine engine)
    {
        int count = Read(design, engine.Cancellation)?.Usable.Length ?? fit.Survey.Respondents.Count;
        int draws = fit.Solver.Kind == SolverKind.Vecchia && !options.Exact ? 0 : options.Draws ?? fit.Draws;
        return Sizing.OfForecast(fit with { Draws = draws }, count, count, Math.Min(count, Predictor.ShardPoints));
    }

    public void Run(Fit fit, Design design, Engine engine) => prediction = Predictor.Run(
        fit,
        () => Read(design, engine.Cancellation) is { } given
            ? (fit.Stretch(given.Places.ToPoints()),
                new Matrix(given.Usable.Length, design.ColumnNames.Count, given.Rows))
            : (fit.Respondents.Places, fit.Respondents.Design),
        withNugget, options, engine);

    /// <summary>A smoother gives means alone.</summary>
    public void Run(Smoother smoother, Design design, Engine engine)
    {
        NewPoints given = Read(design, engine.Cancellation)!;
        double[] means = smoother.Predict(
            given.Places.ToPoints(), new(given.Usable.Length, design.ColumnNames.Count, given.Rows), engine);
        estimates = [.. means.Select(mean => Estimate.Missing with { Mean = mean })];
    }

    public void Write(Func<TextTable> survey, string path) => ForecastWriter.WritePredictions(
        path, points?.Source ?? survey(), points?.Usable ?? [.. Enumerable.Range(0, Estimates.Count)], Estimates);

    public void Print(Smoother smoother) => streams.Out.WriteLine(
        $"Predicted the mean at {Wording.Count(Estimates.Count, "point")}. {SmoothStep.Accuracy(smoother.Error)}");

    public void Print(Fit fit)
    {
        fit.DoubtRemote(settings.Text(Known.NewData), points?.Places, fitted.Columns.OnSphere);
        streams.Out.WriteLine(
            $"Predicted {(withNugget ? "a new observation" : "the surface")} at " +
            $"{Wording.Count(Estimates.Count, "point")}.");
        ForecastPrinter.PrintMethod(streams, prediction!.Method, fit, "point");
    }

    /// <summary>
    /// A study's look-up table is the survey's, and places the new points only if they have no coordinates.
    /// </summary>
    private LookUp? LookUpFor(string path, CoordinateColumns columns)
    {
        LookUp? given = settings.LookUp(fitted.LookUp);
        if (fitted.LookUp is null || (given is not null && !settings.Has(Known.Data)))
        {
            return given;
        }

        using TableReader reader = TableReader.Open(path);
        return reader.Header.Names.Contains(columns.X) ? null : given ?? throw new InputException(
            $"{path} has no column '{columns.X}'. The survey was placed by its {fitted.LookUp.Key}; to do the same " +
            $"here, add --locate {Wording.ForShell(fitted.LookUp.Path)}.");
    }
}
