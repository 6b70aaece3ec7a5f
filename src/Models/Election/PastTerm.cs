using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>
/// The part of a current value that the previous election explains, given that election at every station that had it:
/// F = sill slope · S + nugget slope · (Y − S), where S is the spatial part of Y. With one slope, F is known wherever
/// Y is.
/// </summary>
/// <param name="Filled">Y, kriged at the new stations.</param>
/// <param name="Mean">Of F, at every station.</param>
/// <param name="Uncertain">The stations where F is not known, in order.</param>
/// <param name="Covariance">Of F among those.</param>
internal sealed record PastTerm(double[] Filled, double[] Mean, int[] Uncertain, Matrix Covariance)
{
    /// <summary>For ordinary kriging.</summary>
    public static PastTerm None(int stations) => new(new double[stations], new double[stations], [], new(0, 0));

    public static PastTerm Of(
        Region region, int variable, Variogram model, double sillSlope, double nuggetSlope, IDevice device)
    {
        double[] filled = [.. region.Previous.Row(variable).ToArray().Select(y => double.IsNaN(y) ? 0 : y)];
        double[] mean = [.. filled.Select(y => nuggetSlope * y)];
        int[] uncertain = sillSlope == nuggetSlope ? region.New : [.. region.New.Concat(region.WithPast).Order()];
        if (uncertain is [])
        {
            return new(filled, mean, [], new(0, 0));
        }

        (double[] smooth, Matrix covariance) = Spatial(region, variable, model, uncertain, device);
        double[] noise = model.Noise(region.Returns, uncertain);
        double[] share = [.. uncertain.Select(j => region.HasPast(j) ? sillSlope - nuggetSlope : sillSlope)];
        foreach ((int i, int station) in uncertain.Index())
        {
            mean[station] += share[i] * smooth[i];
            for (int k = 0; k < uncertain.Length; k++)
            {
                covariance[i, k] *= share[i] * share[k] * model.PartialSill;
            }

            if (!region.HasPast(station))
            {
                filled[station] = smooth[i];
                covariance[i, i] += nuggetSlope * nuggetSlope * model.Nugget * noise[i];
            }
        }

        return new(filled, mean, uncertain, covariance);
    }

    public PastTerm Times(double slope) => new(
        Filled, [.. Mean.Select(value => slope * value)], Uncertain,
        new(Covariance.Rows, Covariance.Columns, [.. Covariance.Values.Select(value => slope * slope * value)]));

    /// <summary>The covariance of weighted sums of F over the stations, one sum to a row of weights.</summary>
    public Matrix Among(Matrix weights, IDevice device)
    {
        Matrix own = weights.SelectColumns(Uncertain);
        return Uncertain is [] ? new(own.Rows, own.Rows) : device.Multiply(device.Multiply(own, Covariance), own);
    }

    /// <summary>Ordinary kriging of S at some stations, with the errors' covariance in partial sills.</summary>
    private static (double[] Mean, Matrix Covariance) Spatial(
        Region region, int variable, Variogram model, int[] targets, IDevice device)
    {
        int[] known = region.WithPast;
        Points sites = region.Points.Select(known), places = region.Points.Select(targets);
        var vectors = new Matrix(
            2, known.Length, [.. known.Select(_ => 1.0), .. known.Select(j => region.Previous[variable, j])]);
        using ICovarianceSystem system =
            device.Load(sites, model.Noise(region.Returns, known), vectors, region.Correlation);
        using IFactor factor = model.Factor(system, region.Returns, known, variable);

        Matrix cross = Correlations(places, sites), weights = factor.Solve(cross), gram = factor.Whitened.Gram;
        double[] gap = [.. weights.Times(vectors.Row(0)).Select(sum => 1 - sum)], mean = weights.Times(vectors.Row(1));
        SmallAlgebra.AddScaled(mean, gram[0, 1] / gram[0, 0], gap);
        Matrix covariance = Correlations(places, places);
        SmallAlgebra.AddScaled(covariance.Values, -1, device.Multiply(weights, cross).Values);
        covariance.AddOuter(1 / gram[0, 0], gap);
        return (mean, covariance);

        Matrix Correlations(Points rows, Points columns)
        {
            var h = new Matrix(rows.Count, columns.Count);
            for (int i = 0; i < h.Rows; i++)
            {
                for (int k = 0; k < h.Columns; k++)
                {
                    h[i, k] = region.Correlation.At(rows.Distance(i, columns, k) / model.Range);
                }
            }

            return h;
        }
    }
}
