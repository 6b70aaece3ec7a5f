using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

/// <summary>What is done with K = H + ratio·N. This is where a fit spends its time.</summary>
internal interface ISolver : IDisposable
{
    /// <summary>How many evaluations to have in flight.</summary>
    int Concurrency { get; }

    /// <summary>The rough cost of one evaluation, in flops of a dense factorization that would take as long.</summary>
    double Flops { get; }

    /// <exception cref="InputException">The covariance matrix is not positive definite; the cause says so.</exception>
    SufficientStatistics Evaluate(double range, double ratio);

    /// <summary>As <see cref="Evaluate"/>, but keeps what a forecast needs.</summary>
    IKriging Factor(double range, double ratio);
}

/// <summary>Kriging at one (range, ratio).</summary>
internal interface IKriging : IDisposable
{
    SufficientStatistics Statistics { get; }

    Kriged Condition(PointGroups groups);

    /// <summary>
    /// What it takes to leave each site out: the diagonal of K⁻¹, and K⁻¹ times each row of
    /// <see cref="Sites.Basis"/>.
    /// </summary>
    (double[] Diagonal, Matrix Solved) Invert();
}

/// <summary>
/// For groups with correlations c with the sites, and kriging weights w, which are K⁻¹c if they are exact.
/// </summary>
/// <param name="Smoothed">w'[X y], with a row for each group.</param>
/// <param name="Explained">2w'c − w'Kw, which is c'K⁻¹c if the weights are exact.</param>
internal sealed record Kriged(Matrix Smoothed, double[] Explained);
