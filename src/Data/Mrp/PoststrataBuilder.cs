namespace Krige.Hpc.Data;

/// <summary>Sorts the cells of a population into types of people, and into the districts of each level.</summary>
/// <param name="columns">Those of a type: the units' own in the order of the blocks' inputs, then the areas'.</param>
/// <param name="types">Gains the types that have people.</param>
internal sealed class PoststrataBuilder(
    MrpRequest request, IReadOnlyList<string> areas, IReadOnlyList<PersonColumn> columns, TupleIndex types)
{
    /// <summary>Each takes a few hundred bytes, and an exponential in every draw.</summary>
    private const int MostTypes = 4_000_000;

    private readonly string[][] levels = [.. request.By.Prepend([request.Area]).DistinctBy(by => string.Join(':', by))];
    private readonly Dictionary<string, Growing> strata = [];

    /// <summary>The key of a type, whose first number makes a key even of a formula with no columns.</summary>
    public static double[] NewType(int columns) => new double[1 + columns];

    /// <param name="ids">For each --by column that is not one of a type, gives a block's id.</param>
    public Poststrata Build(FrameBlocks blocks, IReadOnlyDictionary<string, Func<int, string>> ids)
    {
        var names = columns.Select(column => column.Input.Name).ToList();
        int[] splitting = [.. levels.SelectMany(parts => parts).Except(ids.Keys).Select(name => names.IndexOf(name))];
        var (type, split) = (NewType(columns.Count), NewType(splitting.Length));
        var (patterns, subgroups) = (new TupleIndex(), new TupleIndex());

        // Blocks with the same plain values have the same type and subgroup in each cell.
        List<(int Type, int Subgroup)?[]> known = [];
        Dictionary<int, Growing> own = [];
        for (var block = 0; block < blocks.Count; block++)
        {
            var (area, people) = (blocks.AreaOf(block), blocks.People(block));
            var plain = blocks.PlainValues(block);
            for (var i = 0; i < columns.Count; i++) type[1 + i] = columns[i].OfArea?[area] ?? plain[i];
            var pattern = patterns.FindOrAdd(type);
            if (pattern == known.Count) known.Add(new (int, int)?[people.Length]);

            own.Clear();
            for (var cell = 0; cell < people.Length; cell++)
            {
                if (people[cell] == 0) continue;
                var (found, subgroup) = known[pattern][cell] ??= Classify(block, cell);
                var stratum = own.GetValueOrDefault(subgroup) ?? (own[subgroup] = StratumOf(block, area, found));
                stratum.Types.Add(found);
                stratum.People.Add(people[cell]);
            }
        }

        return Finish();

        (int, int) Classify(int block, int cell)
        {
            blocks.ValuesOf(block, cell, type.AsSpan(1));
            for (var i = 0; i < splitting.Length; i++) split[1 + i] = type[1 + splitting[i]];
            return types.FindOrAdd(type) is < MostTypes and var found
                ? (found, subgroups.FindOrAdd(split))
                : throw new InputException(
                    $"{request.Population}: the people have over {MostTypes:N0} combinations of the formula's values. "
                    + "Round a numeric predictor, merge levels, or give a number of the area as --area-predictors.");
        }

        Growing StratumOf(int block, int area, int example)
        {
            string[] districts =
            [
                .. levels.Select(parts => Array.ConvertAll(parts, Id))
                    .Select(parts => parts.Contains("") ? "" : string.Join(':', parts)),
            ];
            var key = string.Join('\0', districts);
            return strata.TryGetValue(key, out var old) ? old : strata[key] = new(area, districts, [], []);

            string Id(string name)
            {
                if (ids.TryGetValue(name, out var id)) return id(block);
                var (input, value) = (columns[names.IndexOf(name)].Input, types[example][1 + names.IndexOf(name)]);
                return input.IsNumber ? Cells.Format(value) : input.Recipe.Levels[(int)value];
            }
        }
    }

    private Poststrata Finish()
    {
        var all = strata.Values.ToList();
        var sorted = levels.SelectMany((_, level) => (level == 0 ? areas : all.Select(stratum => stratum.Ids[level]))
            .Where(id => id != "").Distinct().Order(StringComparer.Ordinal).Select(id => (Level: level, Id: id)))
            .ToList();
        var index = sorted.Index().ToDictionary(district => district.Item, district => district.Index);
        var finished = all.ConvertAll(stratum => new Poststratum(
            stratum.Area, [.. stratum.Ids.Index().Where(id => id.Item != "").Select(id => index[id])],
            [.. stratum.Types], [.. stratum.People]));

        var (people, total) = (new double[sorted.Count], 0.0);
        foreach (var stratum in finished)
        {
            var sum = stratum.People.Sum();
            total += sum;
            foreach (var district in stratum.Districts) people[district] += sum;
        }

        return double.IsFinite(total)
            ? new(
                [.. sorted.Zip(people, (d, n) => new District(string.Join(':', levels[d.Level]), d.Id, n))], finished,
                total)
            : throw new InputException($"{request.Population}: the sizes are too large to add. Rescale them.");
    }

    private sealed record Growing(int Area, string[] Ids, List<int> Types, List<double> People);
}
