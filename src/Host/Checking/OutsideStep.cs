using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Validation;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>Compares district estimates with outside measures, and writes and prints how well they agree.</summary>
internal sealed class OutsideStep
{
    public static readonly Setting
        Against = new(
            "against", "FILE",
            "Repeatable: outside measures, joined on a first column that is named after a level, or on the columns " +
            "level and district. Rows may share a district.")
        { IsPath = true, Repeats = true },
        Key = new(
            "against-key", "LEVEL=COLUMN",
            "One for each --against, in order, where other columns hold the ids. LEVEL=A+B puts two end to end; " +
            "auto joins as usual.")
        { Repeats = true },
        Measures = new("measures", "A,B", "The --against columns to compare with. Default: every column of numbers."),
        Party = new("party", "COLUMN", "The --against column that divides rows by party. Default: party, if any.");

    public static readonly Setting[] Options = [Against, Key, Measures, Party];

    private readonly Settings settings;
    private readonly Streams streams;
    private readonly DistrictKey?[] keys;
    private readonly string[]? measures;
    private OutsideTable[]? tables;

    public OutsideStep(Settings settings, Streams streams)
    {
        (this.settings, this.streams) = (settings, streams);
        if (!settings.Has(Against))
        {
            settings.Forbid($"--{Against.Name}", Options);
        }

        IReadOnlyList<string> files = settings.All(Against);
        keys = settings.Has(Key) ? [.. settings.All(Key).Select(Parse)] : new DistrictKey?[files.Count];
        measures = settings.Has(Measures) ? settings.Names(Measures) : null;
        if (keys.Length != files.Count)
        {
            throw settings.Invalid(
                Key, $"give one for each of the {files.Count} --against files, or auto in its place");
        }

        if (files.Select((file, i) => (Path.GetFullPath(file), keys[i]?.Level)).Distinct().Count() < files.Count)
        {
            throw settings.Invalid(Against, "a file is given twice. Give it once");
        }
    }

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) => Options.Any(settings.Has);

    /// <summary>
    /// Reads the tables, once. A whole study does so before its fit, so that a fault there costs no time.
    /// </summary>
    public IReadOnlyList<OutsideTable> Read(IEnumerable<District> districts, CancellationToken cancellation)
    {
        if (tables is not null)
        {
            return tables;
        }

        (string Level, string Id)[] known = [.. districts.Select(district => (district.Level, district.Id))];
        string[] levels = [.. known.Select(district => district.Level).Distinct()];
        tables =
        [
            .. settings.All(Against).Zip(
                keys, (path, key) => new OutsideTable(
                    path, key, measures, settings.Text(Party) ?? "party", levels, cancellation)),
        ];
        if (measures?.Except(tables.SelectMany(table => table.Measures, (_, each) => each.Name))
            .FirstOrDefault() is { } absent)
        {
            throw settings.Invalid(Measures, $"no --against file has a column '{absent}'. Correct it, or leave it out");
        }

        if (settings.Has(Party) && !tables.Any(table => table.HasParty))
        {
            throw settings.Invalid(Party, "no --against file has such a column. Correct it, or leave it out");
        }

        foreach (OutsideTable table in tables)
        {
            table.Join(known);
            string[] gaps =
            [
                .. table.Measures.Where(each => each.Values.Any(double.IsNaN))
                    .Select(each => $"{each.Values.Count(double.IsNaN):N0} for '{each.Name}'"),
            ];
            if (gaps.Length > 0)
            {
                streams.Note($"{table.Path}: rows with no value are left out: {string.Join(", ", gaps)}.");
            }

            if (table.PassedOver.Count > 0)
            {
                streams.Note($"{table.Path}: not compared, for want of numbers: {Wording.List(table.PassedOver)}.");
            }
        }

        return tables;
    }

    public OutsideComparison Run(DistrictForecast forecast, CancellationToken cancellation) => Run(
        [.. forecast.Districts.Zip(
            forecast.Estimates, (d, e) => new DistrictEstimate(d.Level, d.Id, e.Mean, e.Sd, e.Lower, e.Upper))],
        cancellation);

    public OutsideComparison Run(IReadOnlyList<DistrictEstimate> estimates, CancellationToken cancellation) =>
        OutsideComparison.Of(
            estimates, Read(estimates.Select(each => new District(each.Level, each.Id, 0)), cancellation));

    public static void Write(OutsideComparison result, Func<string, string> pathOf) => result.Write(pathOf);

    public void Print(OutsideComparison result)
    {
        TextColumns.Write(streams.Out,
        [
            ["file", "level", "measure", "party", "rows", "districts", "correlation", "intercept", "slope", "se"],
            .. result.Lines.Select(line => (string[])
            [
                line.File, line.Level, line.Measure, line.Party, $"{line.Agreement.Rows:N0}",
                $"{line.Agreement.Districts:N0}", Fixed(line.Agreement.Correlation, 3),
                Number(line.Agreement.Intercept), Number(line.Agreement.Slope), Number(line.Agreement.ClusteredSe),
            ]),
        ], leftAligned: 4);
        streams.Out.WriteLine(
            "\nEach line regresses the measure on the estimate. The slope's standard error is clustered by " +
            "district.\n");
        result.Warnings.ToList().ForEach(streams.Warn);
    }

    private DistrictKey? Parse(string text) => text.Split('=', StringSplitOptions.TrimEntries) switch
    {
        ["auto"] => null,
        [not "" and var level] => new(level, [level]),
        [not "" and var level, var columns] when columns.Split('+', StringSplitOptions.TrimEntries) is var names
            && !names.Contains("") => new(level, names),
        _ => throw settings.Invalid(Key, "give LEVEL=COLUMN, as in cd=geoid or sldu=state+district; or auto"),
    };
}
