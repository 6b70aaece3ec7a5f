using static Krige.Hpc.Data.Expression;

namespace Krige.Hpc.Data;

/// <summary>Matches a formula with a survey's columns, and learns its recipe from the complete rows.</summary>
internal sealed class DesignLearner
{
    private readonly Formula formula;
    private readonly TableHeader header;
    private readonly List<string> dot;
    private readonly TermList terms;
    private readonly List<string> predictors;

    public DesignLearner(Formula formula, TableHeader header, CoordinateColumns coordinates)
    {
        (this.formula, this.header) =
            (formula, header.Adopt(formula.Outcome.ColumnNames().Concat(formula.Predictors.ColumnNames())));
        dot = formula.Predictors.Walk().Any(part => part is Dot)
            ? [.. header.Names.Where(name => name.Length > 0).Except(formula.Outcome.ColumnNames())]
            : [];
        terms = new TermList(formula, dot);
        predictors = [.. terms.Variables.SelectMany(variable => variable.ColumnNames()).Distinct()];
        ColumnsRead = [.. formula.Outcome.ColumnNames().Union(predictors)];

        // A misspelt name after a minus sign would otherwise leave its term in the model.
        foreach (var name in formula.Predictors.ColumnNames().Except([coordinates.X, coordinates.Y, .. predictors]))
        {
            header.Require(name, "for the formula");
        }
    }

    /// <summary>The columns of the outcome, then of the predictors.</summary>
    public IReadOnlyList<string> ColumnsRead { get; }

    public (DesignRecipe Recipe, Frame Predictors, double[] Outcome) Learn(LocatedRows rows)
    {
        var madeFactors = terms.Variables.Append(formula.Outcome).SelectMany(variable => variable.Walk())
            .Select(part => part is Call { MakesFactor: true, Subject: Name name } ? name.Value : null)
            .ToHashSet();
        var inputs = predictors.Union(ColumnsRead)
            .Select(name => new InputColumn(ColumnTyping.Infer(name, rows.SourceOf(name), madeFactors.Contains(name))))
            .ToList();
        var frame = rows.Read(inputs);
        foreach (var input in inputs) CodedFactors.Check(terms.Variables, input.Recipe, rows.SourceOf(input.Name));

        double[] Observe(Expression expression, Operand operand)
        {
            var values = operand.Evaluate(frame);
            var row = Array.FindIndex(values, value => !double.IsFinite(value));
            return row < 0 ? values : throw rows.Fault(row, Variable.Undefined(expression, inputs, frame, row));
        }

        var outcome = Observe(formula.Outcome, BindOutcome(new Binder(formula, inputs, new Lessons(Observe)), rows));
        var binder = new Binder(formula, inputs, new Lessons(Observe));
        foreach (var expression in terms.Variables) RequireTwoLevels(new Variable(binder, expression), frame);

        var columns = inputs.Take(predictors.Count).Select(input => input.Recipe).ToList();
        return (new DesignRecipe(formula.Text, dot, columns, binder.Lessons.Known), frame, outcome);
    }

    private Operand BindOutcome(Binder binder, LocatedRows rows)
    {
        var outcome = binder.Bind(formula.Outcome);
        if (outcome.IsNumeric) return outcome;
        if (formula.Outcome is not Name name) return binder.Numeric(formula.Outcome);

        var (table, column, kept) = rows.SourceOf(name.Value);
        var row = kept.FirstOrDefault(row => !Cells.TryNumber(table.Text(row, column), out _), kept[0]);
        var example = new Text(0, table.Text(row, column).ToString());
        throw table.Fault(
            row,
            column,
            $"{Cells.Show(example.Value)} is not a number, and the outcome must be one. Use a column of numbers, "
            + $"or make one, as in I({name} == {example}).");
    }

    private void RequireTwoLevels(Variable variable, Frame frame)
    {
        if (!variable.IsFactor) return;
        var levels = variable.Evaluate(frame)[0];
        if (double.IsNaN(levels[0]) || Array.Exists(levels, level => level != levels[0])) return;
        throw new InputException(
            $"{header.Path}: the factor {variable.Expression} has only one level in the "
            + $"{Wording.Count(frame.Count, "complete row")} ({variable.BasisNames[(int)levels[0]]}). "
            + "Remove it from the formula.");
    }
}
