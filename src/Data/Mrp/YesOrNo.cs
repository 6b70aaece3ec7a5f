namespace Krige.Hpc.Data;

/// <summary>An outcome of two values. The later in order counts as yes: 1, TRUE, or "yes" after "no".</summary>
/// <param name="Meaning">What a yes is, as in vote = 1.</param>
internal sealed record YesOrNo(string Meaning, bool[] Answers)
{
    /// <param name="kept">The survey's complete rows.</param>
    public static YesOrNo Read(Formula formula, TableBatch survey, int[] kept)
    {
        var outcome = formula.Outcome;
        var sources = outcome.ColumnNames()
            .Select(name => (Name: name, Cells: new LocatedRows.Source(survey, survey.Header.Find(name), kept)))
            .ToList();
        var inputs = sources.ConvertAll(source => new InputColumn(
            ColumnTyping.Infer(source.Name, source.Cells, MrpVariables.MadeFactors([outcome]).Contains(source.Name))));
        var frame = new Frame([.. sources.Zip(inputs, (source, input) => source.Cells.Read(input))], kept.Length);
        var observe = MrpVariables.Observer(inputs, frame, (row, problem) => survey.Fault(kept[row], problem));
        var operand = new Binder(formula, inputs, new Lessons(observe)).Bind(outcome);
        var values = observe(outcome, operand);
        string Label(double value) =>
            operand.Kind == OperandKind.Number ? Cells.Format(value) : operand.Labels[(int)value];

        var (name, tally) =
            (Variable.Label(outcome), values.CountBy(value => value).OrderByDescending(v => v.Value).ToList());
        if (tally is [var only])
        {
            throw new InputException(
                $"{survey.Header.Path}: the outcome {name} is {Cells.Show(Label(only.Key))} in every complete row, so "
                + "there is nothing to explain. Choose another outcome.");
        }

        if (tally is [var commonest, _, var third, ..])
        {
            var example = operand.Kind == OperandKind.Number
                ? Label(commonest.Key)
                : $"{new Expression.Text(0, Label(commonest.Key))}";
            var problem = $"the outcome {name} must have two values, and {Cells.Show(Label(third.Key))} is a third. "
                + $"It has {Wording.List(tally.Select(v => v.Key).Order().Select(Label))}. Leave the others blank, or "
                + $"say which is a yes, as in I({outcome} == {example}).";
            var at = kept[Array.IndexOf(values, third.Key)];
            throw sources is [var one] ? survey.Fault(at, one.Cells.Column, problem) : survey.Fault(at, problem);
        }

        var yes = values.Max();
        return new($"{name} = {Label(yes)}", Array.ConvertAll(values, value => value == yes));
    }
}
