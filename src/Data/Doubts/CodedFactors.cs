using System.Text.RegularExpressions;

namespace Krige.Hpc.Data;

/// <summary>Doubts a column that a formula takes as a quantity, when its numbers seem to name categories.</summary>
internal static partial class CodedFactors
{
    /// <param name="variables">Those of the formula. Only a bare name among them is doubted.</param>
    public static void Check(IEnumerable<Expression> variables, ColumnRecipe recipe, LocatedRows.Source source)
    {
        var name = variables.OfType<Expression.Name>().FirstOrDefault(each => each.Value == recipe.Name);
        if (name is null || recipe.Kind != ColumnRecipe.Number) return;
        var (table, column, rows) = source;
        if (!Array.TrueForAll(rows, row => double.IsInteger(table.Number(row, column)))) return;

        // With two values, a slope and a contrast are one model.
        var codes = rows.Select(row => table.Text(row, column).ToString()).Distinct().ToList();
        var padded = codes.Find(code => code is ['0', _, ..] && Codes.IsDigits(code));
        if (codes.Count < 3 || (padded is null && !Unordered().IsMatch(recipe.Name))) return;
        Notes.Warn(
            $"{table.Header.Path}: {recipe.Name} is taken as a quantity, with one slope over its {codes.Count:N0} "
            + $"values, such as {Cells.Show(padded ?? codes[0])}. If they are codes for categories, write "
            + $"factor({name}).");
    }

    /// <summary>Names of categories that have no order. Education and income bands are often meant as scales.</summary>
    [GeneratedRegex(
        @"^([a-z]+[._ ])?(input)?(race|ethnic(ity)?|religion|relig|religpew|denomination|region|division"
        + @"|state|province|county|country|district|constituency|marital|marstat|occupation|employ(ment)?|gender|party"
        + @"|language|zip|zcta|fips)[._ ]?(code|id|fips|fp|cat|status|[0-9]+)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Unordered();
}
