namespace Krige.Hpc.Data;

/// <summary>Finds two levels that are probably one category typed in two ways.</summary>
internal static class Lookalikes
{
    /// <summary>A pair that is equal in its <see cref="Spelling.Loose"/> form, but for a final full stop.</summary>
    public static (string First, string Second)? Find(IEnumerable<string> levels) =>
        Spelling.Twins(levels, level => Spelling.Loose(level).TrimEnd('.'));
}
