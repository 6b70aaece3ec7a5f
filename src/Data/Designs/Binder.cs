using static Krige.Hpc.Data.Expression;

namespace Krige.Hpc.Data;

/// <summary>
/// Gives names, constants and operators their meaning, and checks their types. Calls go to <see cref="Functions"/>.
/// </summary>
internal sealed class Binder(Formula formula, IReadOnlyList<InputColumn> columns, Lessons lessons)
{
    private const int LongestRange = 10_000;

    public Formula Formula => formula;

    public Lessons Lessons => lessons;

    public int IndexOf(string column) =>
        columns.Index().FirstOrDefault(input => input.Item.Name == column) is { Item: not null } found
            ? found.Index
            : throw Design.Damaged($"it has no entry for the column {column}");

    public Operand Bind(Expression expression) => expression switch
    {
        Name name => Column(IndexOf(name.Value)),
        Number number => Operand.Constant(number.Value),
        Truth truth => Operand.Constant(truth.Value ? 1 : 0).AsLogical(),
        Text text => Operand.Constant(text.Value),
        Group group => Bind(group.Inner),
        Unary { Operator: "!" } not => Numeric(not.Operand).Map(x => x == 0 ? 1 : 0).AsLogical(),
        Unary { Operator: "-" } minus => Numeric(minus.Operand).Map(x => -x),
        Unary plus => Numeric(plus.Operand).Map(x => x),
        Binary { Operator: "%in%" } membership => Membership(membership),
        Binary { Operator: "==" or "!=" } equality => Equality(equality),
        Binary binary => Operation(binary),
        Call call => new Functions(this, call).Bind(),
        _ => throw formula.Fault(expression, "a dot stands for terms, so it cannot go here. Name a column."),
    };

    public Operand Numeric(Expression expression) =>
        Bind(expression) is { IsNumeric: true } operand
            ? operand
            : throw formula.Fault(
                expression,
                $"{expression} is text or a factor, but a number is needed. Use a column of numbers, "
                + "or compare it with == or %in%.");

    /// <summary>The levels that an expression has as a factor. A column's own are in its recipe.</summary>
    public IReadOnlyList<string> LevelsOf(Expression expression, Operand operand) =>
        expression is Name name ? columns[IndexOf(name.Value)].Recipe.Levels : lessons.LevelsOf(expression, operand);

    /// <summary>A number that is written out, with any sign; null for anything else.</summary>
    public static double? Literal(Expression expression) => expression switch
    {
        Number number => number.Value,
        Unary { Operator: "-", Operand: Number number } => -number.Value,
        _ => null,
    };

    /// <summary>Two operands as text with one list of labels, so that equal text has equal values.</summary>
    public static (Operand, Operand) WithSharedLabels(Operand a, Operand b)
    {
        var labels = a.Labels.Union(b.Labels).ToList();
        return (a.Relabel(OperandKind.Text, labels), b.Relabel(OperandKind.Text, labels));
    }

    private static double Test(double a, double b, bool holds) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;

    private Operand Column(int index)
    {
        var values = new Operand(OperandKind.Number, [], frame => frame.Columns[index]);
        var recipe = columns[index].Recipe;
        return recipe.Kind switch
        {
            ColumnRecipe.Number => values,
            ColumnRecipe.Logical => values.AsLogical(),
            _ => values.As(OperandKind.Text, recipe.Levels),
        };
    }

    private Operand Operation(Binary binary)
    {
        // As in R, FALSE & x and TRUE | x have a value even where x has none.
        Func<double, double, double> function = binary.Operator switch
        {
            "+" => (a, b) => a + b,
            "-" => (a, b) => a - b,
            "*" => (a, b) => a * b,
            "/" => (a, b) => a / b,
            "^" => (a, b) => b == 2 ? a * a : Math.Pow(a, b),
            "<" => (a, b) => Test(a, b, a < b),
            ">" => (a, b) => Test(a, b, a > b),
            "<=" => (a, b) => Test(a, b, a <= b),
            ">=" => (a, b) => Test(a, b, a >= b),
            "&" => (a, b) => a == 0 || b == 0 ? 0 : Test(a, b, true),
            "|" => (a, b) => Math.Abs(a) > 0 || Math.Abs(b) > 0 ? 1 : Test(a, b, false),
            _ => throw formula.Fault(binary, "inside a function, : can only follow %in%. To multiply, write *."),
        };
        var result = Numeric(binary.Left).Zip(Numeric(binary.Right), function);
        return binary.Operator is "+" or "-" or "*" or "/" or "^" ? result : result.AsLogical();
    }

    private Operand Equality(Binary binary)
    {
        var (left, right) = (Bind(binary.Left), Bind(binary.Right));
        var equal = IsConstant(binary.Right) ? IsAmong(left, [binary.Right])
            : IsConstant(binary.Left) ? IsAmong(right, [binary.Left])
            : null;
        if (equal is null)
        {
            if (left.IsNumeric != right.IsNumeric)
            {
                throw formula.Fault(binary, "this compares text with numbers. Compare like with like.");
            }

            if (!left.IsNumeric) (left, right) = WithSharedLabels(left, right);
            equal = left.Zip(right, (a, b) => Test(a, b, a == b));
        }

        return (binary.Operator == "==" ? equal : equal.Map(x => 1 - x)).AsLogical();
    }

    private Operand Membership(Binary binary) => IsAmong(Bind(binary.Left), Set(binary.Right)).AsLogical();

    private static bool IsConstant(Expression expression) => expression is Text || Literal(expression) is not null;

    private IEnumerable<Expression> Set(Expression expression) => expression switch
    {
        Call { Function: "c" } list => list.Arguments.SelectMany(argument => Set(argument.Value)),
        Binary { Operator: ":" } range when (Literal(range.Left), Literal(range.Right)) is ({ } from, { } to)
            && to >= from && to - from < LongestRange =>
            Enumerable.Range(0, (int)(to - from) + 1).Select(step => new Number(range.Position, from + step)),
        _ when IsConstant(expression) => [expression],
        _ => throw formula.Fault(expression, "%in% needs constants, such as c(\"a\", \"b\"), c(1, 3) or 1:5."),
    };

    private Operand IsAmong(Operand operand, IEnumerable<Expression> constants)
    {
        var wanted = constants.SelectMany(constant => Matches(operand, constant)).ToHashSet();
        return operand.Map(value => wanted.Contains(value) ? 1 : 0);
    }

    /// <summary>The values of an operand that equal a constant. A number equals any text that spells it.</summary>
    private IEnumerable<double> Matches(Operand operand, Expression constant)
    {
        var (text, number) = ((constant as Text)?.Value, Literal(constant));
        if (!operand.IsNumeric)
        {
            if (text is not null && !operand.Labels.Contains(text))
            {
                Notes.Warn(
                    $"In the formula, {constant} equals no value that it is compared with. The nearest is "
                    + $"{Cells.Show(Wording.Nearest(text, operand.Labels))}.");
            }

            return operand.Labels.Index()
                .Where(label => label.Item == text || (Cells.TryNumber(label.Item, out var x) && x == number))
                .Select(label => (double)label.Index);
        }

        if (number is { } value || Cells.TryNumber(text, out value) || Cells.TryTruth(text, out value)) return [value];
        throw formula.Fault(constant, $"{constant} is text, but it is compared with numbers. Write a number.");
    }
}
