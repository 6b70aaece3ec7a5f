namespace Krige.Hpc.Host.Tests.Workflow;

public sealed class BootstrapStudyTests : IDisposable
{
    private readonly Workspace work = new Workspace().WithStudy(160);

    /// <summary>
    /// For a coefficient, a quarter of the data doubles the width. Pooling adds the scatter between subsamples, whose
    /// variance is 3/4 of a subsample's own, and that takes it to 2 × √1.75 = 2.6.
    /// </summary>
    [Fact]
    public void PoolingWidensIntervalsAsTheoryHasIt()
    {
        work.Run("fit @survey.csv --formula y~x --coords e,n --fix range=0.02,ratio=5 --draws 200 --out @fit");
        work.Run("brss @fit --replicates 40 --fractions 0.25 --subsample-counts 1,8 --out @brss");
        Results study = work.Read("brss/brss.csv");
        double[] Of(string column) => [.. study[column].Where((_, row) => study.Texts("variable")[row] == "beta[x]")];
        Assert.Equal([1, 1, 8], Of("subsamples"));
        Assert.Equal([1, 2, 2.6], Of("width_ratio"), (a, b) => Math.Abs(a - b) < 0.2);
        Assert.Equal([0, Math.Sqrt(3), Math.Sqrt(3.0 / 8)], Of("gap"), (a, b) => Math.Abs(a - b) <= 0.3 * a);
        Assert.InRange(Of("coverage")[0], 0.78, 0.98);
        Assert.InRange(Of("coverage")[2], 0.97, 1);
        Assert.InRange(Math.Abs(Of("bias")[0]), 0, Of("rmse")[0] / 2);
    }

    public void Dispose() => work.Dispose();
}
