using CsCheck;
using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Mrp;

public sealed class GaussianBlockTests
{
    [Fact]
    public void TheMarginalOfTheSdsIsThatOfTheDenseCovariance()
    {
        Gen<double> sd = Gen.OneOf(Gen.Double[0.01, 2], Gen.Const(1e-10));
        Gen.Select(Gen.Int, Gen.Bool, Gen.Bool, sd.Array[6].Array[3]).Sample(
            (seed, spatial, independent, trials) =>
            {
                var problem = new Problem(seed, spatial, independent);
                double[] gaps =
                [
                    .. trials.Select(sds => sds[..problem.Model.Sds.Count])
                        .Select(sds => problem.Block.LogMarginal(sds) - problem.Dense(sds).LogMarginal),
                ];
                Assert.All(gaps, gap => Assert.Equal(gaps[0], gap, 1e-9));
            },
            seed: "0000000000001", iter: 40, threads: 1);
    }

    [Theory]
    [InlineData(1.3, 0.4)]
    [InlineData(1e-8, 1e-8)]
    public void DrawsHaveTheDenseMeanAndCovariance(double spatialSd, double independentSd)
    {
        const int Draws = 8000;
        var problem = new Problem(4, spatial: true, independent: true);
        double[] sds = [0.6, 0.2, 1, 0.5, spatialSd, independentSd];
        (_, Vector<double> mean, Matrix<double> covariance) = problem.Dense(sds);
        var random = new RandomStream(1, Purpose.MrpChain);
        Matrix<double> deviations = Matrix<double>.Build.DenseOfRowVectors(Enumerable.Range(0, Draws).Select(_ =>
        {
            double[] draw = [.. mean];
            problem.Block.Draw(draw, random);
            double[] field = draw[problem.Model.SpatialEffects];
            Assert.InRange(
                new[] { 0..2, 2..10, 10..11, 11..13 }.Max(part => Math.Abs(field[part].Sum())), 0, 1e-13 * spatialSd);
            return Vector<double>.Build.Dense(draw) - mean;
        }));

        // The island's spatial effect, like the sds, has no variance.
        Vector<double> sd = covariance.Diagonal().PointwiseSqrt().PointwiseMaximum(1e-20);
        double error = 1 / Math.Sqrt(Draws);
        Assert.InRange((deviations.ColumnSums() / Draws).PointwiseDivide(sd).AbsoluteMaximum(), 0, 4 * error);
        Matrix<double> gap = (deviations.TransposeThisAndMultiply(deviations) / Draws) - covariance;
        Assert.InRange(gap.PointwiseDivide(sd.OuterProduct(sd)).Enumerate().Max(Math.Abs), 0, 4 * Math.Sqrt(2) * error);
    }

    private sealed class Problem
    {
        private readonly double[] omega, kappa;

        public Problem(int seed, bool spatial, bool independent)
        {
            var random = new Random(seed);
            Model = SmallMap.Model(spatial: spatial, independent: independent).Given(SmallMap.Respondents(30, random));
            omega = [.. Model.Cells.Select(_ => 0.1 + random.NextDouble())];
            kappa = [.. Model.Cells.Select(_ => random.Next(-3, 4) / 2.0)];
            Block = new(Model);
            Block.Load(omega, kappa);
        }

        public MrpModel Model { get; }

        public GaussianBlock Block { get; }

        /// <summary>Each cell is an observation κ/ω of its logit, with the variance 1/ω.</summary>
        public (double LogMarginal, Vector<double> Mean, Matrix<double> Covariance) Dense(double[] sds)
        {
            (Vector<double> mean, Matrix<double> root) = SmallMap.Prior(Model, sds);
            var design =
                Matrix<double>.Build.DenseOfRowVectors(Model.Cells.Select(c => SmallMap.Row(Model, c.Area, c.Type)));
            Matrix<double> prior = root.TransposeAndMultiply(root), cross = design * prior;
            var factor = (cross.TransposeAndMultiply(design)
                + Matrix<double>.Build.DenseOfDiagonalArray([.. omega.Select(w => 1 / w)])).Cholesky();
            Vector<double> residual =
                Vector<double>.Build.Dense(omega.Length, c => kappa[c] / omega[c]) - (design * mean);
            return (
                -(factor.DeterminantLn + (residual * factor.Solve(residual))) / 2,
                mean + cross.TransposeThisAndMultiply(factor.Solve(residual)),
                prior - cross.TransposeThisAndMultiply(factor.Solve(cross)));
        }
    }
}
