namespace Krige.Hpc.Data;

/// <summary>Reads a table with a row for each polling station.</summary>
internal sealed class ReturnsReader
{
    private const int MostSeats = 10_000;

    private readonly TableBatch rows;
    private readonly StationColumns columns;
    private readonly string[] options, ids;
    private readonly List<string> notes = [];

    private ReturnsReader(TableBatch rows, StationColumns columns)
    {
        (this.rows, this.columns) = (rows, columns);
        options = [.. columns.Parties.Except([columns.Other]), .. HasOther ? [columns.Other] : Array.Empty<string>()];
        string?[] used =
        [
            columns.Coordinates.X, columns.Coordinates.Y, columns.Electorate, columns.Ballots, .. columns.Parties,
            columns.Constituency, columns.Seats, columns.Order,
        ];
        ids = StationIds.Read(rows, columns.Id, used.OfType<string>());
    }

    private bool HasOther => columns.Ballots is not null || columns.Parties.Contains(columns.Other);

    private TableHeader Header => rows.Header;

    private IEnumerable<int> Rows => Enumerable.Range(0, rows.Count);

    public static Returns Read(string path, StationColumns columns, CancellationToken cancellation = default) =>
        new ReturnsReader(TextTable.Read(path, cancellation).Batch, columns).Read();

    private Returns Read()
    {
        var electorate = Header.Require(columns.Electorate, "for the electorate");
        var counts = new CountColumns(
            rows,
            ids,
            [.. options.Select(name => columns.Parties.Contains(name) ? Header.Require(name, "for a party") : -1)],
            columns.Ballots is { } ballots ? Header.Require(ballots, "for the ballots cast") : -1,
            isPrevious: false);
        var places = new PlacesBuilder(columns.Coordinates, Header);
        var (voters, votes) = (new double[rows.Count], new double[]?[rows.Count]);
        foreach (var row in Rows)
        {
            places.Add(rows.Number(row, places.XColumn), rows.Number(row, places.YColumn), rows, row);
            (voters[row], votes[row]) = (counts.Required(row, electorate), counts.Votes(row, electorate));
        }

        if (voters.Sum() == 0)
        {
            throw new InputException($"{Header.Path}: column '{columns.Electorate}' is all 0. Give the voters.");
        }

        Totals.Check(Header.Path, "station", [.. ids.Zip(voters)]);
        CoordinateDoubts.Check(columns.Coordinates, rows, Rows);
        if (!HasOther)
        {
            notes.Add(
                $"No option is called '{columns.Other}', so all are taken as parties, and shares are of their votes "
                + "alone. To count blank, null and unlisted parties' votes, give --votes or --other.");
        }

        var (previous, previousVoters) = Previous(voters);
        var returns = new Returns(Header.Path, ids, places.Build(), voters, options, votes, previous, previousVoters)
        {
            HasOther = HasOther,
            IsLonLat = columns.Coordinates.LonLat,
            Arrival = columns.Order is { } order ? Arrival(Header.Require(order, "for the order of arrival")) : null,
            Notes = notes,
        };
        return columns.Constituency is { } name ? WithConstituencies(returns, name, counts) : returns;
    }

    private (double[]?[] Votes, double[] Electorate) Previous(double[] voters)
    {
        var suffix = columns.PreviousSuffix ?? "_prev";
        int Filled(string name) =>
            Header.Find(name + suffix) is >= 0 and var column && Rows.Any(row => !rows.Text(row, column).IsEmpty)
                ? column
                : -1;
        int[] found = [.. options.Select(name => columns.Parties.Contains(name) ? Filled(name) : -1)];
        if (found.Max() < 0)
        {
            if (columns.PreviousSuffix is not null) Header.Require(options[0] + suffix, "for the previous election");
            notes.Add(
                $"No column such as '{options[0]}{suffix}' has counts, so there is no previous election to lean on. "
                + "If there is one, give --previous-suffix.");
            return (new double[]?[rows.Count], voters);
        }

        var electorate = Filled(columns.Electorate);
        if (electorate < 0)
        {
            notes.Add(
                $"There are no counts in '{columns.Electorate}{suffix}', so the previous turnout is taken over "
                + "today's electorate.");
        }

        var ballots = columns.Ballots is { } name ? Header.Require(name + suffix, "for the previous ballots") : -1;
        var counts = new CountColumns(rows, ids, found, ballots, isPrevious: true);
        double[]?[] votes = [.. Rows.Select(row => counts.Votes(row, electorate))];
        return (votes,
            [.. Rows.Select(
                row => electorate < 0 || votes[row] is null ? voters[row] : counts.Required(row, electorate))]);
    }

    private int[] Arrival(int column) =>
    [
        .. Rows.OrderBy(row => rows.Number(row, column) is var rank && double.IsNaN(rank)
            ? throw rows.Fault(row, column, $"station {Cells.Show(ids[row])} has no place in the order. Fill it in.")
            : rank),
    ];

    private Returns WithConstituencies(Returns returns, string name, CountColumns counts)
    {
        var column = Header.Require(name, "for the constituencies");
        var of = NameIndex.Unified(rows, column, Rows);
        if (Array.IndexOf(of, "") is >= 0 and var blank)
        {
            throw rows.Fault(blank, column, $"station {Cells.Show(ids[blank])} has no constituency. Fill it in.");
        }

        var firsts = Rows.DistinctBy(row => of[row]).ToList();
        if (Lookalikes.Find(firsts.Select(row => of[row])) is var (one, other))
        {
            throw rows.Fault(
                Array.IndexOf(of, other),
                column,
                $"{Cells.Show(other)} is {Cells.Show(one)} in row {rows.RowNumber(Array.IndexOf(of, one))}. "
                + "Spell it one way.");
        }

        // Numbers come in their own order, and before names.
        firsts =
        [
            .. firsts.OrderBy(row => Cells.TryNumber(of[row], out var number) ? number : double.PositiveInfinity)
                .ThenBy(row => of[row], StringComparer.Ordinal),
        ];
        var index = firsts.Index().ToDictionary(first => of[first.Item], first => first.Index);
        int[] constituencyOf = [.. of.Select(each => index[each])];
        return returns with
        {
            Constituencies = [.. firsts.Select(row => of[row])],
            ConstituencyOf = constituencyOf,
            Seats = columns.Seats is { } seats ? Seats(seats, firsts, constituencyOf, counts) : null,
        };
    }

    private int[] Seats(string name, List<int> firsts, int[] constituencyOf, CountColumns counts)
    {
        var column = Header.Require(name, "for the seats");
        foreach (var row in Rows)
        {
            var (seats, first) = (counts.Required(row, column), firsts[constituencyOf[row]]);
            if (seats > MostSeats || seats != counts.Required(first, column))
            {
                throw rows.Fault(
                    row,
                    column,
                    seats > MostSeats
                        ? $"{seats} is too many seats. Give at most {MostSeats}."
                        : $"its constituency has {seats} seats here, and {rows.Text(first, column)} in row "
                            + $"{rows.RowNumber(first)}. Give each station the seats of its whole constituency.");
            }
        }

        return [.. firsts.Select(row => (int)counts.Required(row, column))];
    }
}
