using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// Pathwise conditioning cell by cell. A draw's prior field and its noise at a site are the same in every cell, so the
/// draws are joint across cells, and nothing of the size of sites × draws is ever held.
/// </summary>
/// <param name="numbers">For each draw, ascending, its place in a site's stream of noise.</param>
internal sealed class LocalFields(
    Neighbourhoods neighbourhoods, PointSolution[] solutions, IGroupMap prior, long seed, int[] numbers)
{
    /// <summary>Adds the kriged part of the mean and of each draw to each group's row.</summary>
    public void AddTo(Matrix sums, PointGroups groups)
    {
        foreach ((CellWork cell, Matrix part) in neighbourhoods.InCells(groups, InCell))
        {
            foreach ((int i, int group) in cell.Owners.Index())
            {
                SmallAlgebra.AddScaled(sums.Row(group), 1, part.Row(i));
            }
        }
    }

    private Matrix InCell(CellWork cell, ICovarianceSystem system)
    {
        Sites sites = neighbourhoods.Model.Sites;
        Matrix field = prior.Apply(PointGroups.Singly(sites.Points.Select(cell.Sites))),
            means = sites.Means.SelectColumns(cell.Sites);
        var noise = new Matrix(cell.Sites.Length, numbers[^1] + 1);
        foreach ((int j, int site) in cell.Sites.Index())
        {
            var random = new RandomStream(seed, Purpose.SiteNoise, site);
            foreach (ref double value in noise.Row(j))
            {
                value = Math.Sqrt(sites.Noise[site]) * random.Normal();
            }
        }

        var sums = new Matrix(cell.Groups.Count, 1 + numbers.Length);
        foreach (PointSolution solution in solutions)
        {
            ForecastPoint point = solution.Point;
            Matrix residuals = Sites.Residuals(means, solution.Coefficients);
            foreach ((int i, int draw) in point.Draws.Index())
            {
                double sd = Math.Sqrt(solution.Variances[i].Nugget);
                for (int j = 0; j < residuals.Columns; j++)
                {
                    residuals[1 + i, j] -= field[j, draw] + (sd * noise[j, numbers[draw]]);
                }
            }

            using IFactor factor = neighbourhoods.Factor(cell, system, point.Range, point.Ratio);
            Matrix weights = factor.Solve(residuals);
            SmallAlgebra.Scale(weights.Row(0), point.Weight);
            PosteriorFields.Scatter(neighbourhoods.Spread(cell, weights, point.Range), point.Draws, sums);
        }

        return sums;
    }
}
