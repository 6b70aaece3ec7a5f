namespace Krige.Hpc.Data;

/// <summary>Turns the predictors of a row into its row of the design matrix X. Safe to share between threads.</summary>
internal sealed class Design
{
    /// <summary>Far above any real model, and low enough to refuse an id column used as a factor at once.</summary>
    public const int MostColumns = 2000;

    public Design(DesignRecipe recipe)
    {
        Validate(recipe);
        Recipe = recipe;
        var formula = Formula.Parse(recipe.Formula);
        var terms = new TermList(formula, recipe.Dot);
        OutcomeName = Variable.Label(formula.Outcome);
        Inputs = [.. recipe.Columns.Select(column => new InputColumn(column))];
        var binder = new Binder(formula, Inputs, new Lessons(recipe.Transforms));
        Variables = [.. terms.Variables.Select(expression => new Variable(binder, expression))];
        Columns = DesignColumn.Lay(formula, terms, Variables);
        ColumnNames = [.. Columns.Select(column => column.Name), .. recipe.Trend?.Names() ?? []];
    }

    public DesignRecipe Recipe { get; }

    public string OutcomeName { get; }

    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>The table columns that the predictors read, in the order of a <see cref="Frame"/>.</summary>
    public IReadOnlyList<InputColumn> Inputs { get; }

    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>Those of the formula, which come before any of the trend.</summary>
    public IReadOnlyList<DesignColumn> Columns { get; }

    public static InputException Damaged(string problem) =>
        new($"The fit's stored design is damaged: {problem}. Run the fit again.");

    /// <summary>The design matrix, row-major.</summary>
    /// <param name="fault">Makes the error for a row of the frame.</param>
    /// <param name="places">Needed if there is a trend.</param>
    public double[] Rows(Frame frame, Func<int, string, InputException> fault, Places? places = null)
    {
        var width = ColumnNames.Count;
        if ((long)frame.Count * width > Array.MaxLength)
        {
            throw fault(Array.MaxLength / width, $"there are too many rows for {width} coefficients. Split the table.");
        }

        // The test for collinear columns works on a copy.
        if (16.0 * frame.Count * width is var bytes && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InputException(
                $"{frame.Count:N0} rows of {width:N0} coefficients need {bytes / (1 << 30):N1} GiB, which is more "
                + "memory than there is. Ask for more, or use fewer terms or levels.");
        }

        var values = Variables.Select(variable => variable.Evaluate(frame)).ToArray();
        for (var row = 0; row < frame.Count; row++)
        {
            for (var v = 0; v < values.Length; v++)
            {
                if (Variable.IsDefined(values[v], row)) continue;
                throw fault(row, Variable.Undefined(Variables[v].Expression, Inputs, frame, row));
            }
        }

        var rows = new double[frame.Count * width];
        var product = new double[frame.Count];
        foreach (var (j, column) in Columns.Index())
        {
            Array.Fill(product, 1);
            foreach (var (v, basis) in column.Parts) Variables[v].Multiply(values[v], basis, product);
            for (var row = 0; row < product.Length; row++)
            {
                if (!double.IsFinite(product[row])) throw fault(row, $"{column.Name} overflows. Rescale its parts.");
                rows[(row * width) + j] = product[row];
            }
        }

        Recipe.Trend?.Fill(rows, places ?? throw new ArgumentNullException(nameof(places)));
        return rows;
    }

    /// <summary>A recipe comes from a file, so nothing that its types promise can be taken on trust.</summary>
    private static void Validate(DesignRecipe recipe)
    {
        static bool Distinct(IReadOnlyList<string>? texts) =>
            texts is not null && texts.OfType<string>().Distinct().Count() == texts.Count;

        static bool Sound(ColumnRecipe? column) =>
            column is { Name: not null } && Distinct(column.Levels) && column.Kind switch
            {
                ColumnRecipe.Number => column.Levels.All(level => Cells.TryNumber(level, out _)),
                ColumnRecipe.Logical => column.Levels.SequenceEqual(Cells.TruthLabels),
                _ => column.Kind == ColumnRecipe.Text && column.Levels.Count > 0 && !column.Levels.Contains(""),
            };

        if (recipe is not { Formula: not null, Columns: not null, Transforms: not null }
            || recipe.Trend is not (null or { Degree: >= 1 and <= Trend.MostDegree, Scale: > 0 })
            || !Distinct(recipe.Dot)
            || !recipe.Columns.All(Sound)
            || !recipe.Transforms.All(transform => transform is { Constants: not null } && Distinct(transform.Levels)))
        {
            throw Damaged("an entry is missing, repeated or of an unknown kind");
        }
    }
}
