namespace Krige.Hpc.Data;

/// <summary>
/// A count column. Its value is that of its level in a <see cref="Frame"/>; NaN if the fit never saw it.
/// </summary>
internal readonly record struct CountColumn(int Column, string Level, double Value);

/// <summary>
/// Where one table has one predictor: in a plain column (else -1), or in columns named variable=level.
/// </summary>
internal sealed record PredictorColumns(TableHeader Header, int Plain, IReadOnlyList<CountColumn> Counts)
{
    /// <summary>Watches the plain column.</summary>
    public MissingCodes Codes { get; } = new(Header, Plain);

    /// <summary>Null if the table does not have the predictor.</summary>
    /// <param name="keyColumn">A column that is no predictor, or -1.</param>
    public static PredictorColumns? Find(TableHeader header, InputColumn input, int keyColumn)
    {
        var counts = header.CountsOf(input.Name)
            .ConvertAll(count => new CountColumn(count.Column, count.Level, input.ValueOf(count.Level)));

        // A column in another spelling counts a level only if no column has that level's own.
        var exact = counts.Select(count => count.Level).ToHashSet();
        counts = counts.ConvertAll(count => input.Resembled(count.Level) is { } level && !exact.Contains(level)
            ? count with { Value = input.Meant(count.Level, header) }
            : count);

        var plain = header.Find(input.Name) is var found && found == keyColumn ? -1 : found;
        if (counts.Count == 0) return plain < 0 ? null : new PredictorColumns(header, plain, []);

        var obstacle = plain >= 0
            ? $"{input.Name} is both a plain column and count columns. Remove one or the other."
            : Obstacle(header, input, counts);
        return obstacle is null
            ? new PredictorColumns(header, -1, counts)
            : throw new InputException($"{header.Path}: {obstacle}");
    }

    private static string? Obstacle(TableHeader header, InputColumn input, List<CountColumn> counts)
    {
        string Names(IEnumerable<CountColumn> some) => Wording.List(some.Select(count => header.Names[count.Column]));

        var unseen = counts.FindAll(count => double.IsNaN(count.Value));
        if (counts.Except(unseen).GroupBy(count => count.Value).FirstOrDefault(same => same.Count() > 1) is { } twins)
        {
            return $"the columns {Names(twins)} count the same level. Keep one.";
        }

        if (input.Recipe.Levels.Count == 0)
        {
            // A lone column is always the whole of its total, so it would say that everyone has that value.
            return unseen.Count > 0
                ? $"the fit took {input.Name} as a number, but {Names(unseen)} counts no number. "
                    + $"Name count columns like {input.Name}=1, or fit with these categories."
                : counts.Count == 1
                    ? $"{Names(counts)} is the only count column of {input.Name}. Add one for each other value, "
                        + $"or give its mean in a plain column '{input.Name}'."
                    : null;
        }

        var absent = input.Recipe.Levels.Where(level => !counts.Exists(count => count.Value == input.ValueOf(level)))
            .Select(level => $"{input.Name}={level}")
            .ToList();
        if (absent.Count == 0) return null;
        var misspelt = unseen.Count > 0 ? $" The fit never saw {Names(unseen)}: check the spelling." : "";
        return $"there is no count column {Wording.List(absent)}, though the fit has that level. "
            + $"Add it, with zeros if nobody has the level.{misspelt}";
    }
}
