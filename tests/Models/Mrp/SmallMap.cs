using Krige.Hpc.Data;
using Krige.Hpc.Models.Mrp;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Krige.Hpc.Models.Tests.Mrp;

/// <summary>
/// A model with every part, and its plain dense formulas. Its 13 areas are a pair with no respondent, a block of 2 × 4
/// with one such area, an island and a pair.
/// </summary>
internal static class SmallMap
{
    public const int Areas = 13, Types = 6;
    public const double CoefficientMean = 0.2, CoefficientSd = 0.7;

    private static readonly (int, int)[] Pairs =
        [(0, 1), (2, 3), (3, 4), (4, 5), (6, 7), (7, 8), (8, 9), (2, 6), (3, 7), (4, 8), (5, 9), (11, 12)];

    /// <summary>
    /// The covariance of an intrinsic CAR that sums to zero in each component is the Laplacian's pseudo-inverse.
    /// </summary>
    private static readonly Matrix<double> FieldRoot = RootOfPseudoInverse();

    public static MrpModel Model(int mostColumns = MrpModel.MostColumns, bool spatial = true, bool independent = true)
    {
        MrpTerm Pooled(string name, bool byArea, int levels, double[] values) => new(
            name, MrpTermKind.Pooled, byArea, [.. Enumerable.Range(0, levels).Select(level => $"{name}={level}")],
            [.. values.Select((_, row) => row % levels)], values);
        double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];
        var data = new MrpData
        {
            Areas = [.. Enumerable.Range(0, Areas).Select(area => $"{area}")],
            Adjacency = spatial ? new(Areas, Pairs) : null,
            Terms =
            [
                MrpTerm.Unpooled(MrpTerm.Intercept, true, Ones(Areas)), Pooled("age", false, 3, Ones(Types)),
                MrpTerm.Unpooled("male", false, [0, 1, 0, 1, 0, 1]), Pooled("age:sex", false, 6, Ones(Types)),
                Pooled("sex:x", false, 2, [0.5, -1, 0, 1, -0.3, 0.2]),
                MrpTerm.Unpooled("z", true, [.. Enumerable.Range(0, Areas).Select(area => Math.Sin(area))]),
                Pooled("region", true, 4, Ones(Areas)),
            ],
            TypeCount = Types,
            Answers = [],
            Poststrata = new([], [], 0),
        };
        return new(data, new([$"beta~normal({CoefficientMean},{CoefficientSd})"]), independent, mostColumns);
    }

    public static IEnumerable<MrpAnswer> Respondents(int count, Random random) =>
        Enumerable.Range(0, count).Select(_ => new MrpAnswer(random.Next(3, Areas), random.Next(Types), false));

    /// <summary>The row that turns a draw into a cell's logit.</summary>
    public static Vector<double> Row(MrpModel model, int area, int type)
    {
        var weights = model.Data.Terms.Select(term => (term, Row: term.ByArea ? area : type))
            .ToDictionary(t => $"beta[{t.term.Coefficients[t.term.Levels[t.Row]]}]", t => t.term.Values[t.Row]);
        weights[$"spatial[{area}]"] = weights[$"independent[{area}]"] = 1;
        return Vector<double>.Build.DenseOfEnumerable(model.Variables.Select(name => weights.GetValueOrDefault(name)));
    }

    /// <summary>Given the sds, a draw is the mean plus the root times standard normals.</summary>
    public static (Vector<double> Mean, Matrix<double> Root) Prior(MrpModel model, double[] sds)
    {
        List<string> names = [.. model.Variables];
        (var mean, var root) =
            (Vector<double>.Build.Dense(names.Count), Matrix<double>.Build.Dense(names.Count, names.Count));
        mean.SetSubVector(model.FirstSd, sds.Length, Vector<double>.Build.Dense(sds));
        double Sd(string name) => mean[names.IndexOf(name)];
        foreach ((int i, string name) in names.Index())
        {
            (mean[i], root[i, i]) = name.Split('[', '=') switch
            {
                ["beta", var term, _] => (0, Sd($"sd[{term}]")),
                ["beta", _] => (CoefficientMean, CoefficientSd),
                ["independent", _] => (0, Sd("independent_sd")),
                _ => (mean[i], 0),
            };
        }

        if (names.IndexOf("spatial[0]") is >= 0 and int first)
        {
            root.SetSubMatrix(first, first, Sd("spatial_sd") * FieldRoot);
        }

        return (mean, root);
    }

    public static Vector<double> DrawFromPrior(MrpModel model, Random random)
    {
        (Vector<double> mean, Matrix<double> root) = Prior(model, [.. model.Sds.Select(_ => 2 * random.NextDouble())]);
        return mean + (root * Vector<double>.Build.Random(mean.Count, new Normal(random)));
    }

    private static Matrix<double> RootOfPseudoInverse()
    {
        var incidence = Matrix<double>.Build.Dense(
            Pairs.Length, Areas, (pair, area) => area == Pairs[pair].Item1 ? 1 : area == Pairs[pair].Item2 ? -1 : 0);
        var evd = incidence.TransposeThisAndMultiply(incidence).Evd(Symmetricity.Symmetric);
        return evd.EigenVectors * evd.D.Map(value => value > 1e-9 ? 1 / Math.Sqrt(value) : 0);
    }
}
