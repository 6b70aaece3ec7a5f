using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Models.Numerics.SmallAlgebra;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// Equations 3 and 4 for one variable, solved exactly by blocks. Given the previous election, the current value is the
/// <see cref="PastTerm"/> plus a swing with an unknown mean. So the swing is kriged, and its trend has a constant under
/// a flat prior, and whatever the past term leaves unknown at reported stations under a standard normal one. With no
/// past term this is ordinary kriging, equation 2.
/// </summary>
internal sealed class Cokriging : IDisposable
{
    /// <summary>Rows of the inverse are solved for this many at a time.</summary>
    public const int Band = 768;

    private readonly Tally tally;
    private readonly Variogram swing;
    private readonly PastTerm past;
    private readonly IDevice device;
    private readonly Points sites;
    private readonly ICovarianceSystem system;
    private readonly IFactor factor;

    /// <summary>Over all stations: the terms of the trend, then the swing, then the previous value.</summary>
    private readonly Matrix vectors;

    /// <summary>K⁻¹ times each of the vectors at the reported stations.</summary>
    private readonly Matrix solved;

    /// <summary>A root of the covariance of the trend's coefficients, with a column for each of the vectors.</summary>
    private readonly Matrix root;

    /// <summary>The coefficients of the swing and of the previous value, in the units of that root.</summary>
    private readonly double[] ofSwing, ofPrevious;

    public Cokriging(Tally tally, int variable, Variogram swing, PastTerm past, IDevice device)
    {
        (this.tally, this.swing, this.past, this.device) = (tally, swing, past, device);
        int[] reported = tally.Reported;
        vectors = Vectors(variable);
        sites = tally.Region.Points.Select(reported);
        Matrix known = vectors.SelectColumns(reported);
        system = device.Load(sites, swing.Noise(tally.Returns, reported), known, tally.Region.Correlation);
        try
        {
            factor = swing.Factor(system, tally.Returns, reported, variable);
        }
        catch
        {
            system.Dispose();
            throw;
        }

        solved = factor.Solve(known);
        Matrix gram = factor.Whitened.Gram;
        int[] terms = [.. Enumerable.Range(0, Terms)];
        Matrix precision = gram.SelectRows(terms).SelectColumns(terms);
        Array.ForEach(terms[1..], term => precision[term, term]++);
        double[] inverse = InvertUpper(Cholesky(precision)!, Terms).Values;
        root = new Matrix(Terms + 2, Terms, [.. inverse, .. new double[2 * Terms]]).Transposed();
        (ofSwing, ofPrevious) = (root.Times(gram.Row(Terms)), root.Times(gram.Row(Terms + 1)));
    }

    private int Terms => vectors.Rows - 2;

    /// <summary>The prediction at each pending station, and its kriging variance, nugget included.</summary>
    /// <returns>Also how far each prediction moves for a unit of the slope.</returns>
    public (double[] Mean, double[] Variance, double[] Lever) Predict()
    {
        int[] pending = tally.Pending;
        var (mean, variance, lever) =
            (new double[pending.Length], new double[pending.Length], new double[pending.Length]);
        if (pending is [])
        {
            return (mean, variance, lever);
        }

        var targets = PointGroups.Singly(tally.Region.Points.Select(pending));
        using IGroupMap map = device.CrossProduct(sites, solved, tally.Region.Correlation, swing.Range);
        Matrix own = vectors.SelectColumns(pending).Transposed(), gaps = Less(own, map.Apply(targets));
        Matrix whitened = device.Multiply(gaps, root);
        double[] explained = factor.Explained(targets), noise = swing.Noise(tally.Returns, pending);
        foreach ((int i, int j) in pending.Index())
        {
            Span<double> gap = whitened.Row(i), loadings = own.Row(i)[1..Terms];
            int at = Array.BinarySearch(past.Uncertain, j);
            mean[i] = past.Mean[j] - gaps[i, Terms] + Dot(gap, ofSwing);
            lever[i] = gaps[i, Terms + 1] - Dot(gap, ofPrevious);
            variance[i] = Math.Max(0, (at < 0 ? 0 : past.Covariance[at, at]) + (swing.Nugget * noise[i])
                + (swing.PartialSill * (1 - explained[i] + Dot(gap, gap) - Dot(loadings, loadings))));
        }

        return (mean, variance, lever);
    }

    /// <summary>The covariance of the errors in the open constituencies' outstanding means.</summary>
    public Matrix MeanCovariance()
    {
        (Matrix cross, Matrix among) = tally.MeanCorrelations(sites, swing.Range, device);
        Matrix own = device.Multiply(tally.Weights, vectors), covariance = past.Among(tally.Weights, device);
        Matrix whitened = device.Multiply(Less(own, device.Multiply(cross, solved)), root);
        Matrix explained = device.Multiply(factor.Solve(cross), cross);
        double[] noise = tally.MeanNoise(swing.TypicalElectorate);
        for (int g = 0; g < covariance.Rows; g++)
        {
            covariance[g, g] += swing.Nugget * noise[g];
            for (int h = 0; h < covariance.Rows; h++)
            {
                covariance[g, h] += swing.PartialSill * (among[g, h] - explained[g, h]
                    + Dot(whitened.Row(g), whitened.Row(h)) - Dot(own.Row(g)[1..Terms], own.Row(h)[1..Terms]));
            }
        }

        return covariance;
    }

    /// <summary>
    /// Each reported station's value less its prediction from all the others, and the variance of that.
    /// </summary>
    /// <param name="slope">A normal prior for what the past term's slope lacks.</param>
    /// <returns>Also the generalised sum of squares of all the swings.</returns>
    public (double[] Residual, double[] Variance, double Squares) LeaveOneOut((double Mean, double Variance) slope)
    {
        // P is the precision of the reported swings r once the trend is integrated out, and y their previous values.
        int count = sites.Count;
        Matrix whitened = device.Multiply(solved.Transposed(), root), known = vectors.SelectColumns(tally.Reported);
        double[] pr = solved.Row(Terms).ToArray(), py = solved.Row(Terms + 1).ToArray();
        Span<double> r = known.Row(Terms), y = known.Row(Terms + 1);
        AddScaled(pr, -1, whitened.Times(ofSwing));
        AddScaled(py, -1, whitened.Times(ofPrevious));
        AddScaled(r, -slope.Mean, y);
        AddScaled(pr, -slope.Mean, py);

        // Integrating the slope out takes shrink · Py y'P from P.
        double shrink = slope.Variance / (swing.PartialSill + (slope.Variance * Dot(py, y)));
        AddScaled(pr, -shrink * Dot(py, r), py);
        var (residual, variance) = (new double[count], new double[count]);
        foreach (int[] band in Enumerable.Range(0, count).Chunk(Band))
        {
            var units = new Matrix(band.Length, count);
            Array.ForEach(band, i => units[i - band[0], i] = 1);
            Matrix inverse = factor.Solve(units);
            foreach (int i in band)
            {
                double precision =
                    inverse[i - band[0], i] - Dot(whitened.Row(i), whitened.Row(i)) - (shrink * py[i] * py[i]);
                (residual[i], variance[i]) = (pr[i] / precision, swing.PartialSill / precision);
            }
        }

        return (residual, variance, Dot(pr, r) / swing.PartialSill);
    }

    public void Dispose()
    {
        factor.Dispose();
        system.Dispose();
    }

    private static Matrix Less(Matrix a, Matrix b)
    {
        var difference = new Matrix(a.Rows, a.Columns, [.. a.Values]);
        AddScaled(difference.Values, -1, b.Values);
        return difference;
    }

    private Matrix Vectors(int variable)
    {
        int[] seen = [.. tally.Reported.Select(j => Array.BinarySearch(past.Uncertain, j)).Where(at => at >= 0)];
        Matrix loadings = Roots.Loadings(past.Covariance, seen);
        var all = new Matrix(loadings.Rows + 3, tally.Returns.Count);
        all.Row(0).Fill(1);
        for (int term = 0; term < loadings.Rows; term++)
        {
            for (int at = 0; at < loadings.Columns; at++)
            {
                all[1 + term, past.Uncertain[at]] = loadings[term, at] / Math.Sqrt(swing.PartialSill);
            }
        }

        Array.ForEach(tally.Reported, j => all[all.Rows - 2, j] = tally.Values[variable, j] - past.Mean[j]);
        past.Filled.CopyTo(all.Row(all.Rows - 1));
        return all;
    }
}
