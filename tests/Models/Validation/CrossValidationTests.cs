using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Validation;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Validation;

public class CrossValidationTests
{
    private const double Range = 0.3, PartialSill = 2;

    private static readonly CrossValidationOptions Both = new(true, true, 3, 0.34, 1, 0.9);

    private static readonly Respondents Shared = new Study(1, 24, 40, 1, Study.Exponential, Range, 1, 0.5).Respondents;

    [Theory]
    [InlineData("Dense", 1e-10)]
    [InlineData("LowRank", 1e-5)]
    [InlineData("Vecchia", 1e-10)]
    public void EverySolverEqualsRefittingWithoutThoseHeldOut(string solver, double tolerance) =>
        AssertRefits(Fixed(Shared, 0.25, Enum.Parse<SolverKind>(solver)), 0.25, tolerance);

    [Fact]
    public void NoNuggetIsNeeded() => AssertRefits(Fixed(Shared.Subset([.. Enumerable.Range(0, 24)]), 0), 0, 1e-10);

    [Fact]
    public void AModelMayHaveNoCoefficient() =>
        AssertRefits(Fixed(Shared with { Coefficients = [], Design = new(Shared.Count, 0) }, 0.25), 0.25, 1e-10);

    [Fact]
    public void ALevelThatIsAllHeldOutIsNotPredictedAndPriorsStillHold()
    {
        // One respondent has a level of their own, and its contrast shares a prior with the intercept.
        Respondents rare = Shared with
        {
            Coefficients = ["(Intercept)", "x", "common"],
            Design = new(
                40, 3, [.. Enumerable.Range(0, 40).SelectMany(i => new[] { 1, Shared.Design[i, 1], i == 7 ? 0 : 1 })]),
        };
        CrossValidation result = AssertRefits(Fixed(rare, 0.25, SolverKind.Dense, "beta~normal(0.2,0.5)"), 0.25, 1e-9);
        Assert.Equal([9, 9], result.Respondents.Where(row => !row.IsScored).Select(row => row.FileRow));
        Assert.All(result.Scores, score => Assert.Equal(39, score.Respondents));
    }

    [Fact]
    public void LocalKrigingIsNearTheExactAndIntervalsCoverASimulatedTruth()
    {
        Respondents many = Study.Noisy(1100, (x, y) => 2 * Math.Sin(7 * x) * Math.Cos(5 * y));
        CrossValidationOptions alone = Both with { Blocks = false };
        CrossValidation exact = CrossValidation.Run(Fixed(many, 0.45), alone, Study.Engine(1));
        CrossValidation local = CrossValidation.Run(Fixed(many, 0.45, SolverKind.Vecchia), alone, Study.Engine(1));
        Assert.All(exact.Respondents.Zip(local.Respondents), pair =>
            Assert.Equal(pair.First.Kriging.Mean, pair.Second.Kriging.Mean, 0.01));
        Assert.InRange(local.Change!.Value.MeanChange, 1e-12, 0.02);
        Assert.All(exact.Scores, score => Assert.Equal(0.9, score.Coverage, 0.03));
        Assert.Equal(1.05, exact.Scores[0].Rmse, 0.06);
        Assert.Equal(Math.Sqrt(2), exact.Scores[1].Rmse, 0.1);
    }

    private static Fit Fixed(
        Respondents respondents, double ratio, SolverKind solver = SolverKind.Dense, params string[] priors) => new(
        respondents, Study.Exponential,
        new PriorRequest(
            [$"range~{Distribution.Fixed(Range)}", $"ratio~{Distribution.Fixed(ratio)}",
                $"partial_sill~{Distribution.Fixed(PartialSill)}", .. priors])
            .Resolve(Study.Exponential, 1, 1),
        new(Method.Grid, 2, 1, 0, 1, 1), [],
        [new(null, [new(Range, ratio, 1)], new(solver, SolverReason.Asked, solver == SolverKind.Vecchia ? 63 : 0))]);

    /// <summary>The textbook equations of universal kriging, on the respondents as they come.</summary>
    private static CrossValidation AssertRefits(Fit fit, double ratio, double tolerance)
    {
        CrossValidation result = CrossValidation.Run(fit, Both, Study.Engine(1));
        Respondents all = fit.Respondents;
        int n = all.Count, p = all.Design.Columns;
        Matrix<double> x = Study.Dense(all.Design), identity = Matrix<double>.Build.DenseIdentity(n);
        Matrix<double> covariance =
            PartialSill * (Study.Correlations(all.Places, all.Places, fit.Correlation, Range) + (ratio * identity));
        Vector<double> y = Vector<double>.Build.Dense(all.Outcome);
        double residual = Math.Pow((p == 0 ? y : y - (x * x.QR().Solve(y))).L2Norm(), 2) / (n - p);
        Assert.Equal(2 * n, result.Respondents.Count);
        foreach (HeldOut row in result.Respondents.Where(row => row.IsScored))
        {
            int own = row.FileRow - 2;
            Matrix<double> pick = Matrix<double>.Build.DenseOfRowVectors(result.Respondents
                .Where(
                    other => other.Scheme == row.Scheme && other != row
                        && (row.Place is null || other.Place!.Value.Fold != row.Place.Value.Fold))
                .Select(other => identity.Row(other.FileRow - 2)));
            void Check((double Mean, double Sd) ours, Matrix<double> k, IReadOnlyList<CoefficientPrior> priors)
            {
                Matrix<double> inverse = pick.Transpose() * (pick * k * pick.Transpose()).Inverse() * pick;
                Vector<double> weights = inverse * k.Row(own);
                (double mean, double variance) = (weights * y, k[own, own] - (weights * k.Row(own)));
                if (p > 0)
                {
                    Matrix<double> precision = x.Transpose() * inverse * x;
                    Vector<double> pull = x.Transpose() * inverse * y, a = x.Row(own) - (weights * x);
                    foreach ((int j, double centre, double sd) in priors)
                    {
                        (precision[j, j], pull[j]) = (precision[j, j] + (1 / sd / sd), pull[j] + (centre / sd / sd));
                    }

                    mean += a * precision.PseudoInverse() * pull;
                    variance += a * precision.PseudoInverse() * a;
                }

                Assert.Equal(mean, ours.Mean, tolerance);
                Assert.Equal(Math.Sqrt(variance), ours.Sd, tolerance);
            }

            Check(row.Kriging, covariance, fit.PriorSet().Coefficients);
            Check(row.Ols, residual * identity, []);
        }

        Assert.InRange(result.Respondents.Count(row => !row.IsScored), 0, 2);
        return result;
    }
}
