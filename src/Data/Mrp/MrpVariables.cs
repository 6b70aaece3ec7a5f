using static Krige.Hpc.Data.Expression;

namespace Krige.Hpc.Data;

/// <summary>A column that people are told apart by.</summary>
/// <param name="OfArea">Its value in each area, if it is the area's and not the person's own.</param>
internal sealed record PersonColumn(InputColumn Input, double[]? OfArea);

/// <summary>
/// Gives the columns of a formula the levels of the population, and turns types of people into terms.
/// </summary>
internal static class MrpVariables
{
    /// <summary>The columns that the expressions wrap in factor().</summary>
    public static HashSet<string> MadeFactors(IEnumerable<Expression> expressions) =>
    [
        .. expressions.SelectMany(expression => expression.Walk()).OfType<Call>().Where(call => call.MakesFactor)
            .Select(call => call.Subject).OfType<Name>().Select(name => name.Value),
    ];

    /// <summary>Evaluates expressions on a frame, and refuses a value that is not finite.</summary>
    public static Func<Expression, Operand, double[]> Observer(
        IReadOnlyList<InputColumn> inputs, Frame frame, Func<int, string, InputException> fault) =>
        (expression, operand) => operand.Evaluate(frame) is var values
            && Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var row
                ? throw fault(row, Variable.Undefined(expression, inputs, frame, row))
                : values;

    /// <summary>A survey's column with the population's levels, among which must be all of its own.</summary>
    public static InputColumn Widen(
        ColumnRecipe recipe, LocatedRows.Source survey, IReadOnlyList<string> inFrame, string population)
    {
        // A variable that no table has is refused where the tables are read.
        if (recipe.Levels.Count == 0 || inFrame.Count == 0) return new(recipe);

        // The survey's spelling is kept, since the formula may quote it.
        var own = new InputColumn(recipe);
        inFrame = [.. inFrame.Select(level => own.ValueOf(level) >= 0 ? level : own.Resembled(level) ?? level)];
        if (inFrame.Except(recipe.Levels).FirstOrDefault(Totals.IsLabel) is { } total)
        {
            Notes.Warn(
                $"{population}: {Cells.Show(total)} is taken as a level of {recipe.Name} that no respondent has. If it "
                + "is the sum of the other levels, remove it: their people are counted twice.");
        }

        var levels = recipe.Kind switch
        {
            ColumnRecipe.Text => Levels.Sorted(inFrame),
            ColumnRecipe.Number => Levels.Sorted(inFrame.Where(l => Cells.TryNumber(l, out _)).Select(double.Parse)),
            _ => recipe.Levels,
        };
        var input = new InputColumn(recipe with { Levels = levels });
        var known = inFrame.Select(level => input.ValueOf(level)).Where(double.IsFinite).ToHashSet();
        var (table, column, rows) = survey;
        foreach (var row in rows.Where(row => !known.Contains(input.Meant(table.Text(row, column), table.Header))))
        {
            throw table.Fault(
                row,
                column,
                $"the level {Cells.Show(table.Text(row, column))} is not in the population ({population}), whose "
                + $"levels of {recipe.Name} are {Wording.List(Levels.Sorted(inFrame))}. Spell it as one of those, or "
                + "add its people.");
        }

        return Lookalikes.Find(levels) is var (first, second) && new[] { first, second }.Except(recipe.Levels).Any()
            ? throw new InputException(
                $"{population}: the levels {Cells.Show(first)} and {Cells.Show(second)} of {recipe.Name} seem to be "
                + "one. Spell them alike.")
            : input;
    }

    /// <param name="respondents">From whom scale() and poly() learn their constants.</param>
    /// <param name="types">Of respondents and of the population.</param>
    /// <param name="surveyFault">Makes the error for a respondent.</param>
    public static List<MrpTerm> Terms(
        Formula formula, TermList terms, InputColumn[] inputs, Frame respondents, Frame types,
        Func<int, string, InputException> surveyFault, string population)
    {
        var binder = new Binder(formula, inputs, new Lessons(Observer(inputs, respondents, surveyFault)));
        Variable[] variables = [.. terms.Variables.Select(expression => new Variable(binder, expression))];
        foreach (var (variable, own) in variables.Zip(Evaluate(respondents, surveyFault)))
        {
            if (!variable.IsFactor || Array.Exists(own[0], level => level != own[0][0])) continue;
            throw surveyFault(
                0,
                $"{variable.BasisNames[(int)own[0][0]]} here and in every complete row, so the factor "
                + $"{variable.Expression} has only one level. Remove it from the formula.");
        }

        var made =
            MrpTerm.Of(terms, variables, Evaluate(types, (_, problem) => new($"{population}: {problem}"))).ToList();
        return made.Find(term => !Vectors.AllFinite(term.Values)) is { } huge
            ? throw new InputException($"The term {huge.Name} overflows. Rescale its parts.")
            : made;

        double[][][] Evaluate(Frame frame, Func<int, string, InputException> fault) => Array.ConvertAll(variables, v =>
        {
            var values = v.Evaluate(frame);
            for (var row = 0; row < frame.Count; row++)
            {
                if (Variable.IsDefined(values, row)) continue;
                throw fault(row, Variable.Undefined(v.Expression, inputs, frame, row));
            }

            return values;
        });
    }
}
