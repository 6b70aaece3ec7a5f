using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Kriging;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Ecological;

/// <summary>Small sets of units, and plain dense forms of them.</summary>
internal static class Towns
{
    public const string Seed = "0N0XIzNsQ0O2";

    public static Engine Engine => Study.Engine(threads: 1);

    public static double[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    /// <summary>Units on the unit square, whose rates are 0.7 and 0.3 plus a wave and noise.</summary>
    public static Units Make(int seed, int count, double wave = 0.1)
    {
        var random = new Random(seed);
        double[] Uniform() => Each(count, _ => random.NextDouble());
        double[] east = Uniform(), north = Uniform(), x = Uniform();
        return new(
            "town.csv", x,
            Each(count, u => 0.3 + (0.4 * x[u]) + (wave * Math.Sin(6 * east[u])) + (0.2 * (random.NextDouble() - 0.5))),
            Each(count, _ => random.Next(20, 900)), new(east, north, new double[count]));
    }

    public static EcologicalOptions Options(int draws, int chains = 2, int burnIn = 10) =>
        new(Methods.All, new Sampling(Method.Mcmc, draws, chains, burnIn, 1, 1));

    public static Vector<double> Vector(double[] values) => CreateVector.Dense(values);

    public static Matrix<double> Design(Units units) => CreateMatrix.DenseOfColumnArrays(Goodman.Columns(units));

    /// <summary>Each unit's nearest others, by sorting all of them.</summary>
    public static int[][] Neighbours(Points places, int count) =>
    [
        .. places.X.Select((_, unit) => Enumerable.Range(0, places.Count).Where(other => other != unit)
            .OrderBy(other => places.Distance(unit, places, other)).Take(count).ToArray()),
    ];

    public static Matrix<double> Weights(int[][] neighbours) => CreateMatrix.Dense(
        neighbours.Length, neighbours.Length, (i, j) => neighbours[i].Contains(j) ? 1.0 / neighbours[i].Length : 0);

    public static Parameter Named(this IEnumerable<Parameter> parameters, string name) =>
        parameters.Single(parameter => parameter.Name == name);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
    }
}
