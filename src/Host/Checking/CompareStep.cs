using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Comparing;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Checking;

/// <summary>Answers questions about several districts at once, and writes and prints the answers.</summary>
internal sealed class CompareStep
{
    /// <summary>Up to this many rows of a table are printed. Of more, a level's first and last few ranks are.</summary>
    private const int MostPrinted = 60, Ends = 5;

    public static readonly Setting
        Differences = new(
            "difference", "A,B|LEVEL",
            "Repeatable: one district less another, as in 'cd[0101],state[01]'; or every pair of a level.")
        { Repeats = true },
        Ranking =
            new("ranking", null, "Ranks each level's districts; 1 is the highest. Done if nothing else is asked."),
        Top = new("top", "K", "With the ranks: the chance of being among the K highest, and lowest. Default: 1."),
        Threshold =
            new("above", "THRESHOLD", "Repeatable: each district's chance of a mean above this, and how many are.")
            { Repeats = true };

    public static readonly Setting[] Options = [Differences, Ranking, Top, Threshold];

    private readonly Streams streams;
    private readonly Questions questions;

    /// <param name="interval">The forecast's.</param>
    public CompareStep(Settings settings, Streams streams, double interval)
    {
        // A comma would otherwise make two thresholds of one with a decimal comma.
        if (settings.All(Threshold).Any(text => text.Contains(',', StringComparison.Ordinal)))
        {
            throw settings.Invalid(Threshold, "give one number with a decimal point, and repeat the option for more");
        }

        bool ranks = settings.Asks(Ranking, Top) || !IsWanted(settings);
        (this.streams, questions) = (streams, new(
            settings.All(Differences), ranks ? settings.Count(Top, 1, int.MaxValue) ?? 1 : null,
            [.. settings.Numbers(Threshold)?.Distinct() ?? []], settings.Share(Known.Interval) ?? interval));
    }

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) =>
        settings.Asks(Ranking, Top) || settings.Has(Differences) || settings.Has(Threshold);

    /// <summary>Refuses a difference that names no districts. A whole study does so before its fit.</summary>
    public void Check(IEnumerable<District> districts)
    {
        DistrictDraws[] named =
            [.. districts.Select(d => new DistrictDraws(d.Level, d.Id, [d.Population > 0 ? 0 : double.NaN]))];
        questions.Differences.ToList().ForEach(text => Difference.Pairs(text, named));
    }

    /// <summary>It uses no work map, so the lead may run it alone.</summary>
    public Comparison Run(DistrictForecast forecast, Engine engine) => Run(DrawTable.Of(forecast), engine);

    public Comparison Run(DrawTable draws, Engine engine) => Comparison.Of(DistrictDraws.Of(draws), questions, engine);

    public static void Write(Comparison result, Func<string, string> pathOf) => result.Write(pathOf);

    public void Print(Comparison result)
    {
        string[] spread = ["mean", "sd", Percent((1 - questions.Interval) / 2), Percent((1 + questions.Interval) / 2)];
        static string[] Spread(Estimate e, Func<double, string> show) =>
            [show(e.Mean), show(e.Sd), show(e.Lower), show(e.Upper)];
        static string Whole(double value) => Fixed(value, 1);
        void Table(string[] header, IEnumerable<string[]> rows, int all, int leftAligned = 1)
        {
            string[][] shown = [header, .. rows.Take(MostPrinted)];
            if (all > 0)
            {
                TextColumns.Write(streams.Out, shown, leftAligned);
                streams.Out.WriteLine(all < shown.Length ? "" : $"These are {shown.Length - 1} of {all:N0}.\n");
            }
        }

        static string[] OfDifference(Difference d) =>
            [d.First.Name, d.Second.Name, .. Spread(d.Estimate, Number), Fixed(d.ChanceGreater, 3)];
        static string[] OfStanding(Standing s) =>
            [s.District.Name, .. Spread(s.Rank, Whole), Fixed(s.ChanceTop, 3), Fixed(s.ChanceBottom, 3)];
        static string[] OfCount(Passing p) =>
            [p.Level, $"{p.Threshold}", $"{p.Districts.Count:N0}", .. Spread(p.Count, Whole),
                Fixed(p.ChanceMajority, 3)];
        static IEnumerable<string[]> OfChances(Passing p) =>
            p.Districts.Zip(p.Chances, (d, chance) => new[] { d.Name, $"{p.Threshold}", Fixed(chance, 3) });
        IEnumerable<Standing> Shown(Standing[] level) =>
            level.Where((_, i) => result.Standings.Count <= MostPrinted || i < Ends || i >= level.Length - Ends);

        Table(
            ["district", "less", .. spread, "chance greater"], result.Differences.Select(OfDifference),
            result.Differences.Count, leftAligned: 2);
        Table(
            ["rank of", .. spread, $"chance in top {questions.Top}", $"in bottom {questions.Top}"],
            result.Standings.GroupBy(s => s.District.Level)
                .SelectMany(level => Shown([.. level.OrderBy(s => s.Rank.Mean)])).Select(OfStanding),
            result.Standings.Count);
        if (result.Passings.Sum(p => p.Chances.Length) is <= MostPrinted and int chances)
        {
            Table(["district", "threshold", "chance above"], result.Passings.SelectMany(OfChances), chances);
        }

        Table(
            ["number of", "above", "out of", .. spread, "chance of a majority"], result.Passings.Select(OfCount),
            result.Passings.Count);
        streams.Out.WriteLine(
            $"From {result.Draws:N0} joint draws. Were they independent, a chance would have a standard error of at " +
            $"most {0.5 / Math.Sqrt(result.Draws):0.0###}.\n");
        if (result.Blank.Count > 0)
        {
            streams.Warn($"These districts have no people, and are in no rank or count: {Wording.List(result.Blank)}.");
        }
    }
}
