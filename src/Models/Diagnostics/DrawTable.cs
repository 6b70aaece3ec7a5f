using Krige.Hpc.Data;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Diagnostics;

/// <summary>Draws of some variables, chain after chain. A variable's draws are all numbers, or all NaN.</summary>
/// <param name="Source">Where they came from, for messages.</param>
internal sealed record DrawTable(
    string Source, IReadOnlyList<string> Names, IReadOnlyList<double[]> Columns,
    IReadOnlyList<(string Name, int Length)> Chains)
{
    public const string DistrictFile = "district_draws.arrow";

    /// <summary>The columns of a file that were taken to number its draws, and not for variables.</summary>
    public IReadOnlyList<string> Numbering { get; init; } = [];

    public static DrawTable Of(Fit fit, IReadOnlyList<string> wanted)
    {
        int[] chosen = Choose("the fit", fit.Variables, wanted);
        return new(
            "the fit", [.. chosen.Select(i => fit.Variables[i])],
            [.. chosen.Select(i => Array.ConvertAll(fit.Draws, draw => draw[i]))],
            [.. Enumerable.Range(0, fit.Sampling.Chains)
                .Select(chain => ($"{chain + 1}", fit.Sampling.LengthOf(chain)))]);
    }

    public static DrawTable Of(DistrictForecast forecast) => new(
        "the forecast", [.. forecast.Districts.Select(district => $"{district.Level}[{district.Id}]")],
        [.. forecast.Districts.Select((_, i) => forecast.Draws.Row(i).ToArray())], [("1", forecast.Draws.Columns)]);

    /// <summary>Reads any table with a column for each variable and a row for each draw.</summary>
    /// <param name="wanted">The variables to read, where beta stands for every beta[…]. Empty for all.</param>
    public static DrawTable Read(string path, IReadOnlyList<string> wanted, CancellationToken cancellation)
    {
        using TableReader reader = TableReader.Open(path);
        TableHeader header = reader.Header;
        int chain = Find(header, "chain"), iteration = Find(header, "iteration", "iter"), draw = Find(header, "draw");
        int[] named = [.. Enumerable.Range(0, header.Names.Count).Except([chain, iteration, draw])
            .Where(i => header.Names[i] != "")];
        if (wanted.Count == 0 && Array.FindAll(named, i => !header.Style[i].HoldsNumbers) is [_, ..] texts
            && texts.Length < named.Length)
        {
            Notes.Warn($"{path}: columns of text are passed over: {Wording.List(texts.Select(i => header.Names[i]))}.");
            named = [.. named.Except(texts)];
        }

        int[] chosen = [.. Choose(path, [.. named.Select(i => header.Names[i])], wanted).Select(i => named[i])];
        RequireNames(header, chosen);

        int order = iteration >= 0 ? iteration : draw;
        List<double>[] columns = [.. chosen.Select(_ => new List<double>())];
        var rows = new List<(int Index, int Number, string Chain, double Step)>();
        foreach (TableBatch batch in reader.Batches(cancellation))
        {
            double[] values = new double[batch.Count];
            foreach ((int column, List<double> all) in chosen.Zip(columns))
            {
                batch.ReadNumbers(column, values);
                all.AddRange(values);
            }

            for (int row = 0; row < batch.Count; row++)
            {
                if (new[] { chain, order }.FirstOrDefault(i => i >= 0 && batch.Text(row, i).IsEmpty,
                    -1) is >= 0 and int blank)
                {
                    throw batch.Fault(
                        row, blank, "it is blank, so the draw has no place. Fill it in, or remove the row.");
                }

                rows.Add((
                    rows.Count, batch.RowNumber(row), chain < 0 ? "1" : batch.Text(row, chain).ToString(),
                    order < 0 ? rows.Count : batch.Number(row, order)));
            }
        }

        foreach ((int column, List<double> all) in chosen.Zip(columns))
        {
            if (all.FindIndex(double.IsNaN) is >= 0 and int gap && !all.TrueForAll(double.IsNaN))
            {
                throw new InputException(
                    $"{header.Locate(rows[gap].Number, column)}: the draw is missing. Fill it in, or remove the row " +
                    "or the column.");
            }
        }

        var chains = rows.GroupBy(row => row.Chain).Select(one => one.OrderBy(row => row.Step).ToArray()).ToArray();
        foreach ((var first, var second) in chains.SelectMany(one => one.Zip(one.Skip(1))))
        {
            if (first.Step == second.Step)
            {
                throw new InputException(
                    $"{header.Locate(second.Number, order)}: {Cells.Format(second.Step)} is also in row " +
                    $"{first.Number}. " +
                    (chain < 0
                        ? "If there are several chains, number them in a column named chain."
                        : "Number each draw of a chain once."));
            }
        }

        int[] sorted = [.. chains.SelectMany(one => one, (_, row) => row.Index)];
        return new(
            path, [.. chosen.Select(i => header.Names[i])],
            [.. columns.Select(all => Array.ConvertAll(sorted, i => all[i]))],
            [.. chains.Select(one => (one[0].Chain, one.Length))])
        { Numbering = [.. new[] { chain, iteration, draw }.Where(i => i >= 0).Select(i => header.Names[i])] };
    }

    /// <summary>One variable's chains, each without its first draws.</summary>
    public double[][] ChainsOf(int variable, int discarded)
    {
        int end = 0;
        return [.. Chains.Select(chain => Columns[variable][(end + discarded)..(end += chain.Length)])];
    }

    /// <summary>A column that numbers draws, as R's posterior, Stan or a person would name it; or −1.</summary>
    private static int Find(TableHeader header, params string[] names) =>
        names.Select(name => $".{name}").Concat(names.Select(name => $"{name}__")).Concat(names)
            .SelectMany(name => header.Names.Where(its => its.Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault() is { } found ? header.Find(found) : -1;

    private static int[] Choose(string source, IReadOnlyList<string> names, IReadOnlyList<string> wanted)
    {
        static bool Matches(string name, string given) =>
            name == given || name.StartsWith($"{given}[", StringComparison.Ordinal);
        if (names.Count == 0)
        {
            throw new InputException($"{source} has no variable. Give each a column, with its name in the first row.");
        }

        return wanted.FirstOrDefault(given => !names.Any(name => Matches(name, given))) is { } absent
            ? throw new InputException(
                $"There is no variable '{absent}' in {source}. Did you mean '{Wording.Nearest(absent, names)}'?")
            : [.. Enumerable.Range(0, names.Count)
                .Where(i => wanted.Count == 0 || wanted.Any(given => Matches(names[i], given)))];
    }

    private static void RequireNames(TableHeader header, int[] chosen)
    {
        var seen = new HashSet<string>();
        foreach (int column in chosen)
        {
            // Some programs name columns by their places, from 0 or 1. Any other number is a draw.
            string name = header.Names[column];
            if (Cells.TryNumber(name, out double value) && !(value >= 0 && value - column is -1 or 0 or 1))
            {
                throw new InputException(
                    $"{header.Path}, row 1, column {column + 1}: {Cells.Show(name)} is a number, not a name. Add a " +
                    "first row that names the variables.");
            }

            if (!seen.Add(name))
            {
                // This refuses the repeat, by the numbers of its columns.
                header.Find(name);
            }
        }
    }
}
