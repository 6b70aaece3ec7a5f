namespace Krige.Hpc.Kernels.Reference;

/// <summary>The plain twins of local sums and binned pairs.</summary>
internal static class ReferenceDistanceSums
{
    public static Matrix LocalSums(Points sites, Matrix vectors, Points units, double[] bandwidths, Window window)
    {
        var sums = new Matrix(units.Count, vectors.Rows);
        for (int unit = 0; unit < units.Count; unit++)
        {
            for (int site = 0; site < sites.Count; site++)
            {
                double t = units.Distance(unit, sites, site) / bandwidths[unit];
                double weight = window == Window.Gaussian
                    ? Math.Exp(-t * t)
                    : Math.Pow(Math.Max(0, 1 - (t * t)), window == Window.Bisquare ? 2 : 4);
                for (int r = 0; r < vectors.Rows; r++)
                {
                    sums[unit, r] += weight * vectors[r, site];
                }
            }
        }

        return sums;
    }

    public static Matrix BinPairs(Clumps clumps, double[] edges)
    {
        (Points places, double[] counts, Matrix means, Matrix variances) = clumps;
        Matrix bins = clumps.EmptyBins(edges);
        for (int i = 0; i < places.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double distance = places.Distance(i, places, j), pairs = counts[i] * counts[j];
                int found = Array.BinarySearch(edges, distance), bin = (found < 0 ? ~found : found) - 1;
                if (bin < 0 || bin == bins.Rows)
                {
                    continue;
                }

                bins[bin, Clumps.Pairs] += pairs;
                bins[bin, Clumps.Distance] += pairs * distance;
                for (int r = 0; r < means.Rows; r++)
                {
                    double gap = means[r, i] - means[r, j];
                    bins[bin, Clumps.Squares + r] += pairs * ((gap * gap) + variances[r, i] + variances[r, j]);
                }
            }
        }

        return bins;
    }
}
