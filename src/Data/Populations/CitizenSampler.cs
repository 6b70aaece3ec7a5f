namespace Krige.Hpc.Data;

/// <summary>
/// Draws units by population, with replacement, from a stream whose total is not yet known. Each unit's citizens arrive
/// as a Poisson process whose rate is its size, and the earliest of all are kept.
/// </summary>
internal sealed class CitizenSampler(int count, Func<double> uniform)
{
    /// <summary>By minus the time, so that the latest is at the head.</summary>
    private readonly PriorityQueue<SampledUnit, double> earliest = new(count);

    private double latest = double.PositiveInfinity;

    public void Add(UnitBatch units, ReadOnlySpan<int> groups)
    {
        foreach (var unit in Enumerable.Range(0, groups.Length))
        {
            SampledUnit? kept = null;
            for (var time = 0.0; (time -= Math.Log(uniform()) / units.Sizes[unit]) < latest;)
            {
                kept ??= units.Keep(unit, groups[unit], new());
                if (earliest.Count == count) earliest.DequeueEnqueue(kept, -time);
                else earliest.Enqueue(kept, -time);
                if (earliest.Count == count && earliest.TryPeek(out _, out var head)) latest = -head;
            }
        }
    }

    /// <summary>Each citizen's unit. They are independent, so any run of them is a sample too.</summary>
    public SampledUnit[] Finish() =>
        [.. earliest.UnorderedItems.OrderByDescending(each => each.Priority).Select(each => each.Element)];
}
