namespace Krige.Hpc.Data;

internal enum MrpTermKind
{
    /// <summary>One coefficient of a number, whose units are the user's.</summary>
    Slope,

    /// <summary>One coefficient of a person's trait that is 0 or 1.</summary>
    Contrast,

    /// <summary>A coefficient for each level, all drawn from one normal.</summary>
    Pooled,
}

/// <summary>
/// A part of the linear predictor. A row, which is a type of person or else an area, takes one of the term's
/// coefficients, times its own value.
/// </summary>
/// <param name="Coefficients">Their names, such as race=Black.</param>
/// <param name="Levels">For each row, an index into <paramref name="Coefficients"/>.</param>
internal sealed record MrpTerm(
    string Name, MrpTermKind Kind, bool ByArea, IReadOnlyList<string> Coefficients, int[] Levels, double[] Values)
{
    public const string Intercept = "(Intercept)";

    public bool IsPooled => Kind == MrpTermKind.Pooled;

    public bool IsInteraction { get; init; }

    public static MrpTerm Unpooled(string name, bool byArea, double[] values) => new(
        name, !byArea && values.All(value => value is 0 or 1) ? MrpTermKind.Contrast : MrpTermKind.Slope, byArea,
        [name], new int[values.Length], values);

    /// <summary>
    /// The terms of a formula. A factor of two levels is a contrast; one of more, and any interaction with a factor, is
    /// pooled over the levels that occur.
    /// </summary>
    /// <param name="values">Of each variable, for each type of person.</param>
    public static IEnumerable<MrpTerm> Of(TermList terms, Variable[] variables, double[][][] values)
    {
        foreach (var term in terms.Terms)
        {
            var factors = Array.FindAll(term, v => variables[v].IsFactor);
            var ones = Enumerable.Repeat(1.0, values[term[0]][0].Length).ToArray();
            List<(string[] Names, double[] Values)> products = [([], ones)];
            foreach (var v in term.Except(factors))
            {
                products =
                [
                    .. from basis in variables[v].BasisNames.Zip(values[v])
                       from product in products
                       select ((string[])[.. product.Names, basis.First],
                           product.Values.Zip(basis.Second, (a, b) => a * b).ToArray()),
                ];
            }

            var (labels, levels) =
                Cross([.. factors.Select(v => (variables[v].BasisNames, values[v][0]))], ones.Length);
            var crossed = factors.Select(v => Variable.Label(variables[v].Expression));
            foreach (var (names, product) in products)
            {
                yield return factors.Length == 0 ? Unpooled(string.Join(':', names), byArea: false, product)
                    : term.Length == 1 && labels.Length <= 2
                        ? Unpooled(labels[^1], byArea: false, Array.ConvertAll(levels, level => (double)level))
                        : new(
                            string.Join(':', crossed.Concat(names)), MrpTermKind.Pooled, ByArea: false,
                            [.. labels.Select(label => string.Join(':', names.Prepend(label)))], levels, product)
                        {
                            IsInteraction = term.Length > 1,
                        };
            }
        }
    }

    /// <summary>The combinations of levels that occur, the first factor varying slowest, and each row's.</summary>
    private static (string[] Labels, int[] Levels) Cross(
        (IReadOnlyList<string> Names, double[] Levels)[] factors, int rows)
    {
        (string[] labels, var levels) = ([""], new int[rows]);
        foreach (var (names, own) in factors)
        {
            var codes = levels.Select((level, row) => ((long)level * names.Count) + (long)own[row]).ToArray();
            var seen = codes.Distinct().Order().ToArray();
            var before = Array.ConvertAll(labels, label => label == "" ? "" : $"{label}:");
            labels = Array.ConvertAll(seen, code => before[code / names.Count] + names[(int)(code % names.Count)]);
            levels = Array.ConvertAll(codes, code => Array.BinarySearch(seen, code));
        }

        return (labels, levels);
    }
}
