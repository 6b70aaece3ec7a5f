using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>A regression on a few columns, which must not be collinear, with classical standard errors.</summary>
internal sealed class LeastSquares
{
    private readonly double[][] columns;
    private readonly double[] response;
    private readonly double[]? weights;

    public LeastSquares(double[][] columns, double[] response, double[]? weights = null)
    {
        (this.columns, this.response, this.weights) = (columns, response, weights);
        int width = columns.Length;
        var gram = new Matrix(width, width);
        double[] moments = new double[width];
        for (int j = 0; j < width; j++)
        {
            double[] weighted = Weighted(columns[j]);
            moments[j] = Wide.Dot(weighted, response);
            for (int k = j; k < width; k++)
            {
                gram[j, k] = Wide.Dot(weighted, columns[k]);
            }
        }

        Matrix root = SmallAlgebra.Cholesky(gram) is { } upper
            ? SmallAlgebra.InvertUpper(upper, width)
            : throw new ArgumentException("The columns are collinear.", nameof(columns));
        Unscaled = new(width, width, [.. Enumerable.Range(0, width).SelectMany(j => root.Times(root.Row(j)))]);
        Coefficients = root.Times(root.Combine(moments));
    }

    public double[] Coefficients { get; }

    /// <summary>(X'WX)⁻¹.</summary>
    public Matrix Unscaled { get; }

    public double[] Residuals()
    {
        double[] residuals = [.. response];
        for (int j = 0; j < columns.Length; j++)
        {
            SmallAlgebra.AddScaled(residuals, -Coefficients[j], columns[j]);
        }

        return residuals;
    }

    public double SumOfSquares()
    {
        double[] residuals = Residuals();
        return Wide.Dot(Weighted(residuals), residuals);
    }

    public double Sigma() => Math.Sqrt(SumOfSquares() / (response.Length - columns.Length));

    /// <summary>The coefficients with t intervals, and then sigma.</summary>
    public Parameter[] Summary(string[] names, double interval)
    {
        double sigma = Sigma();
        return
        [
            .. names.Select((name, j) => new Parameter(name, Parameter.Symmetric(
                Coefficients[j], sigma * Math.Sqrt(Unscaled[j, j]), interval, response.Length - columns.Length))),
            Parameter.Plain("sigma", sigma),
        ];
    }

    private double[] Weighted(double[] values) => weights is null ? values : Wide.Product(weights, values);
}
