using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Splines;

/// <summary>
/// A thin-plate regression spline: Σ weight · r² log r over the knots, plus a plane, where r is a distance over the
/// scale. On the sphere distances are chords, and the plane is in three dimensions. A smoother stores this.
/// </summary>
/// <param name="Knots">Each is X and Y, and on the sphere Z.</param>
/// <param name="Weights">
/// One for each knot, then the constant, then the slope along each axis from the first knot.
/// </param>
internal sealed record ThinPlate(double[][] Knots, double Scale, double[] Weights)
{
    /// <summary>The least-squares fit to values at places, among which the knots should be.</summary>
    public static ThinPlate Fit(Points knots, Points places, double[] values, Engine engine)
    {
        int axes = knots.Z.Any(z => z != 0) ? 3 : 2, count = knots.Count, width = count + 1 + axes;
        var spline = new ThinPlate(
            [.. Enumerable.Range(0, count)
                .Select(k => Enumerable.Range(0, axes).Select(a => knots.Along(a)[k]).ToArray())],
            Geometry.Diameter(knots), new double[width]);

        // The basis is far too ill-conditioned to square. That of the splines through 1 at one knot and 0 at the
        // others is not, and it meets the side conditions too.
        Matrix atKnots = spline.Basis(knots, engine);
        Matrix<double> system = Matrix<double>.Build.Dense(
            width, width, (i, j) => i < count ? atKnots[i, j] : j < count ? atKnots[j, i] : 0);
        var cardinal = new Matrix(
            count, width, system.Solve(Matrix<double>.Build.DenseIdentity(width, count)).ToColumnMajorArray());
        var (gram, moments) = (new Matrix(count, count), new double[count]);
        foreach (int[] some in Enumerable.Range(0, places.Count).Chunk(2048))
        {
            Matrix columns = engine.Device.Multiply(cardinal, spline.Basis(places.Select(some), engine));
            SmallAlgebra.AddScaled(gram.Values, 1, engine.Device.Multiply(columns, columns).Values);
            SmallAlgebra.AddScaled(moments, 1, columns.Times(Array.ConvertAll(some, i => values[i])));
        }

        Matrix root = (gram.Values.All(double.IsFinite) ? SmallAlgebra.Cholesky(gram) : null)
            ?? throw new InputException(
            $"{count} knots do not determine a spline, as when the respondents lie along one line. Use fewer --knots.");
        Matrix inverse = SmallAlgebra.InvertUpper(root, count);
        return spline with { Weights = cardinal.Combine(inverse.Times(inverse.Combine(moments))) };
    }

    public double[] At(Points places, Engine engine) =>
        [.. Enumerable.Range(0, places.Count).Chunk(2048)
            .SelectMany(some => Basis(places.Select(some), engine).Times(Weights))];

    private Matrix Basis(Points places, Engine engine)
    {
        var basis = new Matrix(places.Count, Weights.Length);
        engine.For(places.Count, i =>
        {
            Span<double> row = basis.Row(i);
            ReadOnlySpan<double> place = [places.X[i], places.Y[i], places.Z[i]];
            for (int k = 0; k < Knots.Length; k++)
            {
                double squared = 0;
                for (int axis = 0; axis < Knots[k].Length; axis++)
                {
                    double along = (place[axis] - Knots[k][axis]) / Scale;
                    squared += along * along;
                }

                row[k] = squared > 0 ? squared * Math.Log(squared) / 2 : 0;
            }

            row[Knots.Length] = 1;
            for (int axis = 0; axis < Knots[0].Length; axis++)
            {
                row[Knots.Length + 1 + axis] = (place[axis] - Knots[0][axis]) / Scale;
            }
        });
        return basis;
    }
}
