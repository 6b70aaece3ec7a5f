namespace Krige.Hpc.Data;

/// <summary>The people of one area who are in the same district of every level, by type.</summary>
/// <param name="Districts">Indices into <see cref="Poststrata.Districts"/>.</param>
internal sealed record Poststratum(int Area, int[] Districts, int[] Types, double[] People);

/// <summary>A population as weights for the predictions of a model.</summary>
/// <param name="Districts">By level as requested, the areas first, then by id in ordinal order.</param>
/// <param name="People">In all the areas.</param>
internal sealed record Poststrata(IReadOnlyList<District> Districts, IReadOnlyList<Poststratum> Strata, double People)
{
    public long Cells => Strata.Sum(stratum => (long)stratum.Types.Length);
}
