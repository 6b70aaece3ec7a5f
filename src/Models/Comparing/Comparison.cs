using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Comparing;

/// <param name="Differences">Each as <see cref="Difference.Pairs"/> reads it.</param>
/// <param name="Top">How many count as the highest and the lowest. Null if no ranks are wanted.</param>
internal sealed record Questions(
    IReadOnlyList<string> Differences, int? Top, IReadOnlyList<double> Thresholds, double Interval);

/// <summary>The answers to questions that only joint draws can give.</summary>
/// <param name="Blank">The districts with no people, which are in no rank or count.</param>
internal sealed record Comparison(
    Questions Questions, int Draws, IReadOnlyList<Difference> Differences, IReadOnlyList<Standing> Standings,
    IReadOnlyList<Passing> Passings, IReadOnlyList<string> Blank)
{
    public static Comparison Of(DistrictDraws[] districts, Questions questions, Engine engine)
    {
        (DistrictDraws First, DistrictDraws Second)[] pairs =
            [.. questions.Differences.SelectMany(text => Difference.Pairs(text, districts))];
        DistrictDraws[][] levels =
            [.. districts.Where(district => !district.IsBlank).GroupBy(district => district.Level)
                .Select(level => level.ToArray())];
        return new(
            questions, districts[0].Values.Length,
            engine.Select(pairs.Length, i => Difference.Of(pairs[i].First, pairs[i].Second, questions.Interval)),
            questions.Top is int top
                ? [.. levels.SelectMany(level => Standing.Of(level, top, questions.Interval, engine))]
                : [],
            [.. levels.SelectMany(
                level => questions.Thresholds.Select(threshold => Passing.Of(level, threshold, questions.Interval)))],
            [.. districts.Where(district => district.IsBlank).Select(district => district.Name)]);
    }

    /// <summary>Only the tables that were asked for.</summary>
    public void Write(Func<string, string> pathOf)
    {
        string[] five = ["mean", "median", "sd", "lower", "upper"];
        static CsvCell[] Five(Estimate e) => [e.Mean, e.Median, e.Sd, e.Lower, e.Upper];
        void Table(string name, string[] header, IEnumerable<CsvCell[]> rows)
        {
            if (rows.Any())
            {
                using var table = new CsvWriter(pathOf(name), header);
                foreach (CsvCell[] row in rows)
                {
                    table.Row(row);
                }
            }
        }

        Table(
            "differences.csv", ["level", "district", "other_level", "other_district", .. five, "chance_greater"],
            Differences.Select(
                d => (CsvCell[])[d.First.Level, d.First.Id, d.Second.Level, d.Second.Id, .. Five(d.Estimate),
                    d.ChanceGreater]));
        Table(
            "ranks.csv", ["level", "district", .. five, "top", "chance_top", "chance_bottom"],
            Standings.Select(
                s => (CsvCell[])[s.District.Level, s.District.Id, .. Five(s.Rank), Questions.Top!.Value, s.ChanceTop,
                    s.ChanceBottom]));
        Table(
            "thresholds.csv", ["level", "district", "threshold", "chance_above"],
            Passings.SelectMany(
                p => p.Districts.Zip(p.Chances, (d, chance) => (CsvCell[])[d.Level, d.Id, p.Threshold, chance])));
        Table(
            "threshold_counts.csv", ["level", "threshold", "districts", .. five, "chance_majority"],
            Passings.Select(
                p => (CsvCell[])[p.Level, p.Threshold, p.Districts.Count, .. Five(p.Count), p.ChanceMajority]));
        Table(
            "threshold_distribution.csv", ["level", "threshold", "count", "chance"],
            Passings.SelectMany(p => p.Counts.Index().Where(each => each.Item > 0)
                .Select(each => (CsvCell[])[p.Level, p.Threshold, each.Index, each.Item])));
    }
}
