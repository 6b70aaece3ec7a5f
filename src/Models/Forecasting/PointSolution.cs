using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;
using Array = System.Array;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// What one factorization gives a forecast. A whole field is drawn by pathwise conditioning,
/// ω(s) = f(s) + H(s, S) K⁻¹ (y − Xβ − f(S) − e), with f from the prior and e from the noise, so all that a draw needs
/// afterwards is its seed and one weight for each site.
/// </summary>
/// <param name="Slices">The partial sills at which <paramref name="Moments"/> are given.</param>
/// <param name="Moments">As <see cref="ClosedForm.Moments"/> gives them.</param>
/// <param name="Variances">The partial sill and nugget of each of the point's draws.</param>
/// <param name="Coefficients">Their conditional mean, and then a row for each draw.</param>
/// <param name="Weights">Likewise, with a column for each site of the support; none if kriging is local.</param>
/// <param name="Support">The sites that carry weights; empty for all of them.</param>
internal sealed record PointSolution(
    ForecastPoint Point,
    SufficientStatistics Statistics,
    Slice[] Slices,
    double[] Moments,
    Slice[] Variances,
    Matrix Coefficients,
    Matrix Weights,
    int[] Support)
{
    /// <param name="closedForm">Null if no moments are wanted.</param>
    /// <param name="plan">Null if no draws are wanted.</param>
    public static RecordBatch Compute(
        KrigingModel model, ISolver solver, ForecastPoint point, ClosedForm? closedForm, DrawPlan? plan, Engine engine)
    {
        using IKriging kriging = solver.Factor(point.Range, point.Ratio);
        var posterior = new Conditional(model, point.Range, point.Ratio, kriging.Statistics);
        double[][] known = [kriging.Statistics.Values, Flatten(posterior.Slices),
            closedForm?.Moments(kriging, posterior, point.Range) ?? []];
        if (plan is null)
        {
            return Payload.Of([.. known, [], [], [], []]);
        }

        Draw[] draws =
            [.. point.Draws.Select(draw => posterior.Draw(new RandomStream(plan.Seed, Purpose.Parameters, draw)))];
        double[] coefficients = [.. posterior.MeanCoefficients(), .. draws.SelectMany(draw => draw.Coefficients)];
        var global = kriging as GlobalKriging;
        return Payload.Of(
        [
            .. known, Flatten(draws.Select(draw => new Slice(draw.PartialSill, draw.Nugget, 1))), coefficients,
            global?.Weights(Residuals(model, point, draws, coefficients, plan, engine)).Values ?? [],
            [.. global?.Support ?? []],
        ]);
    }

    public static PointSolution FromBatch(ForecastPoint point, RecordBatch batch)
    {
        Slice[] Slices(int column) => [.. batch.Doubles(column).Chunk(3).Select(a => new Slice(a[0], a[1], a[2]))];
        Matrix Rows(double[] values) => new(point.Draws.Length + 1, values.Length / (point.Draws.Length + 1), values);
        return new(
            point, new(batch.Doubles(0)), Slices(1), batch.Doubles(2), Slices(3), Rows(batch.Doubles(4)),
            Rows(batch.Doubles(5)),
            [.. batch.Doubles(6).Select(site => (int)site)]);
    }

    /// <summary>A target's posterior over all these points, with the nugget for a new observation.</summary>
    public static Component[] Mixture(IReadOnlyList<PointSolution> solutions, int target, bool withNugget)
    {
        double total = solutions.Sum(solution => solution.Point.Weight);
        return
        [
            .. solutions.SelectMany(solution => solution.Slices.Select((slice, i) =>
            {
                int at = 2 * ((target * solution.Slices.Length) + i);
                return new Component(
                    solution.Point.Weight / total * slice.Weight, solution.Moments[at],
                    solution.Moments[at + 1] + (withNugget ? slice.Nugget : 0));
            })),
        ];
    }

    /// <summary>With the chosen draws alone, numbered by their places among those, and its weight over a total.</summary>
    public PointSolution Only(int[] chosen, double total)
    {
        int[] kept = [.. Enumerable.Range(0, Point.Draws.Length).Where(i => Array.BinarySearch(chosen, Point.Draws[i]) >= 0)];
        int[] rows = [0, .. kept.Select(i => 1 + i)];
        return this with
        {
            Point = Point with
            {
                Weight = Point.Weight / total,
                Draws = [.. kept.Select(i => Array.BinarySearch(chosen, Point.Draws[i]))],
            },
            Variances = [.. kept.Select(i => Variances[i])],
            Coefficients = Coefficients.SelectRows(rows),
            Weights = Weights.SelectRows(rows),
        };
    }

    /// <summary>y − Xβ for the mean, and y − Xβ − f − e for each draw.</summary>
    private static Matrix Residuals(
        KrigingModel model, ForecastPoint point, Draw[] draws, double[] coefficients, DrawPlan plan, Engine engine)
    {
        Sites sites = model.Sites;
        using IGroupMap fields = engine.Device.Fields(Spectrum.Fields(
            model.Correlation, plan.Waves, plan.Seed,
            [.. point.Draws.Select((draw, i) => (draw, point.Range, draws[i].PartialSill))]));
        Matrix prior = fields.Apply(PointGroups.Singly(sites.Points)).Transposed();
        Matrix residuals = Sites.Residuals(sites.Means, new(1 + draws.Length, sites.CoefficientCount, coefficients));
        engine.For(draws.Length, i =>
        {
            var random = new RandomStream(plan.Seed, Purpose.Noise, point.Draws[i]);
            Span<double> row = residuals.Row(1 + i), field = prior.Row(i);
            for (int site = 0; site < row.Length; site++)
            {
                row[site] -= field[site] + (Math.Sqrt(draws[i].Nugget * sites.Noise[site]) * random.Normal());
            }
        });
        return residuals;
    }

    private static double[] Flatten(IEnumerable<Slice> slices) =>
        [.. slices.SelectMany(slice => new[] { slice.PartialSill, slice.Nugget, slice.Weight })];
}
