namespace Krige.Hpc.Data;

/// <summary>
/// Keeps a few units of every district of one level as they stream by. A district's units are cut, in file order, into
/// strata of about equal population, and each keeps one unit with probability proportional to its size. Strata are
/// merged as a district grows, so a small district keeps every unit.
/// </summary>
internal sealed class StrataSampler(Func<double> uniform)
{
    /// <summary>Strata for the whole level, and the least and most for one district.</summary>
    private const int Budget = 24_576, Fewest = 16, Most = 1024;

    private readonly List<Run?> runs = [];
    private int begun;

    private int Target => Math.Clamp(Budget / Math.Max(1, begun), Fewest, Most);

    /// <summary>Takes consecutive units of a batch that are in one group.</summary>
    /// <param name="id">The number of their id at this level.</param>
    public void Add(int id, int group, UnitBatch units, int first, int count)
    {
        while (runs.Count <= id) runs.Add(null);
        if (runs[id] is null && int.IsPow2(++begun)) runs.ForEach(Merge);
        var run = runs[id] ??= new();
        var sizes = units.Sizes;
        for (var unit = first; unit < first + count; unit++)
        {
            run.People += sizes[unit];
            if (run.People > run.NextChange)
            {
                units.Keep(unit, group, run.Chosen ??= new());
                run.NextChange = run.People < run.Width ? run.People / uniform() : 0;
            }

            if (run.People < run.Width) continue;
            run.Close();
            if (run.Strata.Count > 2 * Target) Merge(run);
        }
    }

    /// <summary>The strata of each id that has people.</summary>
    public IEnumerable<(int Id, List<Stratum> Strata)> Finish()
    {
        foreach (var (id, run) in runs.Index().Where(each => each.Item is not null))
        {
            if (run!.Chosen is not null) run.Close();
            Merge(run);
            yield return (id, run.Strata);
        }
    }

    private void Merge(Run? run)
    {
        if (run is null || run.Strata.Count <= Target) return;
        run.Width = run.Strata.Sum(stratum => stratum.People) / Target;
        var merged = new List<Stratum>();
        foreach (var (unit, people) in run.Strata)
        {
            if (merged is [.., var last] && last.People + (people / 2) < run.Width)
            {
                var both = last.People + people;
                merged[^1] = new(uniform() * both < people ? unit : last.Unit, both);
            }
            else
            {
                merged.Add(new(unit, people));
            }
        }

        run.Strata = merged;
    }

    private sealed class Run
    {
        public List<Stratum> Strata { get; set; } = [];

        /// <summary>The people at which a stratum is full.</summary>
        public double Width { get; set; }

        public SampledUnit? Chosen { get; set; }

        public double People { get; set; }

        /// <summary>The count of people at which the open stratum next changes its unit.</summary>
        public double NextChange { get; set; }

        public void Close()
        {
            Strata.Add(new(Chosen!, People));
            (Chosen, People, NextChange) = (null, 0, 0);
        }
    }
}
