namespace Krige.Hpc.Data;

/// <summary>Counts the people whom a level puts in no district, or in several.</summary>
internal sealed class Coverage(DistrictLevel level)
{
    private double all, outside, shared, agreeing;
    private int firstOutside;

    /// <summary>Takes consecutive rows that have the same ids.</summary>
    public void Add(TableBatch batch, int row, ReadOnlySpan<char> ids, ReadOnlySpan<double> sizes)
    {
        if (level.Drawn is null && !ids.IsEmpty) return;
        var (several, agree) = (ids.Contains(IDrawnLevel.And), level.Column >= 0 && Holds(ids, batch.Text(row, level.Column)));
        foreach (var size in sizes)
        {
            if (outside == 0) firstOutside = batch.RowNumber(row++);
            (all, outside) = (all + size, outside + (ids.IsEmpty ? size : 0));
            (shared, agreeing) = (shared + (several ? size : 0), agreeing + (agree ? size : 0));
        }
    }

    public IEnumerable<string> Notes()
    {
        string People(double count) => $"{count:#,0.###} people ({100 * count / all:0.###}%)";
        if (outside > 0)
        {
            yield return level.Drawn is null
                ? $"{outside:#,0.###} people have a blank {level.Name}, and are in no district of that level."
                : $"{level.Drawn.FileName} puts {People(outside)} in no {level.Name}, first in row {firstOutside:N0}.";
        }

        if (shared > 0) yield return $"{People(shared)} are in more than one {level.Name}, and count in each.";
        if (level is { Drawn: { } drawn, Column: >= 0 })
        {
            yield return $"{level.Name} comes from {drawn.FileName}, which agrees with this table's own column for "
                + $"{People(agreeing)}.";
        }
    }

    private static bool Holds(ReadOnlySpan<char> ids, ReadOnlySpan<char> id)
    {
        foreach (var part in ids.Split(IDrawnLevel.And))
        {
            if (ids[part].SequenceEqual(id)) return true;
        }

        return false;
    }
}
