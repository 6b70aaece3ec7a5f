using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Validation;

/// <summary>
/// Predicts respondents of one part of a fit from its other respondents, by universal kriging and by least squares.
/// The coefficients are estimated afresh each time. The covariance stays at the posterior's most probable range and
/// ratio, and least squares likewise keeps the residual variance of the whole part.
/// </summary>
internal sealed class HoldOut
{
    /// <summary>Respondents in one call to the device, which holds a vector over the sites for each.</summary>
    private const int Batch = 4096;

    private readonly KrigingModel model;
    private readonly SolverReport solver;
    private readonly Engine engine;

    /// <summary>A row for each respondent: [X y] in the coordinates of <see cref="Sites.Basis"/>.</summary>
    private readonly Matrix rows;

    /// <summary>Likewise, the normal priors of the coefficients, as observations with a variance of one.</summary>
    private readonly Matrix priorRows;

    public HoldOut(Fit fit, int part, Engine engine)
    {
        (model, solver, this.engine) = (fit.ModelOf(part), fit.Parts[part].Solver, engine);
        (Range, Ratio, _) = fit.Parts[part].Surface.MaxBy(point => point.Probability);
        int p = model.Sites.CoefficientCount;
        Matrix plain = new(Respondents.Count, p + 1), priors = new(model.Priors.Coefficients.Count, p + 1);
        for (int i = 0; i < plain.Rows; i++)
        {
            Respondents.Design.Row(i).CopyTo(plain.Row(i));
            plain[i, p] = Respondents.Outcome[i];
        }

        foreach ((int i, (int index, double mean, double sd)) in model.Priors.Coefficients.Index())
        {
            (priors[i, index], priors[i, p]) = (1 / sd, mean / sd);
        }

        rows = SmallAlgebra.SolveLower(model.Sites.Triangle, plain);
        priorRows = SmallAlgebra.SolveLower(model.Sites.Triangle, priors);
    }

    /// <summary>The neighbourhoods of local kriging: the results are the last's, and the first checks them.</summary>
    public static IReadOnlyList<int> LocalSizes { get; } = [Neighbourhoods.Ladder[1], Neighbourhoods.Ladder[2]];

    public double Range { get; }

    public double Ratio { get; }

    public Respondents Respondents => model.Sites.Respondents;

    /// <summary>The partial sill's posterior mean at this range and ratio, and every respondent left out.</summary>
    /// <param name="leavesOut">False if only the partial sill is wanted.</param>
    public (double PartialSill, Predicted Predicted) LeaveOneOut(bool leavesOut)
    {
        double partialSill = double.NaN;
        Matrix none = new(0, rows.Columns - 1);
        Miss[][] kriged = WithKriging(model, kriging =>
        {
            partialSill = new Conditional(model, Range, Ratio, kriging.Statistics).Slices
                .Sum(slice => slice.Weight * slice.PartialSill);
            Matrix factor = SmallAlgebra.SolveLower(model.Sites.Triangle, kriging.Statistics.Factor(model.Sites));
            return leavesOut ? LeaveOut(kriging, new(WithPrior(factor, partialSill, none), none)) : [];
        });
        var plain = new TrainedRegression(TrainedRegression.Gram(rows), none);
        int[] all = [.. Enumerable.Range(0, kriged[0].Length)];
        return (partialSill, Scaled(all, kriged, [.. all.Select(i => plain.LeaveOut(rows.Row(i), 1))], partialSill));
    }

    /// <summary>Predicts some respondents from all the others.</summary>
    public Predicted Fold(int[] held, double partialSill)
    {
        int[] kept = [.. Enumerable.Range(0, rows.Rows).Except(held)];
        Matrix training = rows.SelectRows(kept), gram = TrainedRegression.Gram(training);
        (Matrix known, Matrix unknown) = TrainedRegression.Split(gram);
        var plain = new TrainedRegression(gram, unknown);

        // The fold may take all who have some level of a factor, so the others are given only the columns they span.
        int p = known.Columns;
        var rest = new Respondents(
            Respondents.Source, [.. Enumerable.Range(1, known.Rows).Select(j => $"{j}")],
            [.. kept.Select(i => rows[i, p])],
            new(kept.Length, known.Rows, [.. kept.SelectMany(i => known.Times(rows.Row(i)))]),
            Respondents.Places.Select(kept), [.. kept.Select(i => Respondents.FileRows[i])]);
        KrigingModel others = KrigingModel.Create(rest, model.Correlation, new PriorRequest([]));
        double[] Restore(ReadOnlySpan<double> row) => [.. known.Combine(row[..^1]), row[^1]];

        (Points places, int[] placeOf) = Geometry.Distinct(Respondents.Places.Select(held));
        Miss[][] kriged = WithKriging(others, kriging =>
        {
            Matrix factor = kriging.Statistics.Factor(others.Sites);
            factor = new(
                factor.Rows, p + 1, [.. Enumerable.Range(0, factor.Rows).SelectMany(i => Restore(factor.Row(i)))]);
            var trend = new TrainedRegression(WithPrior(factor, partialSill, unknown), unknown);
            Kriged[] batches =
            [
                .. Enumerable.Range(0, places.Count).Chunk(Batch)
                    .Select(chunk => kriging.Condition(PointGroups.Singly(places.Select(chunk)))),
            ];
            return engine.Select(held.Length, i =>
            {
                (Kriged batch, int at) = (batches[placeOf[i] / Batch], placeOf[i] % Batch);
                double[] row = [.. rows.Row(held[i])];
                SmallAlgebra.AddScaled(row, -1, Restore(batch.Smoothed.Row(at)));
                return trend.Predict(row, 1 - batch.Explained[at] + Ratio);
            });
        });
        return Scaled(held, kriged, [.. held.Select(i => plain.Predict(rows.Row(i), 1))], partialSill);
    }

    /// <summary>
    /// Without its own site, the field there has the mean Q − K⁻¹Q / d and the variance 1 / d less the site's noise,
    /// where d is on the diagonal of K⁻¹. The mean of the site's other respondents then updates that.
    /// </summary>
    private Miss[] LeaveOut(IKriging kriging, TrainedRegression trend)
    {
        Sites sites = model.Sites;
        (double[] diagonal, Matrix solved) = kriging.Invert();
        int[] siteOf = Geometry.Distinct(Respondents.Places).PlaceOf;
        return engine.Select(rows.Rows, i =>
        {
            int site = siteOf[i];
            double others = Math.Round(1 / sites.Noise[site]) - 1;
            double field = (1 / diagonal[site]) - (Ratio * sites.Noise[site]);
            double pull = others == 0 ? 0 : field / (field + (Ratio / others));
            double[] row = new double[rows.Columns];
            for (int j = 0; j < row.Length; j++)
            {
                double within = others == 0 ? 0 : rows[i, j] - sites.Basis[j, site];
                row[j] =
                    ((1 - pull) * solved[j, site] / diagonal[site]) + (within * (1 + (pull / Math.Max(1, others))));
            }

            return trend.LeaveOut(row, ((1 - pull) * field) + Ratio);
        });
    }

    /// <summary>The Gram matrix of a factor and the priors, with the unknown directions integrated out.</summary>
    private Matrix WithPrior(Matrix factor, double partialSill, Matrix unknown)
    {
        var priors = new Matrix(priorRows.Rows, priorRows.Columns, [.. priorRows.Values]);
        for (int direction = 0; direction < unknown.Rows; direction++)
        {
            double[] along = [.. Enumerable.Range(0, priors.Rows).Select(i =>
            {
                double part = SmallAlgebra.Dot(unknown.Row(direction), priors.Row(i));
                return part * part > TrainedRegression.Least * SmallAlgebra.Dot(
                    priorRows.Row(i)[..^1], priorRows.Row(i))
                    ? part
                    : 0;
            })];
            (double[] shared, double length) = (priors.Combine(along), SmallAlgebra.Dot(along, along));
            for (int i = 0; i < priors.Rows && length > 0; i++)
            {
                SmallAlgebra.AddScaled(priors.Row(i), -along[i] / length, shared);
            }
        }

        Matrix gram = TrainedRegression.Gram(factor);
        SmallAlgebra.AddScaled(gram.Values, partialSill, TrainedRegression.Gram(priors).Values);
        return gram;
    }

    /// <summary>Works once; or, where kriging is local, with each size of neighbourhood.</summary>
    private Miss[][] WithKriging(KrigingModel of, Func<IKriging, Miss[]> work)
    {
        using ISolver open = solver.Open(of, engine);
        var local = open as VecchiaSolver;
        return
        [
            .. (local is null ? [0] : LocalSizes).Select(size =>
            {
                local?.Neighbourhoods = new(of, local.Order, size, engine);
                using IKriging kriging = open.Factor(Range, Ratio);
                return work(kriging);
            }),
        ];
    }

    private Predicted Scaled(int[] held, Miss[][] kriged, Miss[] plain, double partialSill)
    {
        double unit = model.Sites.Triangle.Values[^1], residual = unit * unit / (rows.Rows - (rows.Columns - 1));
        (double Mean, double Sd)[] Moments(Miss[] misses, double scale) =>
            [.. held.Zip(
                misses, (i, miss) => (Respondents.Outcome[i] - (unit * miss.Error), Math.Sqrt(scale * miss.Variance)))];
        (double Mean, double Sd)[] Known(Miss[] misses) =>
            [.. Moments(misses, partialSill).Where((_, i) => !double.IsNaN(kriged[0][i].Error + kriged[^1][i].Error))];
        return new(
            Moments(kriged[^1], partialSill), Moments(plain, residual),
            Known(kriged[0]) is [_, ..] rough ? Change.Between(rough, Known(kriged[^1]), 0) : default);
    }
}
