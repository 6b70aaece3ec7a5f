using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Solvers;

/// <summary>
/// Kriging whose surface is H(s, support)·weights everywhere, with one vector of weights for a set of residuals.
/// </summary>
internal abstract class GlobalKriging(KrigingModel model, double range, IDevice device) : IKriging
{
    private Matrix? weightsOfMeans;

    public abstract SufficientStatistics Statistics { get; }

    /// <summary>The sites that carry weights; null for all of them.</summary>
    public abstract int[]? Support { get; }

    /// <summary>
    /// Whether a <see cref="KeptFactor"/> owns this, so that those who borrow it cannot dispose of it.
    /// </summary>
    public bool IsKept { get; set; }

    /// <summary>The weights for each row of values at the sites.</summary>
    public abstract Matrix Weights(Matrix rows);

    public abstract (double[] Diagonal, Matrix Solved) Invert();

    public Kriged Condition(PointGroups groups)
    {
        Sites sites = model.Sites;
        weightsOfMeans ??= Weights(sites.Means);
        using IGroupMap kriged = device.CrossProduct(sites.PointsOf(Support), weightsOfMeans, model.Correlation, range);
        return new(kriged.Apply(groups), Explained(groups));
    }

    public void Dispose()
    {
        if (!IsKept)
        {
            Release();
        }
    }

    protected abstract double[] Explained(PointGroups groups);

    protected virtual void Release()
    {
    }
}

/// <summary>
/// With the range and ratio both fixed, every step of a study wants the same factor. This holds it between them.
/// </summary>
internal sealed class KeptFactor : IDisposable
{
    private readonly Lock gate = new();
    private (Respondents Respondents, GlobalKriging Kriging)? kept;

    /// <summary>The first respondents to ask are those whose factor is kept.</summary>
    public GlobalKriging Lend(Respondents respondents, Func<GlobalKriging> make)
    {
        lock (gate)
        {
            if (kept is null)
            {
                kept = (respondents, make());
                kept.Value.Kriging.IsKept = true;
            }

            if (ReferenceEquals(kept.Value.Respondents, respondents))
            {
                return kept.Value.Kriging;
            }
        }

        return make();
    }

    public void Dispose()
    {
        kept?.Kriging.IsKept = false;
        kept?.Kriging.Dispose();
        kept = null;
    }
}
