using System.Runtime.InteropServices;

namespace Krige.Hpc.Data;

/// <summary>
/// Sorts units into groups that share every district, and sums their sizes and design rows. Sums run in file order, so
/// they do not depend on the file's format or on where its batches end.
/// </summary>
/// <param name="width">The length of a design row.</param>
internal sealed class DistrictTally(string path, DistrictLevel[] levels, int width)
{
    private readonly NameIndex[] ids =
        [.. levels.Select(level => new NameIndex(path, level.Name) { IsExact = level.Drawn is not null })];

    private readonly Coverage[] coverage = [.. levels.Select(level => new Coverage(level))];
    private readonly int[] current = new int[levels.Length];
    private readonly Dictionary<int[], int> groups = new(new SameIds());
    private readonly List<int[]> groupIds = [];
    private readonly List<double> groupSizes = [];
    private readonly List<double[]> groupSums = [];

    /// <summary>By level, and then by the number of an id. A drawn level's id may stand for several.</summary>
    private int[][][] districtsOfId = [];

    public int GroupCount => groupIds.Count;

    /// <summary>The number of a group's id at one level, or -1.</summary>
    public int IdOf(int group, int level) => groupIds[group][level];

    /// <summary>Known after <see cref="Finish"/>.</summary>
    public int[] DistrictsOf(int level, int id) => id < 0 ? [] : districtsOfId[level][id];

    /// <summary>
    /// Notes the districts of a batch's rows, and gives the group of each that has people and a district.
    /// </summary>
    public void Enter(UnitBatch batch, Span<int> groupOfUnit)
    {
        var changed = batch.NewDistricts;
        var sizes = batch.RowSizes;
        for (int first = 0, length, units = 0; first < sizes.Length; first += length)
        {
            length = changed[(first + 1)..].IndexOf(true) is >= 0 and var same ? same + 1 : sizes.Length - first;
            var run = sizes.Slice(first, length);
            for (var level = 0; level < levels.Length; level++)
            {
                current[level] = levels[level] is { Drawn: null, Column: var column }
                    ? ids[level].FindOrAddId(batch.Batch, first, column)
                    : ids[level].FindOrAdd(batch.Ids(first, level));
                coverage[level].Add(batch.Batch, first, batch.Ids(first, level), run);
            }

            var peopled = current.AsSpan().ContainsAnyExcept(-1) ? length - run.Count(0) : 0;
            if (peopled > 0) groupOfUnit.Slice(units, peopled).Fill(CurrentGroup());
            units += peopled;
        }
    }

    /// <summary>Adds the units of a batch, whose design rows are given by column.</summary>
    public void Add(ReadOnlySpan<int> groupOfUnit, ReadOnlySpan<double> sizes, double[][] designColumns)
    {
        for (int first = 0, length; first < groupOfUnit.Length; first += length)
        {
            var group = groupOfUnit[first];
            length = Vectors.RunLength(groupOfUnit[first..]);
            var run = sizes.Slice(first, length);
            var people = groupSizes[group];
            foreach (var size in run) people += size;
            groupSizes[group] = people;
            AddRun(groupSums[group], run, designColumns, first);
        }
    }

    public (District[] Districts, double[] Rows, int[] GroupDistricts) Finish()
    {
        string[] Split(int level, string id) => levels[level].Drawn is null ? [id] : id.Split(IDrawnLevel.And);
        var sorted = (
            from level in Enumerable.Range(0, levels.Length)
            from id in (levels[level].Drawn?.Ids ?? ids[level].Names).Order(StringComparer.Ordinal)
            select (Level: level, Text: id)).ToList();
        var numbers = sorted.Index().ToDictionary(each => each.Item, each => each.Index);
        districtsOfId =
        [
            .. ids.Select((keys, level) =>
                keys.Names.Select(key => Array.ConvertAll(Split(level, key), id => numbers[(level, id)])).ToArray()),
        ];

        var people = new double[sorted.Count];
        var rows = new double[checked(sorted.Count * width)];
        var most = districtsOfId.Select(level => level.Select(all => all.Length).Append(1).Max()).ToArray();
        var groupDistricts = new List<int>();
        for (var group = 0; group < GroupCount; group++)
        {
            for (var level = 0; level < levels.Length; level++)
            {
                var own = DistrictsOf(level, groupIds[group][level]);
                groupDistricts.AddRange([.. own, .. Enumerable.Repeat(-1, most[level] - own.Length)]);
                foreach (var district in own)
                {
                    people[district] += groupSizes[group];
                    Vectors.AddScaled(rows.AsSpan(district * width, width), 1, groupSums[group]);
                }
            }
        }

        for (var i = 0; i < rows.Length; i++) rows[i] /= people[i / width];
        var districts = sorted.Zip(people, (id, size) => new District(levels[id.Level].Name, id.Text, size));
        return ([.. districts], rows, [.. groupDistricts]);
    }

    /// <summary>Says what was mended among the ids and what is in doubt, and refuses a total.</summary>
    public void Review(District[] districts)
    {
        foreach (var (level, names) in levels.Zip(ids))
        {
            if (level.Drawn is { } drawn) drawn.Tell();
            else names.TellOfIds();
            Totals.Check(path, districts.Where(district => district.Level == level.Name));
        }
    }

    public IEnumerable<string> Notes() => coverage.SelectMany(level => level.Notes());

    private int CurrentGroup()
    {
        if (groups.TryGetValue(current, out var group)) return group;
        groupIds.Add([.. current]);
        groups.Add(groupIds[^1], groupIds.Count - 1);
        groupSizes.Add(0);
        groupSums.Add(new double[width]);
        return groupIds.Count - 1;
    }

    /// <summary>A sum in file order waits on each addition, so four columns are summed side by side.</summary>
    private static void AddRun(double[] sums, ReadOnlySpan<double> sizes, double[][] columns, int first)
    {
        var j = 0;
        for (; j + 4 <= sums.Length; j += 4)
        {
            var a = columns[j].AsSpan(first, sizes.Length);
            var b = columns[j + 1].AsSpan(first, sizes.Length);
            var c = columns[j + 2].AsSpan(first, sizes.Length);
            var d = columns[j + 3].AsSpan(first, sizes.Length);
            var (sumA, sumB, sumC, sumD) = (sums[j], sums[j + 1], sums[j + 2], sums[j + 3]);
            for (var i = 0; i < sizes.Length; i++)
            {
                sumA += sizes[i] * a[i];
                sumB += sizes[i] * b[i];
                sumC += sizes[i] * c[i];
                sumD += sizes[i] * d[i];
            }

            (sums[j], sums[j + 1], sums[j + 2], sums[j + 3]) = (sumA, sumB, sumC, sumD);
        }

        for (; j < sums.Length; j++)
        {
            var (column, sum) = (columns[j], sums[j]);
            for (var i = 0; i < sizes.Length; i++) sum += sizes[i] * column[first + i];
            sums[j] = sum;
        }
    }

    private sealed class SameIds : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] ids)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(ids.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
