using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Array = System.Array;

namespace Krige.Hpc.Models.Relocating;

/// <summary>One place that was tried for a region.</summary>
/// <param name="Distance">Along the path.</param>
/// <param name="East">With <paramref name="North"/>, where the centre of its respondents then lies.</param>
internal sealed record Trial(double Distance, double East, double North, double SquaredError, bool Overlaps);

/// <param name="Chosen">The trial with the least squared error and no overlap.</param>
internal sealed record Relocated(Move Move, int Respondents, Trial[] Trials, int Chosen);

/// <summary>
/// Gill and Monogan's ideological neighbours (appendix A): slides each outlying region along its path, and leaves it
/// where a fit of the rest predicts its respondents best. A region keeps clear of those placed before it.
/// </summary>
/// <param name="paths">The corners of each region's path, on the plane.</param>
/// <param name="step">Null for a fiftieth of each path.</param>
/// <param name="gap">Null for a hundredth of the extent of the other respondents.</param>
internal sealed class Relocation(Survey survey, IReadOnlyList<(double X, double Y)[]> paths, double? step, double? gap)
{
    private const int MostTrials = 2000;

    private readonly Trial[][] trials = [.. paths.Select(path => Along(path, step))];
    private readonly double clearance = gap ?? (Geometry.Diameter(survey.Places.ToPoints()) / 100);

    /// <summary>Refuses a path with no room on it, before any time is spent on a fit.</summary>
    public void RequireRoom(Footprint footprint)
    {
        foreach (int region in Enumerable.Range(0, paths.Count))
        {
            if (trials[region].All(trial => Overlaps(footprint, region, trial, [])))
            {
                throw NoRoom(region, "the rest");
            }
        }
    }

    /// <param name="footprint">Needed on the lead alone.</param>
    public Relocated[] Run(Fit fit, Footprint? footprint, Engine engine)
    {
        // One factorization for each part is enough to rank places. Only the means are used, so the draws are fewest.
        Prediction? prediction = Predictor.Run(
            fit.AtCentre(), () => Candidates(fit), withNugget: false, new(Draws: 2 * fit.Parts.Count), engine);
        RecordBatch scores = engine.Work.Share(() =>
        {
            var (columns, moves, next) = (new List<double[]>(), new List<Move>(), 0);
            foreach ((int region, OutlyingRows rows) in survey.Outlying.Index())
            {
                double SquaredError() => rows.Outcome.Sum(y => Math.Pow(y - prediction!.Estimates[next++].Mean, 2));
                columns.Add([.. trials[region].Select(_ => SquaredError())]);
                columns.Add([.. trials[region].Select(trial => Overlaps(footprint!, region, trial, moves) ? 1.0 : 0)]);
                moves.Add(Choose(region, columns[^2], columns[^1]).Move);
            }

            return Payload.Of(columns);
        });
        return [.. paths.Select((_, i) => Choose(i, scores.Doubles(2 * i), scores.Doubles((2 * i) + 1)))];
    }

    /// <summary>Evenly spaced places from the start of a path, and its end.</summary>
    private static Trial[] Along((double X, double Y)[] path, double? step)
    {
        double[] ends = [0, .. Samples.Cumulative(path.Zip(path[1..], (a, b) => double.Hypot(b.X - a.X, b.Y - a.Y)))];
        double spacing = step ?? (ends[^1] / 50), count = ends[^1] > 0 ? Math.Ceiling((ends[^1] / spacing) - 1e-9) : 0;
        if (count > MostTrials)
        {
            throw new InputException(
                $"--relocate-step {step} gives {count:N0} places on a path of length {ends[^1]:G4}. Use a step that " +
                $"gives at most {MostTrials:N0}.");
        }

        Trial At(double distance)
        {
            int leg = Array.FindLastIndex(ends, end => end <= distance);
            double share = (distance - ends[leg]) / (ends[leg + 1] - ends[leg]);
            return new(
                distance, double.Lerp(path[leg].X, path[leg + 1].X, share),
                double.Lerp(path[leg].Y, path[leg + 1].Y, share), 0, false);
        }

        return [.. Enumerable.Range(0, (int)count).Select(i => At(i * spacing)),
            new(ends[^1], path[^1].X, path[^1].Y, 0, false)];
    }

    private Move MoveTo(int region, Trial trial)
    {
        (OutlyingRegion name, _, _, Places places) = survey.Outlying[region];
        return new(name, trial.East - places.X.Average(), trial.North - places.Y.Average());
    }

    private bool Overlaps(Footprint footprint, int region, Trial trial, IReadOnlyList<Move> earlier) =>
        MoveTo(region, trial) is var move && footprint.Overlaps(region, move.East, move.North, earlier, clearance);

    private (Points, Matrix) Candidates(Fit fit)
    {
        var (points, values) = (new List<(double, double, double)>(), new List<double>());
        foreach ((int region, OutlyingRows rows) in survey.Outlying.Index())
        {
            foreach (Move move in trials[region].Select(trial => MoveTo(region, trial)))
            {
                points.AddRange(rows.Places.X.Zip(rows.Places.Y, (x, y) => (x + move.East, y + move.North, 0.0)));
                values.AddRange(rows.Rows);
            }
        }

        var (places, design) = (Places.Of(points), new Matrix(points.Count, values.Count / points.Count, [.. values]));
        survey.Design.Recipe.Trend?.Fill(design.Values, places);
        return (fit.Stretch(places.ToPoints()), design);
    }

    private Relocated Choose(int region, double[] errors, double[] overlaps)
    {
        Trial[] tried =
            [.. trials[region]
                .Select((trial, i) => trial with { SquaredError = errors[i], Overlaps = overlaps[i] > 0 })];
        Trial best = tried.Where(trial => !trial.Overlaps).MinBy(trial => trial.SquaredError)
            ?? throw NoRoom(region, "the rest, or of a region before it");
        return new(MoveTo(region, best), survey.Outlying[region].Outcome.Length, tried, Array.IndexOf(tried, best));
    }

    private InputException NoRoom(int region, string others) => new(
        $"--relocate {survey.Outlying[region].Region}: everywhere on its path it comes within {clearance:G3} of " +
        $"{others}. The path is that of the centre of its respondents: move it further out, or lower --relocate-gap.");
}
