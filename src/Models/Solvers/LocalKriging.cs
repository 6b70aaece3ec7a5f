using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Solvers;

/// <summary>
/// Kriging from neighbourhoods. The variance is that of the error which these weights really make, so where they fall
/// short of the exact ones the intervals widen to match.
/// </summary>
internal sealed class LocalKriging(
    Neighbourhoods neighbourhoods, double range, double ratio, SufficientStatistics statistics)
    : IKriging
{
    private readonly KrigingModel model = neighbourhoods.Model;

    public SufficientStatistics Statistics => statistics;

    public Kriged Condition(PointGroups groups)
    {
        var kriged = new Kriged(new Matrix(groups.Count, model.Sites.Means.Rows), new double[groups.Count]);
        bool single = groups.Starts.Index().All(start => start.Item == start.Index);
        Dictionary<int, double>[] weights = single
            ? []
            : [.. kriged.Explained.Select(_ => new Dictionary<int, double>())];
        foreach ((CellWork cell, (Kriged part, Matrix? own)) in neighbourhoods.InCells(
            groups, (cell, system) => InCell(cell, system, single)))
        {
            foreach ((int i, int group) in cell.Owners.Index())
            {
                SmallAlgebra.AddScaled(kriged.Smoothed.Row(group), 1, part.Smoothed.Row(i));
                kriged.Explained[group] = part.Explained[i];
                for (int j = 0; j < own?.Columns; j++)
                {
                    weights[group][cell.Sites[j]] = weights[group].GetValueOrDefault(cell.Sites[j]) + own[i, j];
                }
            }
        }

        for (int group = 0; group < weights.Length; group++)
        {
            kriged.Explained[group] =
                Explained(groups.Slice([groups.Starts[group], groups.Starts[group + 1]]), weights[group]);
        }

        return kriged;
    }

    /// <summary>Each site's entries are those of the inverse for its cell's neighbourhood.</summary>
    public (double[] Diagonal, Matrix Solved) Invert()
    {
        Sites sites = model.Sites;
        (double[] diagonal, Matrix solved) = (new double[sites.Count], new Matrix(sites.Basis.Rows, sites.Count));
        foreach ((CellWork cell, (int[] members, double[] own, Matrix part)) in neighbourhoods.InCells(
            PointGroups.Singly(sites.Points), (cell, _) => InvertAround(cell)))
        {
            foreach (int site in cell.Owners)
            {
                int at = Array.BinarySearch(members, site);
                diagonal[site] = own[at];
                for (int row = 0; row < solved.Rows; row++)
                {
                    solved[row, site] = part[row, at];
                }
            }
        }

        return (diagonal, solved);
    }

    public void Dispose()
    {
    }

    /// <summary>Where many sites lie on a cell's border, its neighbourhood may lack some of its own.</summary>
    private (int[] Members, double[] Diagonal, Matrix Solved) InvertAround(CellWork cell)
    {
        (Sites sites, int[] members) = (model.Sites, [.. cell.Sites.Union(cell.Owners).Order()]);
        using ICovarianceSystem system = neighbourhoods.Engine.Device.Load(
            sites.Points.Select(members), [.. members.Select(site => sites.Noise[site])], new(0, members.Length),
            model.Correlation);
        using IFactor factor = neighbourhoods.Factor(cell with { Sites = members }, system, range, ratio);
        return (members, factor.InverseDiagonal(), factor.Solve(sites.Basis.SelectColumns(members)));
    }

    /// <summary>A group of several units may span cells, and then its weights themselves are needed.</summary>
    private (Kriged, Matrix?) InCell(CellWork cell, ICovarianceSystem system, bool single)
    {
        using IFactor factor = neighbourhoods.Factor(cell, system, range, ratio);
        Matrix smoothed = neighbourhoods.Spread(cell, factor.Solve(model.Sites.Means.SelectColumns(cell.Sites)), range);
        if (single)
        {
            return (new(smoothed, factor.Explained(cell.Groups)), null);
        }

        PointGroups groups = cell.Groups, sites = PointGroups.Singly(model.Sites.Points.Select(cell.Sites));
        var correlations = new Matrix(groups.Count, sites.Count);
        for (int g = 0; g < groups.Count; g++)
        {
            PointGroups group = groups.Slice([groups.Starts[g], groups.Starts[g + 1]]);
            Sum(group.Units, group.Weights, sites).CopyTo(correlations.Row(g));
        }

        return (new(smoothed, new double[groups.Count]), factor.Solve(correlations));
    }

    /// <summary>2w'c − w'Hw − λw'Nw.</summary>
    private double Explained(PointGroups group, Dictionary<int, double> bySite)
    {
        int[] support = [.. bySite.Keys.Order()];
        double[] weights = [.. support.Select(site => bySite[site])];
        PointGroups sites = PointGroups.Singly(model.Sites.Points.Select(support));
        double[] c = Sum(group.Units, group.Weights, sites), hw = Sum(sites.Units, weights, sites);
        return weights.Select((w, i) => w * ((2 * c[i]) - hw[i] - (ratio * model.Sites.Noise[support[i]] * w))).Sum();
    }

    /// <summary>Σ weight·H(point, site) at each site.</summary>
    private double[] Sum(Points points, double[] weights, PointGroups sites)
    {
        using IGroupMap map = neighbourhoods.Engine.Device.CrossProduct(
            points, new(1, weights.Length, weights), model.Correlation, range);
        return map.Apply(sites).Values;
    }
}
