namespace Krige.Hpc.Kernels;

/// <summary>
/// The heavy arithmetic of every model: a few coarse operations whose big operands stay on the device. Sums run in a
/// fixed order, so a result does not depend on the number of threads, nor on what else is in the same call or in
/// flight beside it. Every member may be called from several threads at once.
/// </summary>
internal interface IDevice : IDisposable
{
    /// <summary>What the device is, in words for the user.</summary>
    string Name { get; }

    /// <summary>How many shards to have in flight: two where one can be copied while the other is computed.</summary>
    int ShardsInFlight => 1;

    /// <summary>How many factorizations of this order it takes, side by side, to keep the device busy.</summary>
    int Concurrency(int order);

    /// <summary>Moves a system to the device, to be factored at any number of parameter values.</summary>
    /// <param name="noise">The diagonal N of K = H + ratio·N: one over the number of respondents at each site.</param>
    /// <param name="vectors">The vectors V to whiten, one to a row, each with a value for every site.</param>
    /// <exception cref="DeviceException">The triangle of K does not fit in the device's memory.</exception>
    ICovarianceSystem Load(Points sites, double[] noise, Matrix vectors, Correlation correlation);

    /// <summary>
    /// As <see cref="Load"/>, for Vecchia's approximation to K: each site is conditioned on its neighbours alone, in a
    /// small factorization of its own. The failure that is reported is that of the first site whose matrix has no
    /// factor.
    /// </summary>
    /// <exception cref="DeviceException">The sites, neighbours and vectors do not fit in a GPU's memory.</exception>
    ILikelihood LoadNeighbours(
        Points sites, double[] noise, Matrix vectors, Correlation correlation, Neighbours neighbours);

    /// <summary>A·B': the product of every row of one matrix with every row of the other.</summary>
    Matrix Multiply(Matrix a, Matrix b);

    /// <summary>
    /// The map whose entry (g, r) is Σ over units u of group g, and sites s, of weight(u) · H(u, s) · vectors[r, s].
    /// The cross-covariance H is never stored.
    /// </summary>
    IGroupMap CrossProduct(Points sites, Matrix vectors, Correlation correlation, double range);

    /// <summary>The map whose entry (g, f) is Σ over units u of group g of weight(u) · field f at u.</summary>
    IGroupMap Fields(Waves waves);

    /// <summary>
    /// Entry (u, r) is Σ over sites s of window(distance(u, s) / bandwidths[u]) · vectors[r, s]. A bandwidth is
    /// positive, and may be infinite.
    /// </summary>
    Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window);

    /// <summary>
    /// Row b sums over the unordered pairs of observations whose distance is above edges[b] and at most edges[b + 1]:
    /// one, the distance, and each variable's squared difference. It is fastest with the places in spatial order.
    /// </summary>
    Matrix BinPairs(Clumps clumps, double[] edges);
}

/// <summary>Sites and vectors that are on a device.</summary>
internal interface ILikelihood : IDisposable
{
    /// <summary>Fills and factors K = H(distance / range) + ratio·N, and keeps only what a likelihood needs.</summary>
    /// <exception cref="NotPositiveDefiniteException">K has no Cholesky factor.</exception>
    Whitened Whiten(double range, double ratio);
}

/// <summary>Sites and vectors whose whole covariance matrix is factored.</summary>
internal interface ICovarianceSystem : ILikelihood
{
    /// <summary>As <see cref="ILikelihood.Whiten"/>, but the factor stays on the device until it is disposed.</summary>
    IFactor Factor(double range, double ratio);
}

/// <summary>A Cholesky factor of K that is on a device.</summary>
internal interface IFactor : IDisposable
{
    Whitened Whitened { get; }

    /// <summary>K⁻¹b for each row b.</summary>
    Matrix Solve(Matrix rows);

    /// <summary>c'K⁻¹c for each group, where c = Σ over its units u of weight(u) · H(u, sites).</summary>
    double[] Explained(PointGroups groups);

    /// <summary>The diagonal of K⁻¹.</summary>
    double[] InverseDiagonal();
}

/// <summary>
/// A function of place, with several values, that stays on a device while shards of units go through it.
/// </summary>
internal interface IGroupMap : IDisposable
{
    /// <summary>The weighted sum of the function over each group: one row to a group.</summary>
    Matrix Apply(PointGroups groups);
}

/// <summary>All that a Gaussian likelihood needs of K: log |K|, and the Gram matrix V K⁻¹ V'.</summary>
internal sealed record Whitened(double LogDeterminant, Matrix Gram);
