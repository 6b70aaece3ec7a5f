namespace Krige.Hpc.Data;

/// <summary>The complete rows of a table of precincts, with the group and the outcome as shares of the size.</summary>
internal sealed class Precincts
{
    private readonly List<string> notes = [];

    public Precincts(PrecinctRequest request, CancellationToken cancellation = default)
    {
        var table = TextTable.Read(request.Path, cancellation);
        var header = table.Batch.Header;
        int group = header.Require(request.Group, "for --group"),
            outcome = header.Require(request.Outcome, "for --outcome"),
            size = header.Require(request.Size, "for --size");
        if (group == outcome || group == size || outcome == size)
        {
            throw new InputException("--group, --outcome and --size name one column twice. Name three different ones.");
        }

        int[] covariates = [.. request.Covariates.Select(name => header.Require(name, "for the covariates"))];
        var sieve = new RowSieve(table.Batch, request.OmitMissing);
        sieve.Drop(size, row => table.Batch.Number(row, size) == 0, "the unit has no people");
        foreach (var column in (int[])[size, group, outcome, .. covariates]) sieve.DropMissing(column);
        var kept = table.Subset(sieve.Finish());
        (RowsRead, Omissions) = (table.RowCount, sieve.Omissions);
        if (request.Coordinates is { } coordinates)
        {
            var located = new LocatedRows(
                kept.Batch, [], coordinates, request.LookUp, request.OmitMissing, cancellation);
            double[] Along(string name) => located.SourceOf(name) is var (source, column, at)
                ? Array.ConvertAll(at, row => source.Number(row, column))
                : [];
            (Places, East, North) = (located.Places, Along(coordinates.X), Along(coordinates.Y));
            (kept, Omissions) = (kept.Subset(located.Kept), [.. Omissions, .. located.Omissions]);
        }

        var rows = kept.Batch;
        Sizes = PrecinctShares.Sizes(rows, size);
        Group = PrecinctShares.Read(rows, group, Sizes, request.AreCounts, notes);
        Outcome = PrecinctShares.Read(rows, outcome, Sizes, request.AreCounts, notes);
        RefuseTotal(rows, size);
        Covariates = covariates.ToDictionary(c => header.Names[c], c => PrecinctShares.Numbers(rows, c));
        foreach (var column in covariates) MissingCodes.Check(rows, column, Covariates[header.Names[column]]);
        Truth = request.Truth.Count == 0 ? null : TrueRates.Read(rows, request.Truth, Group, Outcome, Sizes, notes);
        var id = IdColumn(rows, request);
        Ids = [.. Enumerable.Range(0, rows.Count).Select(r => id < 0 ? $"{rows.RowNumber(r)}" : $"{rows.Text(r, id)}")];
        Totals.Check(request.Path, "unit", [.. Ids.Zip(Sizes)]);
        if (request.Adjacency is { } path)
        {
            // A pair may name a unit that was omitted.
            var others = Enumerable.Range(0, table.RowCount).Select(row => $"{table.Batch.Text(row, id)}");
            string[] all = [.. Ids.Union(others.Where(text => text != ""))];
            Neighbours =
            [
                .. Adjacency.Read(path, all, header.FileName, cancellation).Neighbours.Take(Ids.Length)
                    .Select(near => Array.FindAll(near, unit => unit < Ids.Length)),
            ];
            if (Neighbours.All(near => near.Length == 0))
            {
                throw new InputException($"{path} joins no two complete rows of {header.FileName}. Add their pairs.");
            }
        }
    }

    public string[] Ids { get; }

    public double[] Group { get; }

    public double[] Outcome { get; }

    public double[] Sizes { get; }

    public Places? Places { get; }

    /// <summary>The first coordinate, as the table has it.</summary>
    public double[]? East { get; }

    public double[]? North { get; }

    public IReadOnlyDictionary<string, double[]> Covariates { get; }

    /// <summary>The true rates of the group and of the others: NaN in a unit that has none of them.</summary>
    public double[][]? Truth { get; }

    public int[][]? Neighbours { get; }

    public int RowsRead { get; }

    public IReadOnlyList<Omission> Omissions { get; }

    /// <summary>What was decided from the table's contents.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>Election returns often end with the sum of their rows, which would count everyone twice.</summary>
    private void RefuseTotal(TableBatch rows, int column)
    {
        var (people, largest) = (Sizes.Sum(), Array.IndexOf(Sizes, Sizes.Max()));
        bool IsMean(double[] shares) =>
            Math.Abs((shares.Zip(Sizes, (s, n) => s * n).Sum() / people) - shares[largest]) < 0.005;
        if (Sizes.Length > 3 && Math.Abs((2 * Sizes[largest]) - people) < 1e-9 * people && IsMean(Group)
            && IsMean(Outcome))
        {
            throw PrecinctShares.Fault(
                rows, largest, column,
                "is the sum of all the other rows, so this is a total and not a unit. Remove it");
        }
    }

    /// <summary>−1 if units go by their row numbers.</summary>
    private int IdColumn(TableBatch rows, PrecinctRequest request)
    {
        var needed = request.Id is not null || request.Adjacency is not null;
        var column = needed ? rows.Header.Require(request.Id ?? "id", "for --id") : rows.Header.Find("id");
        try
        {
            if (column >= 0) new RowKeys(column).Add(rows);
            return column;
        }
        catch (InputException) when (!needed)
        {
            notes.Add("Column 'id' has blank or repeated cells, so units go by row number. Name another with --id.");
            return -1;
        }
    }
}
