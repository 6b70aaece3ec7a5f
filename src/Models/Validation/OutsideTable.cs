using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Validation;

/// <summary>A level, and the columns whose cells, put end to end, are the id of one of its districts.</summary>
internal sealed record DistrictKey(string Level, IReadOnlyList<string> Columns);

/// <summary>A table of outside measures. Several of its rows, such as legislators, may share a district.</summary>
internal sealed class OutsideTable
{
    private readonly TableBatch table;
    private readonly int levelColumn = -1, partyColumn;
    private readonly int[] idColumns;
    private readonly string? level;

    /// <param name="key">Null for the columns level and district, or else a first column named after its level.</param>
    /// <param name="measures">Null for every column of numbers. Those that this table lacks are passed over.</param>
    /// <param name="party">The column that marks rows, if this table has it.</param>
    /// <param name="levels">Those of the estimates. A column named after one is never taken for a measure.</param>
    public OutsideTable(
        string path, DistrictKey? key, IReadOnlyList<string>? measures, string party, IReadOnlyList<string> levels,
        CancellationToken cancellation)
    {
        table = TextTable.Read(path, cancellation).Batch;
        TableHeader header = table.Header.Adopt(levels);
        if (key is null && header.Find("level") >= 0 && header.Find("district") >= 0)
        {
            (levelColumn, idColumns) = (header.Find("level"), [header.Find("district")]);
        }
        else
        {
            string first = header.Names.FirstOrDefault(name => name != "") ?? "";
            level = key?.Level ?? first;
            idColumns = levels.Contains(level)
                ? [.. (key?.Columns ?? [first]).Select(name => header.Require(name, "for --against-key"))]
                : throw new InputException(
                    $"{path}: {(key is null ? "its first column" : "the level in --against-key")}, " +
                    $"{Cells.Show(level)}, is not a level of the estimates, which are {Wording.List(levels)}. Say " +
                    "how to join it, as in --against-key " +
                    $"{Wording.ForShell($"{Wording.Nearest(level, levels)}={key?.Columns[0] ?? first}")}" +
                    (key is null && header.Names.FirstOrDefault(levels.Contains) is { } named
                        ? $", or --against-key {Wording.ForShell(named)} for the column of that name."
                        : "."));
        }

        partyColumn = header.Find(party);
        int[] candidates =
        [
            .. Enumerable.Range(0, header.Names.Count).Except([levelColumn, partyColumn, .. idColumns])
                .Where(column => header.Names[column] != "" && !levels.Contains(header.Names[column])),
        ];
        int[] chosen =
            [.. measures?.Select(header.Find).Where(column => column >= 0) ?? candidates.Where(HoldsNumbers)];
        if (chosen is [])
        {
            throw new InputException(measures is null
                ? $"{path} has no column of numbers besides its ids, so there is nothing to compare. Check the file."
                : $"{path} has none of the --measures; its columns are {Wording.List(header.Names)}. Name one of " +
                    "those.");
        }

        try
        {
            // Find refuses a name that two columns have.
            Measures = [.. chosen.Select(column => (header.Names[column], Numbers(header.Find(header.Names[column]))))];
        }
        catch (InputException fault) when (measures is null)
        {
            throw new InputException(
                $"{fault.Message} If it is no measure, name those that are with --measures.", fault);
        }

        PassedOver = measures is null ? [.. candidates.Except(chosen).Select(column => header.Names[column])] : [];
    }

    public string Path => table.Header.Path;

    public bool HasParty => partyColumn >= 0;

    /// <summary>A value for each row, or NaN.</summary>
    public IReadOnlyList<(string Name, double[] Values)> Measures { get; }

    /// <summary>The columns that were not taken for measures, because they do not hold numbers.</summary>
    public IReadOnlyList<string> PassedOver { get; }

    public int RowNumber(int row) => table.RowNumber(row);

    public string PartyOf(int row) => HasParty ? table.Text(row, partyColumn).ToString() : "";

    /// <summary>Each row's level and id, whether or not that is one of the districts.</summary>
    /// <exception cref="InputException">None is one of them, or an id has lost or gained leading zeros.</exception>
    public (string Level, string Id)[] Join(IReadOnlyCollection<(string Level, string Id)> districts)
    {
        string Cell(int row, int column) => Inert.Restored(table.Cell(row, column).Trim().ToString());
        (string Level, string Id)[] keys =
        [
            .. Enumerable.Range(0, table.Count).Select(row => (
                level ?? Cell(row, levelColumn),
                idColumns.Any(column => Cell(row, column) == "")
                    ? ""
                    : string.Concat(idColumns.Select(c => Cell(row, c))))),
        ];
        HashSet<(string, string)> known = [.. districts];
        ILookup<(string, string), string> bare =
            districts.Except(keys).ToLookup(d => (d.Level, d.Id.TrimStart('0')), d => d.Id);
        foreach ((int row, (string its, string id)) in keys.Index())
        {
            if (id != "" && !known.Contains((its, id)) && bare[(its, id.TrimStart('0'))].FirstOrDefault() is { } meant)
            {
                throw table.Fault(
                    row, idColumns[0],
                    $"there is no {its} {Cells.Show(id)}, but there is {Cells.Show(meant)}. Ids are text: write " +
                    "them with the same leading zeros in both files.");
            }
        }

        foreach (var same in districts.GroupBy(district => district.Level, district => district.Id))
        {
            string[] ids = [.. same];
            int[] rows = [.. Enumerable.Range(0, keys.Length).Where(row => keys[row].Level == same.Key)];
            int[] found = new KeyJoin(ids, Path, same.Key, "the estimates").FindAll([.. rows.Select(r => keys[r].Id)]);
            foreach ((int row, int id) in rows.Zip(found).Where(match => match.Second >= 0))
            {
                keys[row].Id = ids[id];
            }
        }

        return keys.Any(known.Contains) ? keys : throw table.Fault(
            0, idColumns[0],
            $"neither {keys[0].Level} {Cells.Show(keys[0].Id)} nor any later row is among the estimates, whose ids " +
            $"are {Wording.List(districts.Where(d => level is null || d.Level == level).Select(d => d.Id))}. Write " +
            "the ids alike, or name their columns with --against-key.");
    }

    /// <summary>Most cells decide, so that a slip in one is reported and does not hide its column.</summary>
    private bool HoldsNumbers(int column)
    {
        int filled = 0, numbers = 0;
        for (int row = 0; row < table.Count; row++)
        {
            ReadOnlySpan<char> text = table.Text(row, column);
            filled += text.IsEmpty ? 0 : 1;
            numbers += Cells.TryNumber(text, out _) || Cells.ResemblesNumber(text) ? 1 : 0;
        }

        return 2 * numbers > filled;
    }

    private double[] Numbers(int column)
    {
        double[] values = new double[table.Count];
        table.ReadNumbers(column, values);
        return values;
    }
}
