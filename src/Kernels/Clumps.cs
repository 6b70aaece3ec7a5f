namespace Krige.Hpc.Kernels;

/// <summary>
/// Observations gathered at their places, with all that a semivariogram needs of them. The matrices have a row for
/// each variable and a column for each place.
/// </summary>
/// <param name="Variances">The mean squared deviation from the mean at that place.</param>
internal sealed record Clumps(Points Places, double[] Counts, Matrix Means, Matrix Variances)
{
    /// <summary>The columns of binned pairs: their number, their summed distance, then one for each variable.</summary>
    public const int Pairs = 0, Distance = 1, Squares = 2;

    /// <summary>Checks the arguments of a binning, and gives its result with nothing summed yet.</summary>
    public Matrix EmptyBins(double[] edges)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Counts.Length, Places.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Means.Columns, Places.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual((Variances.Rows, Variances.Columns), (Means.Rows, Means.Columns));
        ArgumentOutOfRangeException.ThrowIfZero(Means.Rows);
        return edges is [>= 0, _, ..] && edges.Zip(edges.Skip(1)).All(bin => bin.First < bin.Second)
            ? new Matrix(edges.Length - 1, Squares + Means.Rows)
            : throw new ArgumentException("The edges of bins must rise, from zero or more.", nameof(edges));
    }

    /// <summary>
    /// Eight rows of values, each filled out to a length with its last: X, Y, Z, the count (filled out with zeros),
    /// then the means and the variances of a variable and of the next. The last variable stands in for its own next.
    /// </summary>
    public double[] Pack(int variable, int length)
    {
        int next = Math.Min(variable + 1, Means.Rows - 1);
        var rows = new Matrix(8, length);
        void Fill(int row, ReadOnlySpan<double> values)
        {
            rows.Row(row).Fill(values[^1]);
            values.CopyTo(rows.Row(row));
        }

        Fill(0, Places.X);
        Fill(1, Places.Y);
        Fill(2, Places.Z);
        Counts.CopyTo(rows.Row(3));
        Fill(4, Means.Row(variable));
        Fill(5, Means.Row(next));
        Fill(6, Variances.Row(variable));
        Fill(7, Variances.Row(next));
        return rows.Values;
    }

    /// <summary>Enters four sums for each bin, which were made from one <see cref="Pack"/>.</summary>
    public void Unpack(int variable, ReadOnlySpan<double> sums, Matrix bins)
    {
        for (int bin = 0; bin < bins.Rows; bin++)
        {
            sums.Slice(4 * bin, Squares).CopyTo(bins.Row(bin));
            sums.Slice((4 * bin) + Squares, Math.Min(2, Means.Rows - variable))
                .CopyTo(bins.Row(bin)[(Squares + variable)..]);
        }
    }
}
