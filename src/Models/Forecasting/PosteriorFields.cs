using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// The posterior mean and every draw of Xβ + ω, ready to be summed over any units. In each result, position 0 is the
/// mean and position 1 + j is draw j. All draws that share a range take one pass over the units, as a matrix product.
/// </summary>
internal sealed class PosteriorFields : IDisposable
{
    /// <summary>
    /// With more passes than this, each is sent to the device afresh for a shard; together they would crowd it.
    /// </summary>
    private const int MostResident = 64;

    private readonly PointSolver solver;
    private readonly IReadOnlyList<PointSolution> solutions;
    private readonly IDevice device;
    private readonly Pass[] passes;
    private readonly LocalFields[] local;
    private readonly IGroupMap prior;
    private readonly Matrix coefficients;

    public PosteriorFields(PointSolver solver, IReadOnlyList<PointSolution> solutions, DrawPlan plan, IDevice device)
        : this(solver, solutions, plan, [.. Enumerable.Range(0, plan.Draws)], device)
    {
    }

    /// <param name="numbers">For each draw, the number that its random streams have.</param>
    private PosteriorFields(
        PointSolver solver, IReadOnlyList<PointSolution> solutions, DrawPlan plan, int[] numbers, IDevice device)
    {
        (this.solver, this.solutions, Plan, this.device) = (solver, solutions, plan, device);
        IReadOnlyList<KrigingModel> models = solver.Models;
        coefficients = new Matrix(1 + plan.Draws, models[0].Sites.CoefficientCount);
        Nuggets = new double[plan.Draws];
        var draws = new (int Draw, double Range, double PartialSill)[plan.Draws];
        foreach (PointSolution solution in solutions)
        {
            SmallAlgebra.AddScaled(coefficients.Row(0), solution.Point.Weight, solution.Coefficients.Row(0));
            MeanNugget += solution.Point.Weight * solution.Slices.Sum(slice => slice.Weight * slice.Nugget);
            foreach ((int i, int draw) in solution.Point.Draws.Index())
            {
                solution.Coefficients.Row(1 + i).CopyTo(coefficients.Row(1 + draw));
                (draws[draw], Nuggets[draw]) =
                    ((numbers[draw], solution.Point.Range, solution.Variances[i].PartialSill),
                        solution.Variances[i].Nugget);
            }
        }

        prior = device.Fields(Spectrum.Fields(models[0].Correlation, plan.Waves, plan.Seed, draws));
        ILookup<bool, PointSolution> byLocal =
            solutions.ToLookup(s => solver.NeighbourhoodsOf(s.Point.Part) is not null);
        local = [.. byLocal[true].GroupBy(s => s.Point.Part)
            .Select(part => new LocalFields(solver.NeighbourhoodsOf(part.Key)!, [.. part], prior, plan.Seed, numbers))];

        // At one range, supports of the same size are the same.
        PointSolution[][] byRange =
            [.. byLocal[false].GroupBy(s => (s.Point.Part, s.Point.Range, s.Support.Length))
                .Select(same => same.ToArray())];
        passes = [.. byRange.Select(same =>
        {
            KrigingModel model = models[same[0].Point.Part];
            Points support = model.Sites.PointsOf(same[0].Support is [] ? null : same[0].Support);
            IGroupMap Load() => device.CrossProduct(support, Stack(same), model.Correlation, same[0].Point.Range);
            return new Pass(
                [.. same.SelectMany(s => s.Point.Draws)], Load, byRange.Length <= MostResident ? Load() : null);
        })];
    }

    public DrawPlan Plan { get; }

    /// <summary>The nugget of each draw.</summary>
    public double[] Nuggets { get; }

    public double MeanNugget { get; }

    /// <summary>The length of a result.</summary>
    public int Width => coefficients.Rows;

    /// <summary>Adds rows of (mean, some draws) to rows of results.</summary>
    public static void Scatter(Matrix kriged, int[] draws, Matrix sums)
    {
        for (int g = 0; g < sums.Rows; g++)
        {
            Span<double> from = kriged.Row(g), to = sums.Row(g);
            to[0] += from[0];
            for (int i = 0; i < draws.Length; i++)
            {
                to[1 + draws[i]] += from[1 + i];
            }
        }
    }

    public ReadOnlySpan<double> CoefficientsOf(int draw) => coefficients.Row(1 + draw);

    public int[] DrawsOf(int part) => [.. solutions.Where(s => s.Point.Part == part).SelectMany(s => s.Point.Draws)];

    /// <summary>Some of these draws, which cost that much less to sum.</summary>
    /// <param name="chosen">Ascending.</param>
    /// <param name="part">The part whose mean is wanted with them. If null, position 0 means nothing.</param>
    public PosteriorFields Only(int[] chosen, int? part)
    {
        PointSolution[] kept = [.. solutions.Where(s => part is null ? s.Point.Draws.Intersect(chosen).Any() : s.Point.Part == part)];
        double total = kept.Sum(solution => solution.Point.Weight);
        return new(solver, [.. kept.Select(s => s.Only(chosen, total))], Plan with { Draws = chosen.Length }, chosen, device);
    }

    /// <summary>x'β + ω for a target, from its mean design row and its sum of ω with the given total weight.</summary>
    public double[] Values(ReadOnlySpan<double> row, ReadOnlySpan<double> sum, double weight)
    {
        double[] values = coefficients.Times(row);
        SmallAlgebra.AddScaled(values, 1 / weight, sum);
        return values;
    }

    /// <summary>The weighted sum of ω over each group, one group to a row.</summary>
    public Matrix Sum(PointGroups groups)
    {
        var sums = new Matrix(groups.Count, coefficients.Rows);
        Matrix unconditional = prior.Apply(groups);
        for (int g = 0; g < groups.Count; g++)
        {
            unconditional.Row(g).CopyTo(sums.Row(g)[1..]);
        }

        foreach (Pass pass in passes)
        {
            using IGroupMap? passing = pass.Resident is null ? pass.Load() : null;
            Scatter((pass.Resident ?? passing!).Apply(groups), pass.Draws, sums);
        }

        Array.ForEach(local, part => part.AddTo(sums, groups));
        return sums;
    }

    public void Dispose()
    {
        prior.Dispose();
        Array.ForEach(passes, pass => pass.Resident?.Dispose());
    }

    /// <summary>The weights of the mean, averaged over the points, above those of all their draws.</summary>
    private static Matrix Stack(PointSolution[] solutions)
    {
        var weights =
            new Matrix(1 + solutions.Sum(solution => solution.Point.Draws.Length), solutions[0].Weights.Columns);
        int next = weights.Columns;
        foreach (PointSolution solution in solutions)
        {
            SmallAlgebra.AddScaled(weights.Row(0), solution.Point.Weight, solution.Weights.Row(0));
            solution.Weights.Values.AsSpan(weights.Columns).CopyTo(weights.Values.AsSpan(next));
            next += solution.Weights.Values.Length - weights.Columns;
        }

        return weights;
    }

    private sealed record Pass(int[] Draws, Func<IGroupMap> Load, IGroupMap? Resident);
}
