using Krige.Hpc.Kernels.Families;

namespace Krige.Hpc.Kernels.Cpu;

/// <summary>The inner loops, compiled for one vector width.</summary>
internal interface ICpuKernels
{
    ITileMath Tiles { get; }

    ICovarianceFill Fill(Correlation correlation);

    IGroupMap Fields(Waves waves, Team team);

    Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] scales, Window window, Team team);

    Matrix BinPairs(Clumps clumps, double[] edges, Team team);
}

internal sealed class CpuKernels<T> : ICpuKernels
    where T : struct, ISimd<T>
{
    public ITileMath Tiles { get; } = new TileMath<T>();

    public ICovarianceFill Fill(Correlation correlation) => correlation.Simplest() switch
    {
        { Family: Family.Exponential } => Fill(default(Exponential<T>)),
        { Family: Family.Gaussian } => Fill(default(Gaussian<T>)),
        { Family: Family.Powered } => Fill(new Powered<T>(correlation.Shape)),
        { Family: Family.Spherical } => Fill(default(Spherical<T>)),
        { Family: Family.Wave } => Fill(default(Wave<T>)),
        { Shape: 1.5 } => Fill(new HalfIntegerMatern<T>(0)),
        { Shape: 2.5 } => Fill(new HalfIntegerMatern<T>(1.0 / 3)),
        _ => Fill(new TabulatedMatern<T>(MaternTable.For(correlation.Shape))),
    };

    public IGroupMap Fields(Waves waves, Team team) => new FieldSums<T>(waves, team);

    public Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] scales, Window window, Team team) =>
        new CpuLocalSums<T>(sites, vectors, units, scales, window).Run(team);

    public Matrix BinPairs(Clumps clumps, double[] edges, Team team) => new CpuPairBins<T>(clumps, edges).Run(team);

    private static CovarianceFill<T, TFamily> Fill<TFamily>(TFamily family)
        where TFamily : struct, IFamily<T> => new(family);
}
